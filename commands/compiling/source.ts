// Reading a segment as the source of a program.
//
// A segment may hold a file as some editor saved it, with its marks, padding and line ends. Every
// language reads it through the same reader as `image put`, and the segment is left as it is.

import { decodeSource } from "../../base/saved-text.js";
import type { Native } from "../../emu/scheduler/event-channel.js";
import { bytesOf } from "../../hierarchy/segments/text.js";
import { readContents } from "../segments.js";
import type { Shell } from "../shell.js";

export function* readSource(shell: Shell, path: string): Native<string> {
  return yield* decodeSource(bytesOf(yield* readContents(shell, path)));
}
