// Attributes: the named privileges and options that a user can have, such as `nobump`.
//
// A project definition table (PDT) gives attributes to each user. The system administrator's table
// (SAT) gives each project a mask, which is the set of attributes that the project may use. A set
// of attributes is a number with one bit for each attribute. The bits are stored in the tables, so
// no bit may ever move. Attributes from later Multics have no effect here, but they are stored.

import type { Attributes } from "./definitions.js";

export const Attribute = {
  administrator: 1 << 0,
  primary_line: 1 << 1,
  nobump: 1 << 2,
  guaranteed_login: 1 << 3,
  anonymous: 1 << 4,
  nopreempt: 1 << 5,
  bumping: 1 << 6,
  no_primary: 1 << 7,
  no_secondary: 1 << 8,
  no_edit_only: 1 << 9,
  nolist: 1 << 10,
  multip: 1 << 11,
  dialok: 1 << 12,
  vinitproc: 1 << 13,
  vhomedir: 1 << 14,
  nostartup: 1 << 15,
  brief: 1 << 16,
  no_warning: 1 << 17,
  daemon: 1 << 18,
  igroup: 1 << 19,
  save_pdir: 1 << 20,
  disconnect_ok: 1 << 21,
  save_on_disconnect: 1 << 22,
  vdim: 1 << 23,
  temp_persons: 1 << 24,
} as const;

const ALIASES = {
  admin: Attribute.administrator,
  party_line: Attribute.primary_line,
  guar: Attribute.guaranteed_login,
  anon: Attribute.anonymous,
  preempting: Attribute.bumping,
  no_prime: Attribute.no_primary,
  no_sec: Attribute.no_secondary,
  no_eo: Attribute.no_edit_only,
  multi_login: Attribute.multip,
  dial: Attribute.dialok,
  v_process_overseer: Attribute.vinitproc,
  v_home_dir: Attribute.vhomedir,
  no_start_up: Attribute.nostartup,
  nowarn: Attribute.no_warning,
  op_login: Attribute.daemon,
  save: Attribute.save_on_disconnect,
  v_outer_module: Attribute.vdim,
};

/** Maps every attribute name and alias to its bit. */
export const ATTRIBUTE_SPELLINGS: ReadonlyMap<string, Attributes> = new Map(
  Object.entries({ ...Attribute, ...ALIASES }),
);

export const ALL_ATTRIBUTES = Object.values(Attribute).reduce((set, bit) => set | bit, 0);

/**
 * The attributes that take effect when both the user's PDT entry and the project's mask have them.
 */
export const ACTING_ATTRIBUTES =
  Attribute.administrator |
  Attribute.primary_line |
  Attribute.nobump |
  Attribute.guaranteed_login |
  Attribute.nolist |
  Attribute.multip |
  Attribute.vinitproc |
  Attribute.vhomedir |
  Attribute.nostartup |
  Attribute.brief;

/** The attributes that describe a whole project. These have an effect only in a mask. */
export const MASK_ONLY_ATTRIBUTES = Attribute.anonymous | Attribute.temp_persons;

/** The mask that a project gets if the system master file does not set one. */
export const STANDARD_MASK =
  Attribute.anonymous |
  Attribute.brief |
  Attribute.vinitproc |
  Attribute.vhomedir |
  Attribute.nostartup;

const NAMED_BITS = Object.entries(Attribute);

export const attributeNames = (set: Attributes): string[] =>
  NAMED_BITS.filter(([, bit]) => (set & bit) !== 0).map(([name]) => name);

/**
 * Checks that a set has no unknown bits. The set may be a whole 36-bit word, but JavaScript's bit
 * operators see only 32 bits, so the masked set is compared with the original.
 */
export const attributesProblem = (set: Attributes): string | undefined =>
  (set & ALL_ATTRIBUTES) === set ? undefined : "It has attribute bits that mean nothing";
