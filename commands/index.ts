// Everything in the system library that runs in a user's ring.

import type { NativeProcedure } from "../rings/native.js";
import { CONVERSION_COMMANDS, SYSTEM_CONVERSION_COMMANDS } from "./administration/long-route.js";
import { explainLogin, operator } from "./administration/operation.js";
import { SYSTEM_COMMANDS, USER_COMMANDS } from "./administration/short-route.js";
import { TABLE_COMMANDS } from "./administration/tables.js";
import { procedureOf } from "./command.js";
import { edm } from "./edm/edm.js";
import { ACCESS_COMMANDS } from "./files/access.js";
import { CONTENTS_COMMANDS } from "./files/contents.js";
import { ENTRY_COMMANDS } from "./files/entries.js";
import { LISTING_COMMANDS } from "./files/listing.js";
import { type Families, helpCommand } from "./help.js";
import { processOverseer, specialListener } from "./listener/overseers.js";
import { SESSION_COMMANDS } from "./session.js";

export const FAMILIES: Families = {
  "Segments and directories": [...LISTING_COMMANDS, ...CONTENTS_COMMANDS, ...ENTRY_COMMANDS],
  Access: ACCESS_COMMANDS,
  Editing: [edm],
  "Project administration": [...CONVERSION_COMMANDS, ...USER_COMMANDS, explainLogin],
  "System administration": [
    ...SYSTEM_COMMANDS,
    ...SYSTEM_CONVERSION_COMMANDS,
    ...TABLE_COMMANDS,
    operator,
  ],
  "Your session": [helpCommand(() => FAMILIES), ...SESSION_COMMANDS],
};

export interface LibraryProcedure {
  readonly names: readonly [string, ...string[]];
  readonly procedure: NativeProcedure;
}

export const PROCEDURES: readonly LibraryProcedure[] = [
  { names: ["process_overseer_"], procedure: processOverseer },
  { names: ["special_listener"], procedure: specialListener },
  ...Object.values(FAMILIES)
    .flat()
    .map((command) => ({ names: command.names, procedure: procedureOf(command) })),
];
