// The approved list: the commands that a user of the special listener may run.
//
// The special listener is the restricted command interpreter for light, 1-unit users. The list maps
// each command name to a fixed pathname. The list also holds the ratio for the governor, which
// limits such a user's share of the processor: a ratio of N allows 1/N. The list is a hashed table
// (see hashed-table.ts). Every user may read it, and system administrators may replace it.

import type { Work } from "../../base/work.js";
import { textField, wordField } from "../../emu/layout.js";
import type { Words } from "../../emu/words.js";
import {
  ENTRY_NAME_LIMIT,
  entryNameProblem,
  PATHNAME_LIMIT,
  pathnameProblem,
} from "../../hierarchy/names/pathname.js";
import { recordField } from "./compound-fields.js";
import { encodeTable, type TableLayout } from "./hashed-table.js";
import { rangeProblem } from "./names.js";
import { type Decoded, decodeTable } from "./table-check.js";
import { TableFormat } from "./versions.js";

export const APPROVED_LIST_NAME = "approved_commands";
export const APPROVED_LIST_PATH = `>sc1>${APPROVED_LIST_NAME}`;
export const APPROVED_LIMIT = 200;
/** By default a 1-unit user gets 1/45 of the processor, as in Multics's limited service of 1970. */
export const DEFAULT_RATIO = 45;
const RATIO_LIMIT = 1000;

export interface ApprovedCommand {
  readonly name: string;
  readonly path: string;
}

export interface ApprovedList {
  readonly ratio: number;
  readonly commands: readonly ApprovedCommand[];
}

const NAME = textField(1, ENTRY_NAME_LIMIT);

const VERSION_1: TableLayout<{ ratio: number }, ApprovedCommand> = {
  version: 1,
  headerWords: 16,
  entryWords: 56,
  entryLimit: APPROVED_LIMIT,
  header: { ratio: wordField(8) },
  entry: recordField<ApprovedCommand>(0, { name: NAME, path: textField(9, PATHNAME_LIMIT) }),
  name: NAME,
};

/** Every version of the approved list that this release can read. */
const FORMAT = new TableFormat("ACT", "approved list", [VERSION_1]);

export const ratioProblem = (ratio: number): string | undefined =>
  rangeProblem("The governor's ratio", ratio, 1, RATIO_LIMIT);

export const encodeApprovedList = (list: ApprovedList): Work<Float64Array> =>
  encodeTable(FORMAT, list, list.commands);

/** Checks every word of an approved list, and returns the list or its problems. */
export const decodeApprovedList = (block: Float64Array): Work<Decoded<ApprovedList>> =>
  decodeTable(
    FORMAT,
    {
      header: ({ ratio }) => [ratioProblem(ratio)],
      entry: ({ name, path }) => [entryNameProblem(name), pathnameProblem(path)],
      join: ({ ratio }, commands) => ({ ratio, commands }),
      *whole() {
        return [];
      },
    },
    block,
  );

/**
 * Returns the governor's ratio from a segment of at least one page. If the segment is not an
 * approved list that this release can read, the default ratio is returned.
 */
export function ratioIn(words: Words): number {
  const ratio = FORMAT.findLayout(words)?.header.ratio.get(words, 0) ?? DEFAULT_RATIO;
  return ratioProblem(ratio) === undefined ? ratio : DEFAULT_RATIO;
}
