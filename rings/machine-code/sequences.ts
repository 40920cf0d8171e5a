// Builds the instructions of the standard call, save and return sequences, which
// calling-sequence.ts describes. The assembler, the compilers and the linker all use these.

import { BASE_OFFSET_LIMIT, instructionWord, Tag } from "../../emu/cpu/instruction.js";
import { opcodeNamed } from "../../emu/cpu/opcodes.js";
import { ARGUMENT_LIST_HEADER, Base, Frame } from "./calling-sequence.js";

/** The operand of an instruction. Without a base register, the address is in the program's text. */
export interface Address {
  readonly address: number;
  readonly base?: number | undefined;
  readonly tag?: number | undefined;
}

/** The size of the largest stack frame whose end an instruction can reach from the register sp. */
export const FRAME_LIMIT = BASE_OFFSET_LIMIT - Frame.alignment;
/** The words of an argument list with nothing in it. */
export const EMPTY_LIST = [0, 0];

/**
 * The offset in the stack frame at which `sreg` saves register A. The eight index registers come
 * first, two to a word, and so take 4 words.
 */
const SAVED_A = Frame.registers + 4;

export function instruction(mnemonic: string, address: Address = { address: 0 }): number {
  const opcode = opcodeNamed(mnemonic);
  if (opcode === undefined) throw new RangeError(`there is no instruction ${mnemonic}`);
  return instructionWord({ ...address, code: opcode.code });
}

const sp = (address: number, tag = Tag.none): Address => ({ base: Base.sp, address, tag });
const bp = (address: number): Address => ({ base: Base.bp, address });

const usesPair = ({ base }: Address, pair: number): boolean => base === pair || base === pair + 1;

export const frameSize = (localWords: number): number =>
  Math.ceil((Frame.locals + localWords) / Frame.alignment) * Frame.alignment;

export const argumentListWords = (count: number): number => ARGUMENT_LIST_HEADER + 2 * count;

/** Returns the save sequence, which creates a stack frame of `size` words. */
export const saveWords = (size: number): number[] => [
  instruction("eapbp", sp(Frame.forwardPointer, Tag.indirect)),
  instruction("stpsp", bp(Frame.backPointer)),
  instruction("eapbp", bp(size)),
  instruction("stpbp", bp(Frame.forwardPointer - size)),
  instruction("eabsp", bp(-size)),
  instruction("stpap", sp(Frame.argumentPointer)),
];

const RESTORE_BASES = instruction("ldb", sp(Frame.bases));
const RESUME_CALLER = [
  instruction("lreg", sp(Frame.registers)),
  instruction("rtcd", sp(Frame.returnPoint)),
];

export const RETURN_WORDS = [
  instruction("ldb", sp(Frame.backPointer, Tag.indirect)),
  ...RESUME_CALLER,
];

/**
 * The return sequence for a procedure that has no stack frame, so that sp is still the caller's.
 */
export const SHORT_RETURN_WORDS = [RESTORE_BASES, ...RESUME_CALLER];

/**
 * Returns the call sequence. The instructions in `building` create the argument list, and run after
 * the registers have been saved in the stack frame. The length of the sequence depends on which
 * base registers the addresses use, and never on their offsets.
 */
export function callWords(
  target: Address,
  list: Address,
  building: readonly number[] = [],
): number[] {
  const savesTarget =
    usesPair(target, Base.ap) || (usesPair(target, Base.bp) && building.length > 0);
  const savingTarget = [
    instruction("eapbp", target),
    instruction("stpbp", sp(Frame.targetPointer)),
    RESTORE_BASES,
  ];
  return [
    instruction("stb", sp(Frame.bases)),
    instruction("sreg", sp(Frame.registers)),
    ...(savesTarget ? savingTarget : []),
    ...building,
    instruction("eapap", list),
    instruction("stcd", sp(Frame.returnPoint)),
    instruction("tra", savesTarget ? sp(Frame.targetPointer, Tag.indirect) : target),
  ];
}

/**
 * Returns a call sequence that builds its argument list in the stack frame, at the even offset
 * `list`.
 */
export function invokeWords(target: Address, given: readonly Address[], list: number): number[] {
  const pointers = given.flatMap((argument, index) => [
    ...(index > 0 && usesPair(argument, Base.bp) ? [RESTORE_BASES] : []),
    instruction("eapbp", argument),
    instruction("stpbp", sp(list + argumentListWords(index))),
  ]);
  return callWords(target, sp(list), [
    ...pointers,
    instruction("lda", { address: 2 * given.length, tag: Tag.du }),
    instruction("sta", sp(list)),
    instruction("stz", sp(list + 1)),
    instruction("lda", sp(SAVED_A)),
  ]);
}
