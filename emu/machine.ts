// The machine, assembled: core, the appending unit, paging, the disk and the traffic controller.

import type { Clock } from "./clock.js";
import type { Pack } from "./disk/pack.js";
import type { AppendingUnit } from "./memory/appending-unit.js";
import { Core } from "./memory/core.js";
import { PageControl } from "./memory/page-control.js";
import { Storage } from "./memory/storage.js";
import { TrafficController } from "./scheduler/traffic-controller.js";

export class Machine {
  readonly core: Core;
  readonly paging: PageControl;
  readonly unit: AppendingUnit;
  readonly storage: Storage;
  readonly traffic: TrafficController;

  constructor(
    pack: Pack,
    readonly clock: Clock,
    coreKwords: number,
  ) {
    this.core = new Core(coreKwords);
    this.paging = new PageControl(this.core);
    this.unit = this.paging.unit;
    this.storage = new Storage(pack, this.paging, clock);
    this.traffic = new TrafficController(clock);
  }
}
