// The screen of a built-in terminal. It takes the system's output as bytes, and returns rows of
// plain text.
//
// A terminal emulator (the library xterm.js) carries out the line editor's cursor movements.
// Nothing that a program prints can do more than change the characters on this screen: colours and
// other attributes are never read back, and queries to the terminal are never answered.

import type { IUnicodeVersionProvider, Terminal } from "@xterm/headless";
import { widthOf } from "../../base/character-width.js";
import type { ScreenSize } from "../connection.js";
import type { Point } from "./text.js";

/**
 * The class of the terminal emulator. It is passed in as an argument, so that its package is loaded
 * only when the console is shown.
 */
export type TerminalEmulator = typeof Terminal;

const SCROLLBACK_ROWS = 1000;

/**
 * The final letters of the control sequences that are obeyed: those that move the cursor or erase.
 */
const OBEYED = "ABCDGHJK";

/**
 * Gives the emulator this project's character widths. The line editor and the screen must agree on
 * the width of every character.
 */
const WIDTHS: IUnicodeVersionProvider = {
  version: "carriage",
  wcwidth: (code) => widthOf(String.fromCodePoint(code)) as 0 | 1 | 2,
  // The emulator expects twice the width, plus 1 if the character joins the one before it.
  charProperties(code, preceding) {
    const width = this.wcwidth(code);
    return width === 0 && preceding > 1 ? preceding | 1 : width << 1;
  },
};

export class EmulatedScreen {
  private readonly terminal: Terminal;

  constructor(TerminalEmulator: TerminalEmulator) {
    this.terminal = new TerminalEmulator({
      allowProposedApi: true,
      scrollback: SCROLLBACK_ROWS,
      logLevel: "off",
    });
    const { unicode, parser } = this.terminal;
    unicode.register(WIDTHS);
    unicode.activeVersion = WIDTHS.version;
    // Ignore the control sequences that are not in OBEYED. Some of them repeat an action, and a
    // large count would hold up the whole host process.
    for (let code = 0x40; code <= 0x7e; code++) {
      const final = String.fromCharCode(code);
      if (OBEYED.includes(final)) continue;
      parser.registerCsiHandler({ final }, () => true);
      parser.registerCsiHandler({ prefix: "?", final }, () => true);
    }
  }

  get size(): ScreenSize {
    return { columns: this.terminal.cols, rows: this.terminal.rows };
  }

  /**
   * The cursor's position, counted from the first visible row. After scrolling back, the cursor may
   * be below the last visible row.
   */
  get cursor(): Point {
    const { cursorX, cursorY } = this.terminal.buffer.active;
    return { column: cursorX, row: cursorY + this.rowsBack };
  }

  /** How many rows the screen has been scrolled back. */
  get rowsBack(): number {
    const { baseY, viewportY } = this.terminal.buffer.active;
    return baseY - viewportY;
  }

  /** Whether any rows have scrolled off the top, which paging back would show. */
  get hasRowsAbove(): boolean {
    return this.terminal.buffer.active.viewportY > 0;
  }

  /**
   * Writes output to the screen. The bytes take effect a little later, and then `shown` is called.
   */
  write(bytes: Uint8Array, shown: () => void): void {
    this.terminal.write(bytes, shown);
  }

  /**
   * Resizes the screen, and returns whether its size changed. The emulator enforces a minimum size.
   */
  resize({ columns, rows }: ScreenSize): boolean {
    const before = this.size;
    this.terminal.resize(Math.max(1, columns), Math.max(1, rows));
    return this.size.columns !== before.columns || this.size.rows !== before.rows;
  }

  scrollBack(rows: number): void {
    this.terminal.scrollLines(-rows);
  }

  /** Returns the text of the visible rows. */
  rows(): string[] {
    const { active } = this.terminal.buffer;
    return Array.from(
      { length: this.terminal.rows },
      (_, row) => active.getLine(active.viewportY + row)?.translateToString(true) ?? "",
    );
  }
}
