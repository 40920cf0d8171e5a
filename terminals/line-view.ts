// Draws the line that is being typed. A `LineView` remembers what the screen shows, and sends the
// output that makes the screen match the text.
//
// A view starts in plain echo, which suits even a printing terminal: characters are echoed, and
// erased with backspaces. The view switches to escape sequences, which move the cursor, only when
// an edit needs them.
//
// A "place" is a position on the screen as one number: row * width + column, where row 0 is the
// prompt's row. Terminals disagree on where the cursor is after a character is printed in the last
// column, so a view that uses escape sequences never leaves the cursor there. If the screen's width
// is unknown, the view assumes one and breaks the rows itself, which also works on any wider
// screen.

import { widthOf } from "../base/character-width.js";
import { type Carriage, isCombining, TAB_STOP } from "./carriage.js";
import type { ScreenSize } from "./connection.js";

/** The size that is assumed for a screen whose client has not reported one. */
export const DEFAULT_SCREEN: ScreenSize = { columns: 80, rows: 24 };

/** The Control Sequence Introducer, which starts each escape sequence that the view sends. */
const CSI = "\x1b[";
const ERASE_BELOW = `${CSI}J`;
const CLEAR_SCREEN = `${CSI}H${CSI}2J`;

/**
 * One character on the screen. It covers the places from `start` up to, but not including, `end`.
 */
interface Cell {
  readonly character: string;
  /**
   * The place where the previous cell ends. `start` is one place later if a wide character does not
   * fit at the end of a row.
   */
  readonly from: number;
  readonly start: number;
  readonly end: number;
}

/**
 * Returns the cell for a character that is printed at the place `from`. As on a real terminal, a
 * tab stops at the last column, and a wide character is never split between rows.
 */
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
  /** The place where the typed text begins, just after the prompt. */
  private origin = 0;
  private cursor = 0;
  private usesEscapes = false;
  /** The first row that is visible. It is above 0 only when the line is taller than the screen. */
  private top = 0;

  /** Prints the prompt. `size` is undefined if the screen's size is unknown. */
  constructor(
    private readonly carriage: Carriage,
    private readonly prompt: string,
    private size: ScreenSize | undefined,
  ) {
    this.begin();
  }

  /**
   * Echoes a character typed at the end of the line, in constant time. Returns false if a simple
   * echo is not enough, and `show` must be called instead.
   */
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

  /**
   * Erases `length` UTF-16 units from the end of the line with backspaces. Returns false if `show`
   * must be called instead, as at the edge of a row.
   */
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

  /** Makes the screen show the text `before` and `after`, with the cursor between the two. */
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
    // Drawing below the bottom row scrolls the screen, so the first visible row moves down.
    const top = Math.max(this.top, row - rows + 1);
    this.paint(cells.filter((cell) => cell.end < (top + rows) * this.width));
    this.top = top;
    this.moveTo(Math.min(cursor, this.end));
  }

  /** Clears the screen. The next `show` draws the line at the top, starting from its row `top`. */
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
   * Records a new screen size. Terminals disagree on what a new width does to wrapped rows, so a
   * long line is started again on a new row. Returns true in that case, and the text must then be
   * echoed again.
   */
  resize(size: ScreenSize | undefined): boolean {
    const long = this.end >= Math.min(this.screen.columns, (size ?? DEFAULT_SCREEN).columns);
    if (long) this.leave();
    this.size = size;
    if (long) this.beginAgain();
    return long;
  }

  /** Moves the cursor to the end of the line, so that other output can follow. */
  leave(): void {
    if (this.usesEscapes) this.moveTo(this.end);
  }

  /** Prints the prompt on a new line, and forgets what was shown before. */
  beginAgain(): void {
    this.carriage.freshLine();
    this.begin();
  }

  /**
   * Moves to a new row after the line, unless the line has already done so by filling its last row.
   */
  finish(): void {
    this.leave();
    if (!this.usesEscapes || !this.atMargin(this.end)) this.carriage.print("\n");
  }

  private get screen(): ScreenSize {
    return this.size ?? DEFAULT_SCREEN;
  }

  /**
   * The width used for layout. In plain echo, a screen of unknown width counts as infinitely wide.
   */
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

  /** Returns whether a place is the start of a row other than the first. */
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
    // A screen of unknown width may have wrapped a long echo anywhere, so start the line again.
    if (this.size === undefined && this.end >= DEFAULT_SCREEN.columns) this.beginAgain();
    this.usesEscapes = true;
    this.leaveMargin();
    this.top = Math.max(0, this.rowOf(this.end) - this.screen.rows + 1);
  }

  /** Moves the real cursor to the next row, if the last character printed has filled a row. */
  private leaveMargin(): void {
    if (this.atMargin(this.cursor)) this.send(this.rowBreak(true), this.cursor);
  }

  /**
   * Returns the output that moves from a full row to the next row. A screen of known width wraps by
   * itself when it prints another character, so it needs a space only if no text follows (`last`).
   */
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

  /**
   * Draws the given cells, starting at the first letter that differs from what is on the screen.
   */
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

  /**
   * Returns the output that draws cells from the cursor on. An accent with no letter is left out.
   */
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
    // The sequences that end in A, B, C and D move the cursor up, down, right and left.
    const motion = (count: number, back: string, forth: string): string =>
      count === 0 ? "" : `${CSI}${Math.abs(count)}${count < 0 ? back : forth}`;
    this.send(motion(rows, "A", "B") + (columns === -1 ? "\b" : motion(columns, "D", "C")), place);
  }

  private send(output: string, place: number): void {
    this.carriage.printRaw(output, place % this.width);
    this.cursor = place;
  }
}
