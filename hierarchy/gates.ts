// The declarations of `hcs_`, the hardcore supervisor's gates to the hierarchy.
//
// A pathname may be relative, and then starts from the caller's working directory. Links are
// followed, except by the gates that act on the entry itself: status, names, move and delete.

import { HALF_MASK, SEGMENT_CHARACTERS } from "../emu/words.js";
import {
  block,
  choice,
  flag,
  integer,
  list,
  nothing,
  structure,
  text,
  type ValueOf,
} from "../rings/argument-kinds.js";
import { Mode, OUTERMOST_RING } from "../rings/brackets.js";
import { gate, gateSegment } from "../rings/gate.js";
import { ACL_LIMIT } from "./access/acl.js";
import { ENTRY_KINDS } from "./directories/directory-layout.js";

/** As long as a typed line, so that a name that is too long is refused by the rule it breaks. */
export const NAME_TEXT = text(4096);
export const PATH = ["pathname", NAME_TEXT] as const;

const SEGMENT_NUMBER = integer(HALF_MASK);
const LENGTH = integer(SEGMENT_CHARACTERS);
const RING = integer(OUTERMOST_RING);
const BRACKETS = structure({ write: RING, read: RING, call: RING });
/** Far more than a process may have, so that it is the gate that words the refusal of a few too many. */
const SEARCH_RULES = list(NAME_TEXT, 256);
const ACL = list(structure({ name: NAME_TEXT, mode: integer(Mode.rewa) }), ACL_LIMIT);

const STATUS = structure({
  kind: choice(...ENTRY_KINDS),
  names: list(NAME_TEXT, HALF_MASK),
  /** The caller's own. */
  mode: integer(Mode.rewa),
  brackets: BRACKETS,
  records: integer(),
  /** In characters. */
  length: LENGTH,
  /** In seconds since 1970. */
  modified: integer(),
  author: NAME_TEXT,
  /** A link's target; otherwise empty. */
  target: NAME_TEXT,
  /** A directory's own quota, and how much of it is used; otherwise 0. */
  quota: integer(),
  quotaUsed: integer(),
});
export type Status = ValueOf<typeof STATUS>;

const KNOWN = structure({ segment: SEGMENT_NUMBER, length: LENGTH, records: integer() });
export type Known = ValueOf<typeof KNOWN>;
const DIRECTORIES = structure({ working: NAME_TEXT, home: NAME_TEXT, process: NAME_TEXT });

const KNOWN_STATUS = structure({
  segment: SEGMENT_NUMBER,
  path: NAME_TEXT,
  deleted: flag,
  mode: integer(Mode.rewa),
  brackets: BRACKETS,
  /** The SDW in the caller's ring, as it stands: 0 before the first reference. */
  descriptor: integer(),
  pagesInCore: integer(),
});
export type KnownStatus = ValueOf<typeof KNOWN_STATUS>;

const ACCESS = structure({
  path: NAME_TEXT,
  isDirectory: flag,
  /** The ACL entry that matches the caller, or empty if none does. */
  match: NAME_TEXT,
  mode: integer(Mode.rewa),
  brackets: BRACKETS,
  ring: RING,
  /** For a directory, whose words are ring 0's, there is none. */
  descriptor: integer(),
});
export type Access = ValueOf<typeof ACCESS>;

export const hcs = gateSegment("hcs_", {
  /** Gives a segment a number. That grants nothing: each reference meets the descriptor. */
  initiate: gate([PATH], KNOWN),
  terminate: gate([["segment number", SEGMENT_NUMBER]], nothing),
  /** Finds a procedure by pathname or by the search rules, and makes it known. */
  find_procedure: gate([["name", NAME_TEXT]], SEGMENT_NUMBER),

  create_segment: gate([PATH, ["contents", block], ["length", LENGTH]], nothing),
  create_directory: gate([PATH], nothing),
  create_link: gate([PATH, ["target", NAME_TEXT]], nothing),
  /** Replaces a segment's contents whole, creating it if need be, and waits for the disk. */
  replace_contents: gate([PATH, ["contents", block], ["length", LENGTH]], nothing),
  set_length: gate([PATH, ["length", LENGTH]], nothing),
  /** A directory that is not empty is deleted, with all beneath it, only if the flag says so. */
  delete_entry: gate([PATH, ["with contents", flag]], nothing),
  /** An empty old name adds the new one, and an empty new name deletes the old. */
  change_name: gate([PATH, ["old name", NAME_TEXT], ["new name", NAME_TEXT]], nothing),
  move: gate([PATH, ["new pathname", NAME_TEXT]], nothing),

  status: gate([PATH], STATUS),
  list_directory: gate([PATH], list(STATUS, HALF_MASK)),
  list_acl: gate([PATH], ACL),
  set_acl: gate([PATH, ["ACL", ACL]], nothing),
  delete_acl: gate([PATH, ["access name", NAME_TEXT]], nothing),
  set_ring_brackets: gate([PATH, ["brackets", BRACKETS]], nothing),

  get_directories: gate([], DIRECTORIES),
  set_working_directory: gate([PATH], nothing),
  get_validation_level: gate([], RING),
  /** An inner ring lowers it to work for itself, rather than for its caller. */
  set_validation_level: gate([["validation level", RING]], nothing),

  known_segments: gate([], list(KNOWN_STATUS, HALF_MASK)),
  /** It takes the segment fault in the caller's ring, and tells what came of it. */
  explain_access: gate([PATH], ACCESS),

  /** Of the directory whose quota pays for what this one holds. */
  get_quota: gate([PATH], structure({ account: NAME_TEXT, quota: integer(), used: integer() })),
  move_quota: gate(
    [PATH, ["records", integer(2 ** 30)], ["direction", choice("down", "up")]],
    nothing,
  ),

  /** Each rule is an absolute pathname, `working_dir` or `referencing_dir`. */
  get_search_rules: gate([], SEARCH_RULES),
  set_search_rules: gate([["search rules", SEARCH_RULES]], nothing),
});
