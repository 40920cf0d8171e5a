// These functions let a command read and write whole segments from the user's ring.
//
// Reading is an ordinary reference to memory. The segment is first made known, which gives it a
// segment number in this process. The segment's descriptor then decides whether the read is
// allowed.

import { grouped } from "../base/phrases.js";
import { Refusal } from "../base/refusal.js";
import { encodeText } from "../base/utf8.js";
import type { Native } from "../emu/scheduler/event-channel.js";
import {
  CHARACTERS_PER_WORD,
  packBytes,
  SEGMENT_CHARACTERS,
  unpackBytes,
  wordsFor,
} from "../emu/words.js";
import { hcs, type Known } from "../hierarchy/gates.js";
import { type Contents, textContents, textOf } from "../hierarchy/segments/text.js";
import type { Shell } from "./shell.js";

/**
 * Makes a segment known to the process, runs `work`, and then releases the segment even if `work`
 * fails.
 */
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

/**
 * Replaces a segment's contents, either completely or not at all. Returns when the new contents are
 * on the disk.
 */
export const writeContents = (
  shell: Shell,
  path: string,
  { words, length }: Contents,
): Native<void> => shell.call(hcs.replace_contents, path, words, length);

export const writeText = (shell: Shell, path: string, text: string): Native<void> =>
  writeContents(shell, path, textContents(text));

/**
 * Adds text to the end of a segment: either all of the text, or none. No other process runs in the
 * middle of this, so two writers cannot overwrite each other's text.
 */
export const appendText = (shell: Shell, path: string, text: string): Native<void> =>
  withSegment(shell, path, function* ({ segment, length }) {
    const { memory } = shell.context;
    const added = encodeText(text);
    if (length + added.length > SEGMENT_CHARACTERS) {
      const reason = `A segment holds at most ${grouped(SEGMENT_CHARACTERS)} characters`;
      throw new Refusal("limit_reached", reason, path);
    }
    // The segment's last word may be partly full, so its characters are written again with the new
    // text.
    const offset = Math.floor(length / CHARACTERS_PER_WORD);
    const kept = length % CHARACTERS_PER_WORD;
    const bytes = new Uint8Array(kept + added.length);
    bytes.set(unpackBytes(memory.read(segment, offset, wordsFor(kept)), kept));
    bytes.set(added, kept);
    yield* shell.call(hcs.set_length, path, length + added.length);
    memory.write(segment, offset, packBytes(bytes));
  });
