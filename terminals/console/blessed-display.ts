// Shows the console's frames on the host's terminal. It uses the library blessed, which knows the
// terminal's escape codes and sends only the parts of the screen that have changed.
//
// Characters are written straight into blessed's grid of cells, and never through a widget. A
// user's text can therefore never be interpreted as a blessed tag or as an escape code.

import { PassThrough } from "node:stream";
import type { WriteStream } from "node:tty";
import type Blessed from "blessed";
import { widthOf } from "../../base/character-width.js";
import type { ScreenSize } from "../connection.js";
import type { Display } from "./console.js";
import type { Frame } from "./frame.js";
import { type Look, STYLES } from "./styles.js";
import type { Row } from "./text.js";

type Cell = [attributes: number, character: string];

/** The fields of blessed's screen that this file needs and that blessed's published types omit. */
interface Cells {
  /** `lines` holds the cells to show next, and `olines` holds the cells already on the screen. */
  lines: (Cell[] & { dirty?: boolean })[];
  olines: Cell[][];
  tput: { brokenACS: boolean };
}

/**
 * A cell's attributes are one number. From the highest bits down, it holds the flags, the
 * character's colour (9 bits) and the background colour (9 bits).
 */
const DEFAULT_COLOUR = 0x1ff;
const BOLD = 1;
const INVERSE = 8;

function attributesOf({ colour, bold, inverse }: Look, coloured: boolean): number {
  const flags = (bold ? BOLD : 0) | (inverse ? INVERSE : 0);
  return (
    (flags << 18) | (((coloured ? colour : undefined) ?? DEFAULT_COLOUR) << 9) | DEFAULT_COLOUR
  );
}

/**
 * Converts a row to blessed's cells. An accent shares its letter's cell, a wide character is
 * followed by an empty cell, and a control code is dropped.
 */
function cellsOf(row: Row, coloured: boolean): Cell[] {
  const cells: Cell[] = [];
  for (const { text, style } of row) {
    const attributes = attributesOf(STYLES[style], coloured);
    for (const character of text) {
      const width = widthOf(character);
      const last = cells.at(-1);
      if (width > 0) cells.push([attributes, character]);
      else if (last !== undefined && /\p{M}/u.test(character)) last[1] += character;
      if (width > 1) cells.push([attributes, ""]);
    }
  }
  return cells;
}

export class BlessedDisplay implements Display {
  /**
   * Called when the screen is out of date, so the next frame must be shown even if it is unchanged.
   */
  onLost: (() => void) | undefined;
  private readonly screen: Blessed.Widgets.Screen;
  private readonly cells: Cells;
  private skipped = false;

  constructor(
    blessed: typeof Blessed,
    private readonly output: WriteStream,
    private readonly coloured: boolean,
  ) {
    // The terminal is always treated as an xterm. blessed misreads parts of terminfo, the host's
    // database of terminals: the extended capabilities, and any entry with long numbers, such as
    // those for 256 colours. Every terminal in use accepts the few xterm codes that are needed.
    // blessed gets a dummy input, because a built-in terminal needs the keyboard's bytes unchanged.
    const options = { input: new PassThrough(), output, terminal: "xterm", extended: false };
    this.screen = blessed.screen({ program: blessed.program(options), forceUnicode: true });
    this.cells = this.screen as unknown as Cells;
    // Make blessed draw with Unicode. The VT100's line-drawing characters have no good solid block.
    this.cells.tput.brokenACS = true;
    this.screen.on("resize", this.reportLoss);
    output.on("drain", this.reportSkipped);
  }

  get size(): ScreenSize {
    return { columns: this.screen.cols, rows: this.screen.rows };
  }

  /**
   * Shows a frame. The frame is skipped if the host's terminal has stopped reading, so that the
   * terminal cannot hold up the system.
   */
  show({ rows, cursor }: Frame): void {
    this.skipped = this.output.writableNeedDrain;
    if (this.skipped) return;
    const { screen, cells } = this;
    for (const [index, row] of rows.entries()) {
      const line = cellsOf(row, this.coloured);
      cells.lines[index] = Object.assign(line, { dirty: true });
      // blessed counts one column for each unchanged cell that it skips, which goes wrong around a
      // wide character. A row that has one is therefore marked as changed throughout.
      if (line.some(([, character]) => character === ""))
        cells.olines[index] = line.map(() => [0, "\0"]);
    }
    screen.program.hideCursor();
    screen.draw(0, rows.length - 1);
    if (cursor === undefined) return;
    screen.program.cup(cursor.row, cursor.column);
    screen.program.showCursor();
  }

  /**
   * Clears the terminal and asks for a new frame. Use this after other output has reached the
   * screen.
   */
  clear(): void {
    this.screen.realloc();
    this.reportLoss();
  }

  /** Restores the host's terminal to the state that it had before the console opened. */
  close(): void {
    this.output.off("drain", this.reportSkipped);
    this.screen.destroy();
  }

  private readonly reportLoss = (): void => this.onLost?.();

  private readonly reportSkipped = (): void => {
    if (this.skipped) this.reportLoss();
  };
}
