// The segments that stand for native code, and the code that each stands for.
//
//     word 0    "native procedure NAME", a line of text
//     word 16   one mme4 for each entry, by which machine code that transfers there traps
//
// A copy of the segment is therefore the same procedure, run with whatever ring and access the
// copy has. That is harmless, since native code has no power but its context's.

import { encodeText } from "../base/utf8.js";
import { textField } from "../emu/layout.js";
import { packBytes, type Words } from "../emu/words.js";
import { instruction } from "./machine-code/sequences.js";
import type { NativeProcedure, NativeSubroutine } from "./native.js";

export const FIRST_ENTRY = 16;
const HEADER = textField(0, FIRST_ENTRY * 4);

/** A command, which has one entry under any name, or a segment of subroutines. */
export type NativeCode =
  | { readonly name: string; readonly procedure: NativeProcedure }
  | { readonly name: string; readonly subroutines: Readonly<Record<string, NativeSubroutine>> };

export const TRAP = instruction("mme4");

export function entryOffset(code: NativeCode, symbol: string): number | undefined {
  const index = "procedure" in code ? 0 : Object.keys(code.subroutines).indexOf(symbol);
  return index < 0 ? undefined : FIRST_ENTRY + index;
}

export class NativeSegments {
  private readonly byName = new Map<string, NativeCode>();

  /** It gives the words of the segment, and the length of its line. */
  add(code: NativeCode): { words: Float64Array; length: number } {
    this.byName.set(code.name, code);
    const line = encodeText(`native procedure ${code.name}\n`);
    const entries = "procedure" in code ? 1 : Object.keys(code.subroutines).length;
    const words = new Float64Array(FIRST_ENTRY + entries).fill(TRAP, FIRST_ENTRY);
    words.set(packBytes(line));
    return { words, length: line.length };
  }

  /** `words` are those of a segment that has at least one page. */
  codeIn(words: Words): NativeCode | undefined {
    const name = /^native procedure (\S+)\n/.exec(HEADER.get(words, 0))?.[1];
    return name === undefined ? undefined : this.byName.get(name);
  }
}
