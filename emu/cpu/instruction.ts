// The formats of an instruction word, of its address modifiers, and of pointers.
//
//      0                17 18      26  27    28      29   30    35
//     | address           | opcode   | 0 | inhibit | base | tag   |
//     | base | offset     |                           1
//
// If the "base" bit (bit 29) is on, the address field holds the number of a base register and an
// offset from that base. The second row of the diagram shows that form. The inhibit bit asks the
// real hardware to hold off interrupts. The tag says how to modify the address. The tag has two
// bits of type and four bits of designator, which usually names a register to add. An indirect word
// has its address and tag in the same positions as an instruction. docs/processor.md explains each
// tag.

import { HALF_MASK, joinHalves, lowerHalf, upperHalf } from "../words.js";

/** The names of the base registers 0 to 7. */
export const BASE_NAMES: readonly string[] = ["ap", "ab", "bp", "bb", "lp", "lb", "sp", "sb"];

// The processor's constants are enums because the bundler replaces each use of an enum member with
// the number itself, which runs faster.

/** The fields of an instruction's lower half. */
export enum Field {
  codeShift = 9,
  extension = 0o400,
  inhibit = 0o200,
  base = 0o100,
  tag = 0o77,
  type = 0o60,
  designator = 0o17,
}

/** The two parts of an address field when bit 29 is on: the base number and the offset. */
export enum Based {
  shift = 15,
  offset = 0o77777,
}

export enum Tag {
  // These are the designators. With a type of zero, they mean register (R) modification.
  none = 0o00,
  au = 0o01,
  qu = 0o02,
  du = 0o03,
  ic = 0o04,
  al = 0o05,
  ql = 0o06,
  dl = 0o07,
  x0 = 0o10,
  /** The type "register, then indirect" (RI): add the register, then follow an indirect word. */
  indirect = 0o20,
  // These tags have the type "indirect, then tally" (IT). Their designators name no register.
  faultTag1 = 0o40,
  itb = 0o41,
  its = 0o43,
  sd = 0o44,
  scr = 0o45,
  linkageFault = 0o46,
  faultTag3 = 0o47,
  ci = 0o50,
  i = 0o51,
  sc = 0o52,
  ad = 0o53,
  di = 0o54,
  dic = 0o55,
  id = 0o56,
  idc = 0o57,
  /** The type "indirect, then register" (IR): follow indirect words, then add the register. */
  indirectThenRegister = 0o60,
}

/** The parts of a repeat instruction's address field. The repeat keeps the same bits in X0. */
export enum RepeatField {
  tallyShift = 10,
  stepEven = 0o1000,
  stepOdd = 0o400,
  loadX0 = 0o200,
  faultOnOverflow = 0o1,
}

/** The bit for each condition that ends a repeat early, named after the transfer that tests it. */
export const REPEAT_CONDITIONS: ReadonlyMap<string, number> = new Map([
  ["tze", 0o100],
  ["tnz", 0o40],
  ["tmi", 0o20],
  ["tpl", 0o10],
  ["trc", 0o4],
  ["tnc", 0o2],
  ["tov", RepeatField.faultOnOverflow],
]);

type Spelling = [name: string, tag: number];

const numbered = (names: string, first: number): Spelling[] =>
  names.split(" ").map((name, index) => [name, first + index]);

const DESIGNATORS = [
  ...numbered("n au qu du ic al ql dl x0 x1 x2 x3 x4 x5 x6 x7", Tag.none),
  ...numbered("0 1 2 3 4 5 6 7", Tag.x0),
];

/**
 * The tag for each modifier name in ALM, the assembly language. If a tag has two names, the usual
 * name comes first.
 */
export const MODIFIERS: ReadonlyMap<string, number> = new Map([
  ...DESIGNATORS,
  ["*", Tag.indirect],
  ...DESIGNATORS.filter(([, tag]) => tag !== Tag.du && tag !== Tag.dl).map(
    ([name, tag]): Spelling => [`${name}*`, Tag.indirect + tag],
  ),
  ...DESIGNATORS.map(([name, tag]): Spelling => [`*${name}`, Tag.indirectThenRegister + tag]),
  ...numbered("f1 itb", Tag.faultTag1),
  ...numbered("its sd scr f2 f3 ci i sc ad di dic id idc", Tag.its),
  ["f", Tag.faultTag1],
]);

/** An offset from a base ranges from -BASE_OFFSET_LIMIT to BASE_OFFSET_LIMIT - 1. */
export const BASE_OFFSET_LIMIT = 2 ** 14;

export interface Instruction {
  /** The address or, if `base` is present, the signed offset from that base. */
  readonly address: number;
  readonly code: number;
  readonly tag?: number | undefined;
  readonly base?: number | undefined;
}

/**
 * Builds an instruction word. A negative address wraps round to the end of the segment. The caller
 * must check that an offset from a base fits in its field.
 */
export function instructionWord({ address, code, tag = Tag.none, base }: Instruction): number {
  const lower = (code << Field.codeShift) | tag;
  if (base === undefined) return joinHalves(address & HALF_MASK, lower);
  return joinHalves((base << Based.shift) | (address & Based.offset), lower | Field.base);
}

/** Returns the signed offset from an address field that names a base. */
export const baseOffset = (address: number): number => (address << 17) >> 17;

/** Splits an instruction word into its fields, ignoring bits 27 and 28. */
export function instructionFields(word: number): Instruction & { readonly tag: number } {
  const [address, lower] = [upperHalf(word), lowerHalf(word)];
  const common = { code: lower >> Field.codeShift, tag: lower & Field.tag };
  if ((lower & Field.base) === 0) return { ...common, address };
  return { ...common, address: baseOffset(address), base: address >> Based.shift };
}

/**
 * Returns an ITS (indirect to segment) pair, which is a pointer to a word of any segment. The pair
 * must be stored at an even address.
 */
export const itsPair = (segment: number, offset: number, modifier = 0): [number, number] => [
  joinHalves(segment & HALF_MASK, Tag.its),
  joinHalves(offset & HALF_MASK, modifier),
];

/**
 * Returns an ITB (indirect to base) pair, which is a pointer relative to a base register. The pair
 * must be stored at an even address.
 */
export const itbPair = (base: number, offset: number, modifier = 0): [number, number] => [
  joinHalves(base << Based.shift, Tag.itb),
  joinHalves(offset & HALF_MASK, modifier),
];
