// The words of a directory.
//
//     | header | hash buckets | cells, in the order in which they were first needed ...
//
// An entry is one cell, with a chain of name cells and either a chain of ACL cells or, for a link,
// one cell holding its target. Cells point to each other by offset, and 0 ends a chain. A freed
// cell is zeroed and chained for reuse by its size. An empty directory has no pages at all.

import {
  bitsField,
  flagField,
  lowerField,
  textField,
  timeField,
  upperField,
  wordField,
} from "../../emu/layout.js";
import { ACCESS_NAME_LIMIT } from "../access/acl.js";
import { ENTRY_NAME_LIMIT, PATHNAME_LIMIT } from "../names/pathname.js";

export const DIRECTORY_VERSION = 1;

export const HEADER = {
  size: 16,
  version: wordField(0),
  /** The offset just past the last cell. */
  extent: wordField(1),
  firstEntry: upperField(2),
  lastEntry: lowerField(2),
};

export const BUCKETS = 256;
export const BUCKET = { firstName: upperField(HEADER.size) };
export const FIRST_CELL = HEADER.size + BUCKETS;

/** The root has no parent, so it keeps its own entry in its first cell, outside the chain. */
export const ROOT_ENTRY = FIRST_CELL;

/** A size of cell, and the header's field that chains the free ones. */
export interface CellSize {
  readonly words: number;
  readonly firstFree: ReturnType<typeof wordField>;
}

const SMALL: CellSize = { words: 10, firstFree: wordField(3) };
const MEDIUM: CellSize = { words: 20, firstFree: wordField(4) };
const LARGE: CellSize = { words: PATHNAME_LIMIT / 4, firstFree: wordField(5) };

export const FREE_CELL = { next: upperField(0) };

export const ENTRY_KINDS = ["segment", "directory", "link"] as const;
export type EntryKind = (typeof ENTRY_KINDS)[number];

export const ENTRY = {
  size: MEDIUM,
  /** One more than its place in ENTRY_KINDS. */
  kind: bitsField(0, 0, 3),
  /** Its pages are never committed. In a permanent directory, it is empty again at each boot. */
  temporary: flagField(0, 3),
  /** Its pages count against no quota. */
  systemCharged: flagField(0, 4),
  /** Its quota was moved down from the account above, where it counts as used. */
  quotaFromAbove: flagField(0, 5),
  writeBracket: bitsField(0, 18, 6),
  readBracket: bitsField(0, 24, 6),
  callBracket: bitsField(0, 30, 6),
  previous: upperField(1),
  next: lowerField(1),
  firstName: upperField(2),
  /** The first ACL cell; for a link, its target cell. */
  firstAcl: lowerField(2),
  vtocIndex: wordField(3),
  uid: wordField(4),
  /** In characters. */
  length: wordField(5),
  modified: timeField(6),
  /** In records. A directory with none draws on the nearest one above it that has one. */
  quota: wordField(7),
  quotaUsed: wordField(8),
  author: textField(9, ACCESS_NAME_LIMIT),
  /** For an estate, the entries beneath it: see census.ts. */
  census: wordField(18),
};

export const NAME = {
  size: SMALL,
  next: upperField(0),
  entry: lowerField(0),
  nextInBucket: upperField(1),
  /** Bits 8 to 25 of the name's hash, counting from the right, to spare most comparisons. */
  check: lowerField(1),
  text: textField(2, ENTRY_NAME_LIMIT),
};

export const ACL_CELL = {
  size: SMALL,
  next: upperField(0),
  fromSat: flagField(0, 18),
  mode: bitsField(0, 32, 4),
  name: textField(1, ACCESS_NAME_LIMIT),
};

export const TARGET = { size: LARGE, path: textField(0, PATHNAME_LIMIT) };
