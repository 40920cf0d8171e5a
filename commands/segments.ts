// Reading and writing whole segments from the user's ring.
//
// Reading is a plain reference to memory: the segment is made known, and the descriptor decides.

import type { Native } from "../emu/scheduler/event-channel.js";
import { wordsFor } from "../emu/words.js";
import { hcs, type Known } from "../hierarchy/gates.js";
import { type Contents, textContents, textOf } from "../hierarchy/text.js";
import type { Shell } from "./shell.js";

/** Keeps a segment known for as long as some work takes. */
export function* withSegment<Result>(
  shell: Shell,
  path: string,
  work: (known: Known) => Native<Result>,
): Native<Result> {
  const known = yield* shell.call(hcs.initiate, path);
  try {
    return yield* work(known);
  } finally {
    yield* shell.call(hcs.terminate, known.segment);
  }
}

export const readContents = (shell: Shell, path: string): Native<Contents> =>
  withSegment(shell, path, function* ({ segment, length }) {
    return { words: shell.context.memory.read(segment, 0, wordsFor(length)), length };
  });

export function* readText(shell: Shell, path: string): Native<string> {
  return textOf(yield* readContents(shell, path));
}

/** Replaces the segment whole or not at all, and returns when it is on the disk. */
export const writeContents = (
  shell: Shell,
  path: string,
  { words, length }: Contents,
): Native<void> => shell.call(hcs.replace_contents, path, words, length);

export const writeText = (shell: Shell, path: string, text: string): Native<void> =>
  writeContents(shell, path, textContents(text));
