// The emulated machine. This class creates the parts and connects them: core (main memory), page
// control (which moves pages between core and the disk), the appending unit (which translates and
// checks addresses), storage (segments and commits) and the traffic controller (the scheduler).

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

  /** `coreKwords` is the size of core, in units of 1,024 words. */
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
