// This module lists the commands and subroutines of the system library that run in a user's ring.
// To add a command to the system, add it to one of the families below.

import type { NativeCode } from "../rings/native-segments.js";
import { CONVERSION_COMMANDS, SYSTEM_CONVERSION_COMMANDS } from "./administration/long-route.js";
import { explainLogin, operator } from "./administration/operation.js";
import { SYSTEM_COMMANDS, USER_COMMANDS } from "./administration/short-route.js";
import { TABLE_COMMANDS } from "./administration/tables.js";
import { alm } from "./alm/command.js";
import { basic } from "./basic/command.js";
import { BASIC_RUNTIME } from "./basic/runtime.js";
import { procedureOf } from "./command.js";
import { edm } from "./edm/edm.js";
import { ACCESS_COMMANDS } from "./files/access.js";
import { CONTENTS_COMMANDS } from "./files/contents.js";
import { ENTRY_COMMANDS } from "./files/entries.js";
import { LISTING_COMMANDS } from "./files/listing.js";
import { type Families, helpCommand } from "./help/help.js";
import { CALCULATING_FUNCTIONS } from "./language/calculation.js";
import { execCom } from "./language/exec-com.js";
import { OUTPUT_COMMANDS } from "./language/file-output.js";
import { INQUIRING_FUNCTIONS } from "./language/inquiries.js";
import { SEARCH_COMMANDS } from "./language/search-rules.js";
import { processOverseer, specialListener } from "./listener/overseers.js";
import { debug } from "./machine/debug.js";
import { SEEING_COMMANDS } from "./machine/seeing.js";
import { MESSAGE_COMMANDS } from "./messages.js";
import { PROCESS_COMMANDS, QUOTA_COMMANDS } from "./resources.js";
import { SESSION_COMMANDS } from "./session.js";
import { CV, IOA, IOX } from "./subroutines/ioa.js";
import { setTty } from "./terminal/set-tty.js";

/** All the commands, grouped under the headings that `help` shows. */
export const FAMILIES: Families = {
  "Segments and directories": [
    ...LISTING_COMMANDS,
    ...CONTENTS_COMMANDS,
    ...ENTRY_COMMANDS,
    ...QUOTA_COMMANDS,
  ],
  Access: ACCESS_COMMANDS,
  Editing: [edm],
  Programming: [basic],
  "The command language": [execCom, ...OUTPUT_COMMANDS, ...SEARCH_COMMANDS],
  "Active functions": [...INQUIRING_FUNCTIONS, ...CALCULATING_FUNCTIONS],
  "The machine": [alm, debug, ...SEEING_COMMANDS],
  "Project administration": [...CONVERSION_COMMANDS, ...USER_COMMANDS, explainLogin],
  "System administration": [
    ...SYSTEM_COMMANDS,
    ...SYSTEM_CONVERSION_COMMANDS,
    ...TABLE_COMMANDS,
    operator,
  ],
  "Your session": [
    helpCommand(() => FAMILIES),
    ...MESSAGE_COMMANDS,
    ...PROCESS_COMMANDS,
    ...SESSION_COMMANDS,
    setTty,
  ],
};

/**
 * The segments to install in the system library: the listeners, the subroutines, and one segment
 * for each command.
 */
export const NATIVE_SEGMENTS: readonly {
  readonly code: NativeCode;
  readonly otherNames?: readonly string[];
}[] = [
  { code: { name: "process_overseer_", procedure: processOverseer } },
  { code: { name: "special_listener", procedure: specialListener } },
  { code: { name: "ioa_", subroutines: IOA } },
  { code: { name: "iox_", subroutines: IOX } },
  { code: { name: "cv_dec_", subroutines: CV } },
  { code: BASIC_RUNTIME },
  ...Object.values(FAMILIES)
    .flat()
    .map((command) => {
      const [name, ...otherNames] = command.names;
      return { code: { name, procedure: procedureOf(command) }, otherNames };
    }),
];
