// The system log, `>sc1>log`: a record of who did what, and of what was refused and why.
//
// The log is a ring 0 segment of fixed-size messages. When it is full, each new message overwrites
// the oldest. Only the supervisor writes it, and makes each message printable first, because parts
// of a message come from users. A user who could cause unlimited messages could push all the others
// out of the log, so messages about refusals are rationed.

import { printable } from "../../base/phrases.js";
import { isRefusal } from "../../base/refusal.js";
import { byteLength, decodeText, encodeText } from "../../base/utf8.js";
import type { Work } from "../../base/work.js";
import { type Clock, formatTime } from "../../emu/clock.js";
import { textField, timeField } from "../../emu/layout.js";
import { pagesFor, SEGMENT_WORDS, WORD_LIMIT } from "../../emu/words.js";
import { ENTRY } from "../../hierarchy/directories/directory-layout.js";
import type { Entry } from "../../hierarchy/directories/entry.js";
import { claimSegment } from "../install/ring-zero-segments.js";
import { PerMinuteLimit } from "../per-minute-limit.js";
import { endsTurn, PREAMBLE } from "../tables/hashed-table.js";
import { LOG_FORMAT, LOG_NAME } from "../tables/log-format.js";

const MESSAGE_WORDS = 64;
const TEXT_LIMIT = (MESSAGE_WORDS - 1) * 4;
const MESSAGE = { time: timeField(0), text: textField(1, TEXT_LIMIT) };

/** The most messages that the log holds. The segment's header takes the room of one message. */
export const LOG_LIMIT = SEGMENT_WORDS / MESSAGE_WORDS - 1;

/** The most rationed messages that one source may add in a minute. */
export const MESSAGES_A_MINUTE = 60;

/** Returns the offset in the segment of the message with this serial number. */
const offsetOf = (number: number): number => ((number % LOG_LIMIT) + 1) * MESSAGE_WORDS;

export class Log {
  /** Called with each message as it is written, so that the operator's console can show it. */
  onMessage: ((line: string) => void) | undefined;
  readonly segment: Entry;
  private readonly ration: PerMinuteLimit;
  private readonly overflowNotes: PerMinuteLimit;

  constructor(
    controlDirectory: Entry,
    private readonly clock: Clock,
  ) {
    this.segment = claimSegment(controlDirectory, LOG_NAME);
    this.ration = new PerMinuteLimit(clock, MESSAGES_A_MINUTE);
    this.overflowNotes = new PerMinuteLimit(clock, 1);
  }

  write(message: string): void {
    const time = this.clock.calendar();
    const text = printable(message);
    // A damaged log must not stop the system, so it is emptied and begun again. If even that fails,
    // the operator still sees each message.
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
   * Writes a message, unless its source has used up its ration for the last minute. The log then
   * says, at most once a minute, that messages are being left out.
   * @param source Names the kind of message and the user or terminal, as in `refused: tty01`.
   */
  writeRationed(source: string, message: string): void {
    if (this.ration.allow(source)) this.write(message);
    else if (this.overflowNotes.allow(source)) {
      this.write(`${source} has more, which go unlogged for a minute.`);
    }
  }

  /** Returns every message that the log still holds, oldest first. */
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

  /** The number of messages written so far, including those that have been overwritten. */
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
      LOG_FORMAT.mark(words, LOG_FORMAT.current);
    }
    MESSAGE.time.set(words, offset, time);
    MESSAGE.text.set(words, offset, text);
    // When the count would overflow its word, it is reduced by a multiple of LOG_LIMIT. The next
    // message then still goes in the same place.
    const next = count + 1;
    PREAMBLE.count.set(words, 0, next < WORD_LIMIT ? next : LOG_LIMIT + (next % LOG_LIMIT));
  }

  private line(time: number, text: string): string {
    return `${formatTime(this.clock, time)}  ${text}`;
  }
}

/**
 * Shortens a text to fit in a message. The cut leaves six bytes spare: three for the dots, and
 * three for the replacement character that appears if the cut falls inside a character.
 */
const shortened = (text: string): string =>
  byteLength(text) <= TEXT_LIMIT
    ? text
    : `${decodeText(encodeText(text).subarray(0, TEXT_LIMIT - 6))}...`;

/** Does the work, and returns the message of the refusal that it threw, if it threw one. */
function damageFrom(work: () => void): string | undefined {
  try {
    work();
    return undefined;
  } catch (error) {
    if (!isRefusal(error)) throw error;
    return error.message;
  }
}
