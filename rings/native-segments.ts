// The segments that stand for native code (TypeScript that runs inside the machine), and the table
// that finds the code for each. Such a segment holds:
//
//     word 0    "native procedure NAME", a line of text
//     word 16   one mme4 for each entry, by which machine code that transfers there traps
//
// A copy of the segment is therefore the same procedure, and runs with the ring brackets and access
// of the copy. Copying is harmless, because native code can do only what its caller's context
// allows.

import { encodeText } from "../base/utf8.js";
import { textField } from "../emu/layout.js";
import { packBytes, type Words } from "../emu/words.js";
import { instruction } from "./machine-code/sequences.js";
import type { NativeProcedure, NativeSubroutine } from "./native.js";

/** The offset of the first entry point in a native segment. */
export const FIRST_ENTRY = 16;
const HEADER = textField(0, FIRST_ENTRY * 4);

/**
 * Either a command, which has one entry point that answers to any name, or a set of subroutines.
 */
export type NativeCode =
  | { readonly name: string; readonly procedure: NativeProcedure }
  | { readonly name: string; readonly subroutines: Readonly<Record<string, NativeSubroutine>> };

export const TRAP = instruction("mme4");

/** Returns the offset of the entry point called `symbol`, or undefined if there is none. */
export function entryOffset(code: NativeCode, symbol: string): number | undefined {
  const index = "procedure" in code ? 0 : Object.keys(code.subroutines).indexOf(symbol);
  return index < 0 ? undefined : FIRST_ENTRY + index;
}

export class NativeSegments {
  private readonly byName = new Map<string, NativeCode>();

  /** Registers native code. Returns the words of its segment, and the length of the header line. */
  add(code: NativeCode): { words: Float64Array; length: number } {
    this.byName.set(code.name, code);
    const line = encodeText(`native procedure ${code.name}\n`);
    const entries = "procedure" in code ? 1 : Object.keys(code.subroutines).length;
    const words = new Float64Array(FIRST_ENTRY + entries).fill(TRAP, FIRST_ENTRY);
    words.set(packBytes(line));
    return { words, length: line.length };
  }

  /**
   * Returns the native code that a segment's header names, if any. The segment must have a page.
   */
  codeIn(words: Words): NativeCode | undefined {
    const name = /^native procedure (\S+)\n/.exec(HEADER.get(words, 0))?.[1];
    return name === undefined ? undefined : this.byName.get(name);
  }
}
