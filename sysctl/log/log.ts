// The system log, `>sc1>log`: who did what, and why he was refused.
//
// It is a ring 0 segment of fixed-size messages, in which the newest overwrites the oldest. Only
// the supervisor writes it, and each message is made printable first, since parts come from users.
// Whoever could add messages without end could push all others out, so refusals are rationed.

import { printable } from "../../base/phrases.js";
import { isRefusal } from "../../base/refusal.js";
import { byteLength, decodeText, encodeText } from "../../base/utf8.js";
import type { Work } from "../../base/work.js";
import { type Clock, formatTime, MINUTE } from "../../emu/clock.js";
import { textField, timeField } from "../../emu/layout.js";
import { pagesFor, SEGMENT_WORDS, WORD_LIMIT } from "../../emu/words.js";
import { ENTRY } from "../../hierarchy/directories/directory-layout.js";
import type { Entry } from "../../hierarchy/directories/entry.js";
import { claimSegment } from "../install/ring-zero-segments.js";
import { endsTurn, PREAMBLE } from "../tables/hashed-table.js";

const MESSAGE_WORDS = 64;
const TEXT_LIMIT = (MESSAGE_WORDS - 1) * 4;
const MESSAGE = { time: timeField(0), text: textField(1, TEXT_LIMIT) };

/** The header takes the room of one message. Its count is of all that have ever been written. */
export const LOG_LIMIT = SEGMENT_WORDS / MESSAGE_WORDS - 1;

export const MESSAGES_A_MINUTE = 60;

const offsetOf = (number: number): number => ((number % LOG_LIMIT) + 1) * MESSAGE_WORDS;

export class Log {
  /** Shown each message as it is written: the operator's console. */
  onMessage: ((line: string) => void) | undefined;
  readonly segment: Entry;
  /** Oldest first. */
  private readonly allowances = new Map<string, { since: number; used: number }>();

  constructor(
    controlDirectory: Entry,
    private readonly clock: Clock,
  ) {
    this.segment = claimSegment(controlDirectory, "log");
  }

  write(message: string): void {
    const time = this.clock.calendar();
    const text = printable(message);
    // A damaged log must not stop the system. Emptying it loses the past, but not the future. If
    // even that fails, the operator still sees each message.
    const damage = damageFrom(() => this.store(time, shortened(text)));
    if (damage !== undefined) {
      damageFrom(() => {
        this.segment.resize(0);
        this.store(time, shortened(`log: emptied, being damaged. ${damage}`));
        this.store(time, shortened(text));
      });
    }
    this.onMessage?.(this.line(time, text));
  }

  /**
   * Writes a message within the allowance of its source, which comes back only with time.
   * @param name Stands for the source: a kind of message, and a user or a line.
   */
  writeRationed(name: string, message: string): void {
    const now = this.clock.monotonic();
    for (const [other, { since }] of this.allowances) {
      if (now - since < MINUTE) break;
      this.allowances.delete(other);
    }
    const allowance = this.allowances.get(name) ?? { since: now, used: 0 };
    this.allowances.set(name, allowance);
    if (++allowance.used <= MESSAGES_A_MINUTE) this.write(message);
    else if (allowance.used === MESSAGES_A_MINUTE + 1) {
      this.write(`${name} has more, which go unlogged for a minute.`);
    }
  }

  /** Every message that is still held, oldest first. */
  *lines(): Work<string[]> {
    const { words } = this.segment;
    const lines: string[] = [];
    const { count } = this;
    for (let number = Math.max(0, count - LOG_LIMIT); number < count; number++) {
      const offset = offsetOf(number);
      lines.push(this.line(MESSAGE.time.get(words, offset), MESSAGE.text.get(words, offset)));
      if (endsTurn(number)) yield;
    }
    return lines;
  }

  private get count(): number {
    return this.segment.pages === 0 ? 0 : PREAMBLE.count.get(this.segment.words, 0);
  }

  private store(time: number, text: string): void {
    const { segment, count } = this;
    const { words } = segment;
    const offset = offsetOf(count);
    if (count < LOG_LIMIT) {
      segment.extendTo(pagesFor(offset + MESSAGE_WORDS));
      segment.set(ENTRY.length, (offset + MESSAGE_WORDS) * 4);
    }
    if (count === 0) {
      PREAMBLE.magic.set(words, 0, "LOG");
      PREAMBLE.version.set(words, 0, 1);
    }
    MESSAGE.time.set(words, offset, time);
    MESSAGE.text.set(words, offset, text);
    // A count that has filled its word goes back, by whole laps of the segment.
    const next = count + 1;
    PREAMBLE.count.set(words, 0, next < WORD_LIMIT ? next : LOG_LIMIT + (next % LOG_LIMIT));
  }

  private line(time: number, text: string): string {
    return `${formatTime(this.clock, time)}  ${text}`;
  }
}

/** A character that is cut in two decodes to three bytes, and the ellipsis takes three more. */
const shortened = (text: string): string =>
  byteLength(text) <= TEXT_LIMIT
    ? text
    : `${decodeText(encodeText(text).subarray(0, TEXT_LIMIT - 6))}...`;

function damageFrom(work: () => void): string | undefined {
  try {
    work();
    return undefined;
  } catch (error) {
    if (!isRefusal(error)) throw error;
    return error.message;
  }
}
