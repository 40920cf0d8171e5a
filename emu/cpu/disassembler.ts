// The disassembler, which shows one word as a line of ALM, the Multics assembly language.
//
// Numbers are shown in decimal, which is how the assembler reads them. The exception is the
// character mask of `stca`, `stcq`, `stba` and `stbq`, which ALM writes in octal. A word that
// cannot be written as an instruction is shown as an `oct` constant.

import { lowerHalf, octal } from "../words.js";
import {
  BASE_NAMES,
  Field,
  instructionFields,
  MODIFIERS,
  REPEAT_CONDITIONS,
  RepeatField,
  Tag,
} from "./instruction.js";
import { type Opcode, opcodeOf } from "./opcodes.js";

/** The usual name of each tag. The list is reversed so that a tag's first spelling is kept. */
const MODIFIER_NAMES = new Map([...MODIFIERS].reverse().map(([name, tag]) => [tag, name]));

const BOTH_STEPS = RepeatField.stepEven | RepeatField.stepOdd;
const RPD_NAMES = new Map<number, string>([
  [BOTH_STEPS, "rpd"],
  [RepeatField.stepEven, "rpda"],
  [RepeatField.stepOdd, "rpdb"],
]);

export function disassemble(word: number): string {
  return spell(word) ?? `oct ${octal(word, 12)}`;
}

/** Returns a word as an ALM instruction, or undefined if the word is not a legal instruction. */
function spell(word: number): string | undefined {
  const { address, code, tag, base } = instructionFields(word);
  const opcode = opcodeOf(code);
  if (opcode === undefined || lowerHalf(word) & Field.extension) return undefined;
  if (opcode.operand === "repeat") {
    return base === undefined ? spellRepeat(opcode, address, tag) : undefined;
  }

  const name = opcode.aliases.find((alias) => alias.length > opcode.mnemonic.length);
  const head = name ?? opcode.mnemonic;
  const place = base === undefined ? `${address}` : `${BASE_NAMES[base]}|${address}`;
  if (opcode.tag === "mask") return `${head} ${place},${octal(tag, 2)}`;
  if (tag === Tag.none) {
    return opcode.operand === "none" && place === "0" ? head : `${head} ${place}`;
  }
  const modifier = MODIFIER_NAMES.get(tag);
  if (modifier === undefined || opcode.illegalModifiers.includes(modifier)) return undefined;
  return `${head} ${place},${modifier}`;
}

/**
 * Returns a repeat instruction in the form `rpt tally,delta,conditions`. If the instruction leaves
 * the program to load X0 itself, the form is `rptx ,delta`.
 */
function spellRepeat({ mnemonic }: Opcode, address: number, delta: number): string | undefined {
  const step = mnemonic === "rpl" ? [] : [delta];
  if ((address & RepeatField.loadX0) === 0) {
    return step.length === 0 ? `${mnemonic}x` : `${mnemonic}x ,${delta}`;
  }
  const name = mnemonic === "rpd" ? RPD_NAMES.get(address & BOTH_STEPS) : mnemonic;
  const conditions = [...REPEAT_CONDITIONS].filter(([, bit]) => address & bit).map(([on]) => on);
  return name && `${name} ${[address >> RepeatField.tallyShift, ...step, ...conditions].join(",")}`;
}
