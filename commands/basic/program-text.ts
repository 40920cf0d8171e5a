// Holds the program in a Basic workspace. The lines are kept as the user typed them, sorted by line
// number. The whole program is always small enough to be saved in one segment.

import { grouped } from "../../base/phrases.js";
import { Refusal } from "../../base/refusal.js";
import { byteLength } from "../../base/utf8.js";
import type { Work } from "../../base/work.js";
import { SEGMENT_CHARACTERS } from "../../emu/words.js";
import { LINE_LIMIT, lineProblem, TOO_MANY_LINES } from "./lines.js";
import type { Line, SourceLine } from "./syntax.js";

/** The lines numbered from `first` to `last`, inclusive. */
export interface Range {
  readonly first: number;
  readonly last: number;
}

interface TypedLine {
  readonly number: number;
  /** The whole line, including its number and its newline. */
  readonly text: string;
  readonly bytes: number;
}

const isWithin = ({ number }: TypedLine, { first, last }: Range): boolean =>
  number >= first && number <= last;

export class ProgramText {
  private lines: TypedLine[] = [];
  bytes = 0;

  /** Builds a program from sorted source lines. `rewrite` returns each line's number and text. */
  static *of<Source extends SourceLine>(
    lines: readonly Source[],
    rewrite: (line: Source) => [number: number, statement: string],
  ): Work<ProgramText> {
    const program = new ProgramText();
    for (const line of lines) yield void program.enter(...rewrite(line));
    return program;
  }

  /** Returns a parsed program with new line numbers, and with every jump changed to match. */
  static resequenced(
    source: string,
    lines: readonly Line[],
    first: number,
    step: number,
  ): Work<ProgramText> {
    const numbers = new Map(lines.map(({ number }, index) => [number, first + index * step]));
    const newNumber = (number: number): number => numbers.get(number) ?? number;
    return ProgramText.of(lines, ({ number, start, end, references }) => {
      let [text, copied] = ["", start];
      for (const reference of references) {
        text += source.slice(copied, reference.start) + newNumber(reference.target);
        copied = reference.end;
      }
      return [newNumber(number), text + source.slice(copied, end)];
    });
  }

  text(range?: Range): string {
    const lines = this.lines.filter((line) => range === undefined || isWithin(line, range));
    return lines.map(({ text }) => text).join("");
  }

  /** Adds a line, or replaces the line with the same number. Refuses if a limit would be passed. */
  enter(number: number, statement: string): void {
    const { lines } = this;
    const text = `${number}${statement}\n`;
    const line = { number, text, bytes: byteLength(text) };
    const index = lines.findLastIndex((one) => one.number < number) + 1;
    const old = lines[index]?.number === number ? lines[index] : undefined;
    const bytes = this.bytes + line.bytes - (old?.bytes ?? 0);
    let problem = lineProblem(number, statement.length);
    if (old === undefined && lines.length === LINE_LIMIT) problem ??= TOO_MANY_LINES;
    if (bytes > SEGMENT_CHARACTERS)
      problem ??= `A program has at most ${grouped(SEGMENT_CHARACTERS)} characters`;
    if (problem !== undefined) throw new Refusal("limit_reached", problem);
    lines.splice(index, old === undefined ? 0 : 1, line);
    this.bytes = bytes;
  }

  delete(range: Range): void {
    this.lines = this.lines.filter((line) => !isWithin(line, range));
    this.bytes = this.lines.reduce((sum, { bytes }) => sum + bytes, 0);
  }
}
