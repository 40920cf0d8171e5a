// The console's own keys, and the row of hints that lists them. These keys are removed from the
// keyboard's input before a terminal or the request line sees it.
//
// The keys are control codes that the line editor does not use. Every terminal sends control codes
// in the same way, even one without function keys or a Meta key. None of these codes is the prefix
// key of tmux or screen.

import { PauseMarker } from "../host/pause-marker.js";
import { spellingsOf } from "../key-table.js";
import type { Focus } from "./layout.js";
import { type Row, rowWidth, span } from "./text.js";

const COMMANDS = {
  "\x14": "new terminal",
  "\x07": "next terminal",
  "\x1d": "close terminal",
  "\x16": "users",
  "\x0f": "operator",
  "\x1a": "zoom",
  "\x03": "interrupt",
  "\x12": "page back",
  "\x19": "page forward",
} as const;

export type Command = (typeof COMMANDS)[keyof typeof COMMANDS];

const PAGE_KEYS = (["page back", "page forward"] as const).flatMap((name) =>
  spellingsOf(name).map((spelling) => [`\x1b${spelling}`, name] as const),
);
const SPELLINGS = [...Object.entries(COMMANDS), ...PAGE_KEYS];

/**
 * Marks pauses in the typing. One marker serves the whole console, because there is one keyboard.
 */
const pauses = new PauseMarker();

/**
 * Splits keyboard input into console commands and the runs of other bytes, in their original order.
 */
export function* splitCommands(bytes: Uint8Array): Generator<Command | Uint8Array> {
  let start = 0;
  for (let at = 0; at < bytes.length; at++) {
    const found = SPELLINGS.find(([spelling]) => matchesAt(spelling, bytes, at));
    if (found === undefined) continue;
    if (at > start) yield pauses.mark(bytes.subarray(start, at));
    yield found[1];
    start = at + found[0].length;
    at = start - 1;
  }
  if (start < bytes.length) yield pauses.mark(bytes.subarray(start));
}

function matchesAt(spelling: string, bytes: Uint8Array, at: number): boolean {
  let length = 0;
  while (length < spelling.length && bytes[at + length] === spelling.charCodeAt(length)) length++;
  return length === spelling.length;
}

/**
 * The key hints for each focus. The most useful come first, because a narrow screen omits the last.
 */
const HINTS: Record<Focus, readonly string[]> = {
  terminal: [
    "^T new terminal",
    "^G next",
    "^V users",
    "^O operator, shutdown",
    "^Z zoom",
    "^] close",
    "^C QUIT",
    "^R/^Y page back, forward",
  ],
  users: [
    "↑↓ choose",
    "←→ segments",
    "^G terminal",
    "^O operator",
    "^Z zoom",
    "^C shut down",
    "^R/^Y page back, forward",
  ],
  operator: [
    "^G terminal",
    "^V users",
    "^C shut down",
    "↑↓ history",
    "^R/^Y page",
    "^Z zoom",
    "^T new terminal",
  ],
};

/** Returns the screen's bottom row, with as many key hints as fit in `width`. */
export function keysRow(focus: Focus, width: number): Row {
  let room = width + 1;
  return HINTS[focus].flatMap((hint) => {
    const [key = "", ...meaning] = hint.split(" ");
    const spans = [span(key, "chosen"), span(` ${meaning.join(" ")} `)];
    room -= rowWidth(spans);
    return room < 0 ? [] : spans;
  });
}
