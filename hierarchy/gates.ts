// Declares the gates of `hcs_` ("hardcore supervisor"), through which programs use the hierarchy of
// directories and segments. The bodies of the gates are in hcs.ts.
//
// A relative pathname starts from the caller's working directory. A link (an entry that holds
// another pathname) is followed, except by the gates that act on the entry itself: `status`,
// `change_name`, `move` and `delete_entry`.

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
  uncounted,
  type ValueOf,
} from "../rings/argument-kinds.js";
import { Mode, OUTERMOST_RING } from "../rings/brackets.js";
import { gate, gateSegment } from "../rings/gate.js";
import { ACL_LIMIT } from "./access/acl.js";
import { ENTRY_KINDS } from "./directories/directory-layout.js";

/**
 * The kind of a name or pathname. The limit is that of a typed line, so a name that is too long
 * reaches the gate's body, whose refusal states the real limit.
 */
export const NAME_TEXT = text(4096);
export const PATH = ["pathname", NAME_TEXT] as const;

const SEGMENT_NUMBER = integer(HALF_MASK);
const LENGTH = integer(SEGMENT_CHARACTERS);
const RING = integer(OUTERMOST_RING);
const BRACKETS = structure({ write: RING, read: RING, call: RING });
/**
 * The kind of a list of search rules. The limit is far more than a process may have, so a list that
 * is a little too long reaches the gate's body, whose refusal states the real limit.
 */
const SEARCH_RULES = list(NAME_TEXT, 256);
const ACL = list(structure({ name: NAME_TEXT, mode: integer(Mode.rewa) }), ACL_LIMIT);

const STATUS = structure({
  kind: choice(...ENTRY_KINDS),
  names: list(NAME_TEXT, HALF_MASK),
  /** The mode that the entry's access control list (ACL) gives to the caller. */
  mode: integer(Mode.rewa),
  brackets: BRACKETS,
  records: integer(),
  /** The length of the contents, in 9-bit characters (bytes). */
  length: LENGTH,
  /** The time of the last change, in seconds since 1970. */
  modified: integer(),
  author: NAME_TEXT,
  /** The pathname that a link points to. For any other entry this is empty. */
  target: NAME_TEXT,
  /**
   * A directory's own quota and the part that is used, in records. Both are 0 if it has no quota.
   */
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
  /** The current segment descriptor word in the caller's ring, or 0 before the first reference. */
  descriptor: integer(),
  pagesInCore: integer(),
});
export type KnownStatus = ValueOf<typeof KNOWN_STATUS>;

const ACCESS = structure({
  path: NAME_TEXT,
  isDirectory: flag,
  /** The name of the ACL entry that matches the caller, or an empty text if none does. */
  match: NAME_TEXT,
  mode: integer(Mode.rewa),
  brackets: BRACKETS,
  ring: RING,
  /**
   * The descriptor that the caller's ring gets. This is 0 for a directory, which only ring 0 reads.
   */
  descriptor: integer(),
});
export type Access = ValueOf<typeof ACCESS>;

export const hcs = gateSegment("hcs_", {
  /** Gives a segment a number. This grants no access: the descriptor checks every reference. */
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
  /** Deletes an entry. A directory that is not empty is deleted only if the flag is true. */
  delete_entry: gate([PATH, ["with contents", flag]], nothing),
  /**
   * Replaces one name. An empty old name adds the new one, and an empty new name deletes the old.
   */
  change_name: gate([PATH, ["old name", NAME_TEXT], ["new name", NAME_TEXT]], nothing),
  move: gate([PATH, ["new pathname", NAME_TEXT]], nothing),

  status: gate([PATH], uncounted(STATUS)),
  list_directory: gate([PATH], list(STATUS, HALF_MASK)),
  list_acl: gate([PATH], uncounted(ACL)),
  set_acl: gate([PATH, ["ACL", ACL]], nothing),
  delete_acl: gate([PATH, ["access name", NAME_TEXT]], nothing),
  set_ring_brackets: gate([PATH, ["brackets", BRACKETS]], nothing),

  get_directories: gate([], DIRECTORIES),
  set_working_directory: gate([PATH], nothing),
  get_validation_level: gate([], RING),
  /**
   * Sets the validation level, which is the ring whose rights the gates check. An inner ring lowers
   * the level when it works for itself rather than for its caller.
   */
  set_validation_level: gate([["validation level", RING]], nothing),

  known_segments: gate([], uncounted(list(KNOWN_STATUS, HALF_MASK))),
  /** Takes the segment fault in the caller's ring, and returns the access that results. */
  explain_access: gate([PATH], ACCESS),

  /**
   * Returns the pathname, quota and use of the directory whose quota pays for this directory's
   * contents.
   */
  get_quota: gate([PATH], structure({ account: NAME_TEXT, quota: integer(), used: integer() })),
  move_quota: gate(
    [PATH, ["records", integer(2 ** 30)], ["direction", choice("down", "up")]],
    nothing,
  ),

  /** Returns the search rules. Each is an absolute pathname, `working_dir` or `referencing_dir`. */
  get_search_rules: gate([], SEARCH_RULES),
  set_search_rules: gate([["search rules", SEARCH_RULES]], nothing),

  /**
   * Finds the segment that a typed command name means. This is the same as `find_procedure`, except
   * that a confined process looks the name up in its approved list.
   */
  find_command: gate([["name", NAME_TEXT]], SEGMENT_NUMBER),
});
