// Assembles small programs for the assembler's tests, and decodes the resulting object segments.

import { finish } from "../../../base/work.js";
import { assemble } from "../../../commands/alm/assembler.js";
import { disassemble } from "../../../emu/cpu/disassembler.js";
import { octal, wordsOf } from "../../../emu/words.js";
import { decodeObject } from "../../../rings/machine-code/object-segment.js";

export const compile = (source) => finish(assemble(source));

/** Returns a whole program that holds these lines, starting at its line 2. */
export const program = (lines) => `segdef origin; origin:\n${lines}\nend\n`;

export function objectOf(source) {
  const { value, diagnostics } = compile(source);
  if (value === undefined) throw new Error(diagnostics.map(({ message }) => message).join("\n"));
  const map = finish(decodeObject(wordsOf(value.object), value.object.length));
  if (map === undefined) throw new Error("the linker would refuse this object");
  const words = [...value.object.subarray(0, map.textWords)];
  return { ...map, words, listing: finish(value.listing()), diagnostics };
}

export const built = (lines) => objectOf(program(lines));
export const inOctal = (words) => Array.from(words, (word) => octal(word, 12)).join(" ");
export const codeOf = (lines) => built(lines).words.map(disassemble);
