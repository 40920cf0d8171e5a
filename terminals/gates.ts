// The declarations of `tty_`, the gates by which a process uses its own terminal and no other.

import { SEGMENT_CHARACTERS } from "../emu/words.js";
import {
  flag,
  integer,
  list,
  nothing,
  structure,
  text,
  unrepeatable,
  type ValueOf,
} from "../rings/argument-kinds.js";
import { gate, gateSegment } from "../rings/gate.js";
import { LINE_LIMIT } from "./typed-text.js";

const PROMPT = text(256);
/** A whole segment, even if each of its bytes has become a three-byte replacement character. */
const TEXT = text(3 * SEGMENT_CHARACTERS);

const LINE = text(LINE_LIMIT);

/** The widths, in columns, at which a line can be edited. */
export const NARROWEST_SCREEN = 10;
export const WIDEST_SCREEN = 4096;

/** The names that one Tab may list: about a screenful. */
export const CHOICE_LIMIT = 100;

/** A finished line; or, when Tab has been pressed, what is before the cursor. */
const COMMAND_INPUT = unrepeatable(structure({ text: LINE, finished: flag }));
export type CommandInput = ValueOf<typeof COMMAND_INPUT>;

export const tty = gateSegment("tty_", {
  /** A secret line is not echoed. */
  read_line: gate(
    [
      ["prompt", PROMPT],
      ["secret", flag],
    ],
    unrepeatable(TEXT),
  ),
  write: gate([["text", TEXT]], nothing),
  /** Starts a new line, unless the carriage is at the start of one. */
  fresh_line: gate([], nothing),
  /** Whether `#` erases and `@` kills. */
  get_erase_kill: gate([], flag),
  set_erase_kill: gate([["erase and kill mode", flag]], nothing),
  /** While it is on, each ring crossing and fault of the process is announced at its terminal. */
  set_tracing: gate([["tracing", flag]], nothing, { untraced: true }),
  /** As `read_line`, but the up and down keys recall commands, and Tab returns early. */
  read_command: gate([], COMMAND_INPUT),
  /** Answers a Tab, and goes on reading the same line. Text that would not fit in it is left out. */
  complete_command: gate(
    [
      ["text before the cursor", text(3 * LINE_LIMIT)],
      ["provisional ending", flag],
      ["choices", list(PROMPT, CHOICE_LIMIT + 1)],
    ],
    COMMAND_INPUT,
  ),
  /** Adds a line to the session's history. */
  remember_command: gate([["command line", LINE]], nothing),
  /** The screen's width, or 0 if it is not known. */
  get_line_length: gate([], integer(WIDEST_SCREEN)),
  /** 0 goes back to what the screen itself has told. */
  set_line_length: gate([["line length", integer(WIDEST_SCREEN)]], nothing),
});
