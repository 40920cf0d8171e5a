// The layout of a directory's words. A directory is a segment that is divided into small blocks
// called cells:
//
//     | header | hash buckets | cells, in the order in which they were first needed ...
//
// An entry is one cell, with a chain of name cells. A segment or directory also has a chain of
// cells for its access control list (ACL). A link has one cell that holds its target instead. Cells
// point to each other by offset, and 0 ends a chain. A freed cell is filled with zeros and put on
// the free chain for its size. An empty directory has no pages at all.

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

/**
 * The offset of the root's own entry. The root has no parent, so it keeps that entry in its own
 * first cell, which is not on the chain of entries.
 */
export const ROOT_ENTRY = FIRST_CELL;

/** One size of cell, with the header field that points to the first free cell of that size. */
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
  /** The kind of entry, stored as its index in ENTRY_KINDS plus one. */
  kind: bitsField(0, 0, 3),
  /**
   * Set if the pages are never committed to the disk. A temporary entry in a permanent directory is
   * empty again after each boot.
   */
  temporary: flagField(0, 3),
  /** Set if the entry's own pages count against no quota. */
  systemCharged: flagField(0, 4),
  /**
   * Set if the directory's quota was moved down from the account above, where it counts as used.
   */
  quotaFromAbove: flagField(0, 5),
  writeBracket: bitsField(0, 18, 6),
  readBracket: bitsField(0, 24, 6),
  callBracket: bitsField(0, 30, 6),
  previous: upperField(1),
  next: lowerField(1),
  firstName: upperField(2),
  /** The offset of the first ACL cell or, for a link, of the cell that holds the target. */
  firstAcl: lowerField(2),
  /** The index of the entry's storage in the volume table of contents (VTOC). */
  vtocIndex: wordField(3),
  uid: wordField(4),
  /** The length of a segment's contents, in 9-bit characters (bytes). */
  length: wordField(5),
  modified: timeField(6),
  /** A directory's quota, in records. If this is 0, the nearest quota above the directory pays. */
  quota: wordField(7),
  quotaUsed: wordField(8),
  author: textField(9, ACCESS_NAME_LIMIT),
  /** For a quota root, the number of entries beneath it (see ../quota/entry-counts.ts). */
  entryCount: wordField(18),
};

export const NAME = {
  size: SMALL,
  next: upperField(0),
  entry: lowerField(0),
  nextInBucket: upperField(1),
  /**
   * Bits 8 to 25 of the name's hash, counting from the right. A search compares these bits first,
   * and so rarely has to compare the text of a name that does not match.
   */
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
