// The operator's paper: the log, with his requests and their answers among it, as on a typewriter.

import { printable } from "../../base/phrases.js";
import type { Style } from "./styles.js";
import { type Row, span, wrapped } from "./text.js";

/** Enough for the answer to `who` on a full system, and as much again. */
const LINES_KEPT = 4096;

interface LogLine {
  /** The time of day, for a message of the log. */
  readonly time: string;
  readonly text: string;
  readonly style: Style;
}

const LOG_MESSAGE = /^\S+ (\S+) \S+ {2}(.*)$/s;
/** A line that is broken goes on beneath the text of the log's messages. */
const INDENT = " ".repeat(" 00:00:00 ".length);
const ALARMING = /^(notice|refused|bug|disk)\b/;

function rowsOf({ time, text, style }: LogLine, width: number): Row[] {
  const margin = time === "" ? " " : ` ${time} `;
  const [first = "", ...rest] = wrapped(text, width - margin.length, width - INDENT.length);
  return [
    [span(margin, "faint"), span(first, style)],
    ...rest.map((part) => [span(INDENT + part, style)]),
  ];
}

export class OperatorLog {
  /** How many of the latest lines have been scrolled out of sight. */
  linesBack = 0;
  private readonly lines: LogLine[] = [];

  /** A line of the log, which begins with its date, time and zone. */
  addMessage(line: string): void {
    const [, time = "", text = line] = LOG_MESSAGE.exec(line) ?? [];
    this.print(text, ALARMING.test(text) ? "alarm" : "plain", time);
  }

  print(text: string, style: Style = "plain", time = ""): void {
    this.lines.push({ time, text: printable(text), style });
    if (this.lines.length > LINES_KEPT) this.lines.shift();
    if (this.linesBack > 0) this.scrollBack(1);
  }

  scrollBack(lines: number): void {
    this.linesBack = Math.max(0, Math.min(this.linesBack + lines, this.lines.length - 1));
  }

  /** Scrolls by a panelful at most, so that no line is passed over however the lines are broken. */
  scrollPage(pagesBack: 1 | -1, width: number, height: number): void {
    const end = this.lines.length - this.linesBack;
    const passing = pagesBack > 0 ? this.lines.slice(0, end).reverse() : this.lines.slice(end);
    let room = height;
    const fitting = passing.findIndex((line) => {
      room -= rowsOf(line, width).length;
      return room < 0;
    });
    if (fitting >= 0) this.scrollBack(pagesBack * Math.max(1, fitting));
    else if (pagesBack < 0) this.linesBack = 0;
  }

  /** The last rows before the place that it has been scrolled to. */
  rows(width: number, height: number): Row[] {
    const end = this.lines.length - this.linesBack;
    const rows = this.lines
      .slice(Math.max(0, end - height), end)
      .flatMap((line) => rowsOf(line, width));
    return rows.slice(Math.max(0, rows.length - height));
  }
}
