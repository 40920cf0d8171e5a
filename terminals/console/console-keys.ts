// The console's own keys, which are picked out of the keyboard's bytes before anything else sees them.
//
// They are control codes that the line editor leaves unused. Every terminal sends those alike, with
// or without function keys or a Meta key, and none is the prefix of tmux or screen.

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

/** A process has one keyboard, whichever part of the console it is typing at. */
const pauses = new PauseMarker();

/** The commands among some bytes, and the runs of bytes between them, in their order. */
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

/** The most needed come first, since a narrow screen leaves out the last. */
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

export function keysRow(focus: Focus, width: number): Row {
  let room = width + 1;
  return HINTS[focus].flatMap((hint) => {
    const [key = "", ...meaning] = hint.split(" ");
    const spans = [span(key, "chosen"), span(` ${meaning.join(" ")} `)];
    room -= rowWidth(spans);
    return room < 0 ? [] : spans;
  });
}
