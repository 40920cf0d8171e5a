// The declarations of `tty_`, the gates by which a process uses its own terminal and no other.

import { SEGMENT_CHARACTERS } from "../emu/words.js";
import { flag, nothing, text } from "../rings/argument-kinds.js";
import { gate, gateSegment } from "../rings/gate.js";

const PROMPT = text(256);
/** A whole segment, even if each of its bytes has become a three-byte replacement character. */
const TEXT = text(3 * SEGMENT_CHARACTERS);

export const tty = gateSegment("tty_", {
  /** A secret line is not echoed. */
  read_line: gate(
    [
      ["prompt", PROMPT],
      ["secret", flag],
    ],
    TEXT,
  ),
  write: gate([["text", TEXT]], nothing),
  /** Starts a new line, unless the carriage is at the start of one. */
  fresh_line: gate([], nothing),
  /** Whether `#` erases and `@` kills. */
  get_erase_kill: gate([], flag),
  set_erase_kill: gate([["erase and kill mode", flag]], nothing),
  /** While it is on, each ring crossing and fault of the process is announced at its terminal. */
  set_tracing: gate([["tracing", flag]], nothing),
});
