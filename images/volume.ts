// A volume is a pack together with the machine and the hierarchy that use it, with no process
// running yet.
//
// Booting starts by opening a volume. The host's tools that list, copy and check need only a
// volume.

import type { Clock } from "../emu/clock.js";
import type { Disk } from "../emu/disk/disk.js";
import { Pack } from "../emu/disk/pack.js";
import { Machine } from "../emu/machine.js";
import { DEFAULT_CORE_KWORDS } from "../emu/memory/core.js";
import { createRoot } from "../hierarchy/directories/changes.js";
import { Entry } from "../hierarchy/directories/entry.js";
import { Hierarchy } from "../hierarchy/hierarchy.js";
import { bracketsOf, USER_RING } from "../rings/brackets.js";
import { Supervisor } from "../rings/supervisor.js";
import { InstalledTables } from "../sysctl/install/installed-tables.js";

/**
 * The root's quota, in records. It covers everything that is kept outside the project directories.
 */
const ROOT_QUOTA = 100_000;

export class Volume {
  readonly machine: Machine;
  readonly supervisor: Supervisor;
  readonly hierarchy: Hierarchy;

  private constructor(
    readonly pack: Pack,
    clock: Clock,
    coreKwords: number,
    findRoot: (supervisor: Supervisor) => Entry,
  ) {
    this.machine = new Machine(pack, clock, coreKwords);
    this.supervisor = new Supervisor(this.machine);
    this.hierarchy = new Hierarchy(findRoot(this.supervisor));
  }

  static async open(disk: Disk, clock: Clock, coreKwords = DEFAULT_CORE_KWORDS): Promise<Volume> {
    return new Volume(await Pack.open(disk), clock, coreKwords, Entry.openRoot);
  }

  /**
   * Returns a new volume that has only a root directory. The disk is valid after the first commit.
   */
  static blank(disk: Disk, clock: Clock, coreKwords = DEFAULT_CORE_KWORDS): Volume {
    return new Volume(Pack.format(disk), clock, coreKwords, (supervisor) =>
      createRoot(supervisor, bracketsOf(USER_RING), ROOT_QUOTA),
    );
  }

  /** Returns a new volume that has a root directory and empty tables. */
  static format(disk: Disk, clock: Clock, coreKwords?: number): Volume {
    const volume = Volume.blank(disk, clock, coreKwords);
    InstalledTables.format(volume.hierarchy.root);
    return volume;
  }
}
