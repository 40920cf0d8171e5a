// Reading a segment as the source of a program.
//
// A segment may hold a file as some editor saved it, with its marks, padding and line ends. Every
// language reads it through the same reader as `image put`, and the segment is left as it is.
//
// A compiler takes much more host memory than its source does. That memory is counted here.

import { decodeSource } from "../../base/saved-text.js";
import type { Native } from "../../emu/scheduler/event-channel.js";
import { bytesOf } from "../../hierarchy/segments/text.js";
import { readContents } from "../segments.js";
import type { Shell } from "../shell.js";

/** Reads a source that is not about to be compiled, such as an exec_com or a program to edit. */
export function* readSavedText(shell: Shell, path: string): Native<string> {
  return yield* decodeSource(bytesOf(yield* readContents(shell, path)));
}

/** Returns a text that is about to be compiled, after counting the memory that compiling will take. */
export function sourceToCompile(shell: Shell, text: string): string {
  shell.hostMemory.holdSource(text);
  return text;
}

/** Reads a source that is about to be compiled. */
export function* readSource(shell: Shell, path: string): Native<string> {
  return sourceToCompile(shell, yield* readSavedText(shell, path));
}
