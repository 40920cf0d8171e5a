// The boot sequence, which connects the layers to each other, and the running system as its host
// sees it.

import { INFO_DIRECTORY, infoSegments } from "../commands/help/text.js";
import { NATIVE_SEGMENTS } from "../commands/index.js";
import type { Clock } from "../emu/clock.js";
import type { Disk } from "../emu/disk/disk.js";
import { hcs } from "../hierarchy/gates.js";
import { hcsBodies } from "../hierarchy/hcs.js";
import { installInfo, Library } from "../hierarchy/library.js";
import { findLinked } from "../hierarchy/names/search.js";
import { Gatekeeper } from "../rings/gatekeeper.js";
import { InstalledTables } from "../sysctl/install/installed-tables.js";
import type { Cryptography } from "../sysctl/login/passwords.js";
import { SystemControl } from "../sysctl/system-control.js";
import type { Answer } from "../terminals/connection.js";
import { tty } from "../terminals/gates.js";
import { Attachments, ttyBodies } from "../terminals/tty.js";
import { refuseImageIfNewer } from "./newer-tables.js";
import { Volume } from "./volume.js";

/** Everything that the machine needs from its host, apart from connections. */
export interface Host {
  readonly clock: Clock;
  readonly disk: Disk;
  readonly cryptography: Cryptography;
}

export class System {
  readonly library: Library;
  readonly control: SystemControl;
  /** Accepts a new connection of any kind, and starts the login dialogue on it. */
  readonly answer: Answer;

  /** Creates the system library and the system control process. */
  constructor(
    readonly volume: Volume,
    cryptography: Cryptography,
  ) {
    const { supervisor, hierarchy } = volume;
    const gatekeeper = new Gatekeeper(supervisor, (process, name, referrer) =>
      findLinked(hierarchy, process, name, referrer),
    );
    const attachments = new Attachments();
    this.library = new Library(hierarchy.root, gatekeeper);
    this.library.addGates(hcs, hcsBodies(hierarchy));
    this.library.addGates(tty, ttyBodies(attachments));
    for (const { code, otherNames } of NATIVE_SEGMENTS) this.library.addNative(code, otherNames);
    installInfo(hierarchy.root, INFO_DIRECTORY, infoSegments());
    this.control = new SystemControl(
      gatekeeper,
      hierarchy,
      this.library,
      attachments,
      cryptography,
    );
    this.answer = (line) => this.control.answering.answer(line);
  }

  /** Opens the disk and starts a system on it. If the boot fails, the machine is stopped. */
  static async boot({ disk, clock, cryptography }: Host, coreKwords?: number): Promise<System> {
    const volume = await Volume.open(disk, clock, coreKwords);
    try {
      // Starting the system changes the hierarchy, so the versions are checked before it starts.
      refuseImageIfNewer(() => new InstalledTables(volume.hierarchy.root).requireNotNewer());
      const system = new System(volume, cryptography);
      system.control.context.tables.requireReadable();
      return system;
    } catch (error) {
      volume.machine.storage.stop();
      volume.machine.traffic.halt();
      throw error;
    }
  }
}
