// The screen of a built-in terminal: bytes go in, and rows of plain text come out.
//
// A terminal emulator follows the line editor's cursor motions. Whatever else a program prints can
// change only the characters on this glass: no attribute is read back, and no query is answered.

import type { IUnicodeVersionProvider, Terminal } from "@xterm/headless";
import { widthOf } from "../../base/character-width.js";
import type { ScreenSize } from "../connection.js";
import type { Point } from "./text.js";

/** It is passed in, so that the package is loaded only when the console is shown. */
export type TerminalEmulator = typeof Terminal;

const SCROLLBACK_ROWS = 1000;

/** The last letters of the control sequences that move the cursor and erase. */
const OBEYED = "ABCDGHJK";

/** The line editor and the glass must agree on the width of every character. */
const WIDTHS: IUnicodeVersionProvider = {
  version: "carriage",
  wcwidth: (code) => widthOf(String.fromCodePoint(code)) as 0 | 1 | 2,
  // The emulator wants the width doubled, plus 1 if the character joins the one before it.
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
    // Some of the others repeat an action, and with a large count would hold up the whole host.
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

  /** Its row is counted from the top of what is in sight, and may be below that. */
  get cursor(): Point {
    const { cursorX, cursorY } = this.terminal.buffer.active;
    return { column: cursorX, row: cursorY + this.rowsBack };
  }

  /** How far it has been scrolled back. */
  get rowsBack(): number {
    const { baseY, viewportY } = this.terminal.buffer.active;
    return baseY - viewportY;
  }

  /** Whether any rows have scrolled off the top, which paging back would show. */
  get hasRowsAbove(): boolean {
    return this.terminal.buffer.active.viewportY > 0;
  }

  /** The bytes take effect a little later, and then `shown` is called. */
  write(bytes: Uint8Array, shown: () => void): void {
    this.terminal.write(bytes, shown);
  }

  /** True if that is a change. The emulator has a least size of its own. */
  resize({ columns, rows }: ScreenSize): boolean {
    const before = this.size;
    this.terminal.resize(Math.max(1, columns), Math.max(1, rows));
    return this.size.columns !== before.columns || this.size.rows !== before.rows;
  }

  scrollBack(rows: number): void {
    this.terminal.scrollLines(-rows);
  }

  rows(): string[] {
    const { active } = this.terminal.buffer;
    return Array.from(
      { length: this.terminal.rows },
      (_, row) => active.getLine(active.viewportY + row)?.translateToString(true) ?? "",
    );
  }
}
