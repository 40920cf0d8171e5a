// The picture of a line being typed, and the output that keeps the screen equal to it.
//
// A view begins as a printing terminal would have it: characters are echoed, and rubbed out with
// backspaces. Only when an edit needs more does it begin to steer the cursor by escape sequences.
//
// A place is a row times the width, plus a column, counted from where the prompt's row begins.
// After the last column, terminals differ on where the cursor is; so a steered view never leaves it
// there. If the width is only a guess, it breaks the rows itself, which suits any wider screen too.

import { widthOf } from "../base/character-width.js";
import { type Carriage, isCombining, TAB_STOP } from "./carriage.js";
import type { ScreenSize } from "./connection.js";

/** What is assumed of a screen that has not told its size. */
export const DEFAULT_SCREEN: ScreenSize = { columns: 80, rows: 24 };

const CSI = "\x1b[";
const ERASE_BELOW = `${CSI}J`;
const CLEAR_SCREEN = `${CSI}H${CSI}2J`;

interface Cell {
  readonly character: string;
  /** Where the cell before it ends. A wide character that does not fit starts one place later. */
  readonly from: number;
  readonly start: number;
  readonly end: number;
}

/** As terminals do it: a tab stops at the last column, and a wide character is never split. */
function cellAt(from: number, character: string, width: number): Cell {
  const column = from % width;
  if (character === "\t") {
    const room = from > 0 && column === 0 ? 0 : width - 1 - column;
    const end = from + Math.min(TAB_STOP - (column % TAB_STOP), room);
    return { character, from, start: from, end };
  }
  const columns = widthOf(character);
  const start = column + columns > width ? from + 1 : from;
  return { character, from, start, end: start + columns };
}

export class LineView {
  private cells: Cell[] = [];
  private origin = 0;
  private cursor = 0;
  private usesEscapes = false;
  /** A line taller than the screen is shown from this row, for as many rows as fit. */
  private top = 0;

  /** Prints the prompt. The size is undefined if it is not known. */
  constructor(
    private readonly carriage: Carriage,
    private readonly prompt: string,
    private size: ScreenSize | undefined,
  ) {
    this.begin();
  }

  /** Echoes a character typed at the end, in constant time. False if that takes `show`. */
  append(character: string): boolean {
    const cell = cellAt(this.end, character, this.width);
    if (!this.usesEscapes) this.carriage.print(character);
    else if (this.cursor !== this.end || isCombining(character)) return false;
    else if (this.rowOf(cell.end) >= this.top + this.screen.rows) return false;
    else this.send(this.drawing([cell]), cell.end);
    this.cells.push(cell);
    this.cursor = cell.end;
    return true;
  }

  /** Rubs out so many UTF-16 units at the end. False if that takes `show`, as at a row's edge. */
  rubOut(length: number): boolean {
    if (this.usesEscapes) return false;
    for (let left = length, cell = this.cells.at(-1); left > 0 && cell; cell = this.cells.at(-1)) {
      if (this.rowOf(Math.max(cell.from - 1, 0)) !== this.rowOf(cell.end)) return false;
      this.carriage.printRaw("\b \b".repeat(cell.end - cell.start), cell.start);
      this.cursor = cell.start;
      this.cells.pop();
      left -= cell.character.length;
    }
    return true;
  }

  /** Makes the screen show this text, with the cursor between its two parts. */
  show(before: string, after: string): void {
    if (!this.usesEscapes && after === "" && before === this.text) return;
    if (!this.usesEscapes) this.startUsingEscapes();
    const cells = this.layOut(before + after);
    const next = cells.slice([...before].length).find((cell) => !isCombining(cell.character));
    const cursor = next?.start ?? cells.at(-1)?.end ?? this.origin;
    const { rows } = this.screen;
    const row = this.rowOf(cursor);
    if (row < this.top || (row >= this.top + rows && after !== "")) {
      this.clear(Math.max(0, row - (rows >> 1)));
      if (this.top === 0) {
        this.show(before, after);
        return;
      }
    }
    // Drawing on past the bottom scrolls the screen.
    const top = Math.max(this.top, row - rows + 1);
    this.paint(cells.filter((cell) => cell.end < (top + rows) * this.width));
    this.top = top;
    this.moveTo(Math.min(cursor, this.end));
  }

  /** Clears the screen. The next `show` draws the line, from row `top`, at the head of it. */
  clear(top = 0): void {
    this.carriage.printRaw(CLEAR_SCREEN, 0);
    if (top === 0) this.begin();
    this.usesEscapes = true;
    this.cells = [];
    this.top = top;
    if (top === 0) this.leaveMargin();
    else this.cursor = top * this.width;
  }

  /**
   * Terminals differ on what a new width does to wrapped rows, so a long line is begun again. True
   * if it was, and must be echoed anew.
   */
  resize(size: ScreenSize | undefined): boolean {
    const long = this.end >= Math.min(this.screen.columns, (size ?? DEFAULT_SCREEN).columns);
    if (long) this.leave();
    this.size = size;
    if (long) this.beginAgain();
    return long;
  }

  /** Puts the carriage after the line, ready for other output. */
  leave(): void {
    if (this.usesEscapes) this.moveTo(this.end);
  }

  /** Prints the prompt on a fresh line, and forgets what was shown. */
  beginAgain(): void {
    this.carriage.freshLine();
    this.begin();
  }

  /** Ends the row, unless the line has just done so by filling it. */
  finish(): void {
    this.leave();
    if (!this.usesEscapes || !this.atMargin(this.end)) this.carriage.print("\n");
  }

  private get screen(): ScreenSize {
    return this.size ?? DEFAULT_SCREEN;
  }

  /** Plain echo makes no guess at the width. */
  private get width(): number {
    return this.size === undefined && !this.usesEscapes ? Infinity : this.screen.columns;
  }

  private get end(): number {
    return this.cells.at(-1)?.end ?? this.origin;
  }

  private get text(): string {
    return this.cells.map((cell) => cell.character).join("");
  }

  private rowOf(place: number): number {
    return Math.floor(place / this.width);
  }

  private atMargin(place: number): boolean {
    return place > 0 && place % this.width === 0;
  }

  private begin(): void {
    this.carriage.print(this.prompt);
    this.origin = this.carriage.column;
    this.cursor = this.origin;
    this.cells = [];
    this.usesEscapes = false;
    this.top = 0;
  }

  private startUsingEscapes(): void {
    // Where a screen of unknown width has wrapped the echo, nobody can say.
    if (this.size === undefined && this.end >= DEFAULT_SCREEN.columns) this.beginAgain();
    this.usesEscapes = true;
    this.leaveMargin();
    this.top = Math.max(0, this.rowOf(this.end) - this.screen.rows + 1);
  }

  private leaveMargin(): void {
    if (this.atMargin(this.cursor)) this.send(this.rowBreak(true), this.cursor);
  }

  /** A screen of known width wraps by itself, as soon as it is given something more to print. */
  private rowBreak(last: boolean): string {
    if (this.size === undefined) return "\r\n";
    return last ? " \r" : "";
  }

  private layOut(text: string): Cell[] {
    const cells: Cell[] = [];
    for (const character of text) {
      cells.push(cellAt(cells.at(-1)?.end ?? this.origin, character, this.width));
    }
    return cells;
  }

  /** Redraws from the first letter that differs. */
  private paint(cells: Cell[]): void {
    const old = this.cells;
    const oldEnd = this.end;
    let same = 0;
    while (same < cells.length && cells[same]?.character === old[same]?.character) same++;
    if (same === cells.length && same === old.length) return;
    const isAccent = (cell: Cell | undefined): boolean => !!cell && isCombining(cell.character);
    while (same > 0 && (isAccent(cells[same]) || isAccent(old[same]))) same--;
    this.cells = cells;
    const first = this.top * this.width;
    const changed = cells.slice(same).filter((cell) => cell.start >= first);
    this.moveTo(Math.max(first, changed[0]?.from ?? this.end));
    this.send(this.drawing(changed) + (oldEnd > this.end ? ERASE_BELOW : ""), this.end);
  }

  /** What to print for some cells, from the cursor on. An accent with no letter is left out. */
  private drawing(cells: readonly Cell[]): string {
    let output = "";
    let place = this.cursor;
    let hasLetter = false;
    const advance = (text: string, end: number): void => {
      if (place > this.cursor && this.atMargin(place)) output += this.rowBreak(false);
      output += text;
      place = end;
    };
    for (const { character, start, end } of cells) {
      if (start > place) advance(" ", start);
      if (end > start) advance(character === "\t" ? " ".repeat(end - start) : character, end);
      else if (hasLetter && character !== "\t") output += character;
      if (!isCombining(character)) hasLetter = character !== "\t";
    }
    return place > this.cursor && this.atMargin(place) ? output + this.rowBreak(true) : output;
  }

  private moveTo(place: number): void {
    const rows = this.rowOf(place) - this.rowOf(this.cursor);
    const columns = (place % this.width) - (this.cursor % this.width);
    const motion = (count: number, back: string, forth: string): string =>
      count === 0 ? "" : `${CSI}${Math.abs(count)}${count < 0 ? back : forth}`;
    this.send(motion(rows, "A", "B") + (columns === -1 ? "\b" : motion(columns, "D", "C")), place);
  }

  private send(output: string, place: number): void {
    this.carriage.printRaw(output, place % this.width);
    this.cursor = place;
  }
}
