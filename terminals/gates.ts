// Declares the gates of `tty_`, through which a process uses its own terminal. No gate can name
// another process's terminal. The bodies of the gates are in tty.ts.

import { SEGMENT_CHARACTERS } from "../emu/words.js";
import {
  flag,
  integer,
  list,
  nothing,
  structure,
  text,
  uncounted,
  type ValueOf,
} from "../rings/argument-kinds.js";
import { gate, gateSegment } from "../rings/gate.js";
import { LINE_LIMIT } from "./typed-text.js";

const PROMPT = text(256);
/**
 * A text large enough for a whole segment, even if every byte of the segment is invalid UTF-8 and
 * has become a three-byte replacement character.
 */
const TEXT = text(3 * SEGMENT_CHARACTERS);

const LINE = text(LINE_LIMIT);

/** The smallest and largest screen widths, in columns, at which a typed line can be edited. */
export const NARROWEST_SCREEN = 10;
export const WIDEST_SCREEN = 4096;

/** The most names that one press of Tab may list. This is about one screenful. */
export const CHOICE_LIMIT = 100;

/** A finished command line or, if the user has pressed Tab, the text before the cursor. */
const COMMAND_INPUT = uncounted(structure({ text: LINE, finished: flag }));
export type CommandInput = ValueOf<typeof COMMAND_INPUT>;

export const tty = gateSegment("tty_", {
  /** Prints the prompt and reads a typed line. If `secret` is true, the line is not echoed. */
  read_line: gate(
    [
      ["prompt", PROMPT],
      ["secret", flag],
    ],
    uncounted(TEXT),
  ),
  write: gate([["text", TEXT]], nothing),
  /** Starts a new line of output, unless the cursor is already at the start of a line. */
  fresh_line: gate([], nothing),
  /** Returns whether `#` erases the last character and `@` kills (discards) the whole line. */
  get_erase_kill: gate([], flag),
  set_erase_kill: gate([["erase and kill mode", flag]], nothing),
  /** Turns tracing on or off. Tracing prints each ring crossing and fault of the process. */
  set_tracing: gate([["tracing", flag]], nothing, { untraced: true }),
  /**
   * Reads a command line. The up and down keys recall earlier commands, and Tab makes the gate
   * return before the line is finished.
   */
  read_command: gate([], COMMAND_INPUT),
  /**
   * Answers a Tab with new text for the part before the cursor, and continues to read the same
   * line. Text that would make the line too long is ignored. A provisional ending is the `>` after
   * a directory's name, which is removed again if no name is typed after it.
   */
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
  /** Returns the screen's width in columns, or 0 if the width is not known. */
  get_line_length: gate([], integer(WIDEST_SCREEN)),
  /** Sets the screen's width. A width of 0 goes back to the width that the client reported. */
  set_line_length: gate([["line length", integer(WIDEST_SCREEN)]], nothing),
});
