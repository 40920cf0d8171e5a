// The objects that every part of system control shares.
//
// They give unchecked access to the whole machine, so only code in ring 0 ever holds them.

import type { Machine } from "../emu/machine.js";
import type { Hierarchy } from "../hierarchy/hierarchy.js";
import type { Gatekeeper } from "../rings/gatekeeper.js";
import type { Attachments } from "../terminals/tty.js";
import type { Activities } from "./activities.js";
import type { InstalledTables } from "./install/installed-tables.js";
import type { Log } from "./log/log.js";
import type { Passwords } from "./login/passwords.js";
import type { LoginProbe } from "./login/stages.js";

export interface ControlContext {
  readonly machine: Machine;
  readonly gatekeeper: Gatekeeper;
  readonly hierarchy: Hierarchy;
  /** Records which terminal each process has. */
  readonly attachments: Attachments;
  readonly tables: InstalledTables;
  readonly log: Log;
  readonly passwords: Passwords;
  /** Runs work inside the system control process. */
  readonly activities: Activities;
  /** Reports the stages of each login, for timing. */
  readonly probe: LoginProbe;
}
