// Reads a segment as the source text of a program.
//
// A segment may hold a file exactly as an editor saved it, with a byte order mark, padding or
// unusual line ends. Every language decodes such a segment with the same code as `mx645 image put`.
// The segment itself is not changed.
//
// A compiler uses much more host memory than its source occupies. This module counts that memory.

import { decodeSource } from "../../base/saved-text.js";
import type { Native } from "../../emu/scheduler/event-channel.js";
import { bytesOf } from "../../hierarchy/segments/text.js";
import { readContents } from "../segments.js";
import type { Shell } from "../shell.js";

/** Reads a source that is not about to be compiled, such as an exec_com or a program to edit. */
export function* readSavedText(shell: Shell, path: string): Native<string> {
  return yield* decodeSource(bytesOf(yield* readContents(shell, path)));
}

/** Counts the host memory that compiling a text will take, and returns the same text. */
export function sourceToCompile(shell: Shell, text: string): string {
  shell.hostMemory.holdSource(text);
  return text;
}

/** Reads a source that is about to be compiled. */
export function* readSource(shell: Shell, path: string): Native<string> {
  return sourceToCompile(shell, yield* readSavedText(shell, path));
}
