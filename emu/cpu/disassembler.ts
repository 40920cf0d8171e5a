// One word as a line of ALM.
//
// Numbers are decimal, as the assembler reads them, but for the mask of `stca` and its kin, which
// ALM writes in octal. A word that no instruction spells comes out as `oct`.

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

/** Reversed, so that the first spelling of each tag is the one kept. */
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

/** As `rpt tally,delta,conditions`, or `rptx ,delta` when the program has loaded X0 itself. */
function spellRepeat({ mnemonic }: Opcode, address: number, delta: number): string | undefined {
  const step = mnemonic === "rpl" ? [] : [delta];
  if ((address & RepeatField.loadX0) === 0) {
    return step.length === 0 ? `${mnemonic}x` : `${mnemonic}x ,${delta}`;
  }
  const name = mnemonic === "rpd" ? RPD_NAMES.get(address & BOTH_STEPS) : mnemonic;
  const conditions = [...REPEAT_CONDITIONS].filter(([, bit]) => address & bit).map(([on]) => on);
  return name && `${name} ${[address >> RepeatField.tallyShift, ...step, ...conditions].join(",")}`;
}
