// The history of one session's command lines, and the way the up and down keys move through it.
//
// A line enters the history only when the listener (the program that reads commands) adds it. A
// password or text typed to an editor therefore never enters.

import { type Measured, measured } from "./typed-text.js";

/** The most lines that the history keeps, and their greatest total size. The oldest go first. */
export const HISTORY_LINES = 200;
export const HISTORY_BYTES = 32 * 1024;

export class History {
  /** The remembered lines, newest first. */
  private readonly lines: Measured[] = [];
  private bytes = 0;

  /** Adds a line, unless it is blank or the same as the newest line. */
  add(text: string): void {
    if (text.trim() === "" || text === this.lines[0]?.text) return;
    const line = measured(text);
    this.lines.unshift(line);
    this.bytes += line.bytes;
    while (this.lines.length > HISTORY_LINES || this.bytes > HISTORY_BYTES) {
      this.bytes -= this.lines.pop()?.bytes ?? 0;
    }
  }

  /** Returns the line of the given age, where the newest line has age 1. */
  at(age: number): Measured | undefined {
    return this.lines[age - 1];
  }
}

/**
 * The user's position in the history while they type one line. Edits to recalled lines are kept
 * here until that line is finished, and never change the history itself.
 */
export class HistoryWalk {
  /** The age of the line being shown. The new line that the user was typing has age 0. */
  private age = 0;
  private readonly drafts = new Map<number, Measured>();

  constructor(private readonly history: History) {}

  /**
   * Saves the current line, and returns the next older line (`by` is 1) or the next newer one (-1).
   * Returns undefined if there is no such line.
   */
  step(by: 1 | -1, current: Measured): Measured | undefined {
    const next = this.drafts.get(this.age + by) ?? this.history.at(this.age + by);
    if (next === undefined) return undefined;
    this.drafts.set(this.age, current);
    this.age += by;
    return next;
  }
}
