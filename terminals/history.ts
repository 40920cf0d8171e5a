// The command lines of one session, and a walk through them with the up and down keys.
//
// Nothing enters unless the listener puts it in, so a password or an editor's text never does.

import { type Measured, measured } from "./typed-text.js";

/** Lines kept, and the bytes that they may have in all. The oldest go first. */
export const HISTORY_LINES = 200;
export const HISTORY_BYTES = 32 * 1024;

export class History {
  /** Newest first. */
  private readonly lines: Measured[] = [];
  private bytes = 0;

  /** A blank line or a repeat is not worth a place. */
  add(text: string): void {
    if (text.trim() === "" || text === this.lines[0]?.text) return;
    const line = measured(text);
    this.lines.unshift(line);
    this.bytes += line.bytes;
    while (this.lines.length > HISTORY_LINES || this.bytes > HISTORY_BYTES) {
      this.bytes -= this.lines.pop()?.bytes ?? 0;
    }
  }

  /** The newest line has age 1. */
  at(age: number): Measured | undefined {
    return this.lines[age - 1];
  }
}

/** Changes to recalled lines last for one walk, and never alter the history. */
export class HistoryWalk {
  /** The line that was being typed has age 0. */
  private age = 0;
  private readonly drafts = new Map<number, Measured>();

  constructor(private readonly history: History) {}

  /** Sets the current line aside, and gives its neighbour, if it has one. */
  step(by: 1 | -1, current: Measured): Measured | undefined {
    const next = this.drafts.get(this.age + by) ?? this.history.at(this.age + by);
    if (next === undefined) return undefined;
    this.drafts.set(this.age, current);
    this.age += by;
    return next;
  }
}
