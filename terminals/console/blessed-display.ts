// Frames on the host's terminal, by way of blessed, which knows its codes and sends only what differs.
//
// Characters go straight into blessed's cells, and never through a widget's content. So there is
// no place where a tag or an escape code could be read as one.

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

/** What blessed has and its published types leave out. */
interface Cells {
  /** What is to be shown, and what has been. */
  lines: (Cell[] & { dirty?: boolean })[];
  olines: Cell[][];
  tput: { brokenACS: boolean };
}

/** In a cell's attributes, the flags lie above the colours of its character and its ground. */
const DEFAULT_COLOUR = 0x1ff;
const BOLD = 1;
const INVERSE = 8;

function attributesOf({ colour, bold, inverse }: Look, coloured: boolean): number {
  const flags = (bold ? BOLD : 0) | (inverse ? INVERSE : 0);
  return (
    (flags << 18) | (((coloured ? colour : undefined) ?? DEFAULT_COLOUR) << 9) | DEFAULT_COLOUR
  );
}

/** An accent joins its letter, a wide character has an empty cell after it, and a control code goes. */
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
  /** Called when a frame must be shown even if it is the same as the last. */
  onLost: (() => void) | undefined;
  private readonly screen: Blessed.Widgets.Screen;
  private readonly cells: Cells;
  private skipped = false;

  constructor(
    blessed: typeof Blessed,
    private readonly output: WriteStream,
    private readonly coloured: boolean,
  ) {
    // blessed misreads terminfo's extended capabilities, and all of an entry that has long numbers,
    // as those for 256 colours do. The few codes that are needed are xterm's on every terminal in use.
    // Its input is a dummy, since a built-in terminal needs the keyboard's own bytes.
    const options = { input: new PassThrough(), output, terminal: "xterm", extended: false };
    this.screen = blessed.screen({ program: blessed.program(options), forceUnicode: true });
    this.cells = this.screen as unknown as Cells;
    // The VT100's line-drawing set has no good likeness of a block, so Unicode is used throughout.
    this.cells.tput.brokenACS = true;
    this.screen.on("resize", this.reportLoss);
    output.on("drain", this.reportSkipped);
  }

  get size(): ScreenSize {
    return { columns: this.screen.cols, rows: this.screen.rows };
  }

  /** A terminal that has stopped reading misses frames, and must not hold up the system. */
  show({ rows, cursor }: Frame): void {
    this.skipped = this.output.writableNeedDrain;
    if (this.skipped) return;
    const { screen, cells } = this;
    for (const [index, row] of rows.entries()) {
      const line = cellsOf(row, this.coloured);
      cells.lines[index] = Object.assign(line, { dirty: true });
      // blessed counts a column for each cell that it skips, so such a row is sent whole.
      if (line.some(([, character]) => character === ""))
        cells.olines[index] = line.map(() => [0, "\0"]);
    }
    screen.program.hideCursor();
    screen.draw(0, rows.length - 1);
    if (cursor === undefined) return;
    screen.program.cup(cursor.row, cursor.column);
    screen.program.showCursor();
  }

  /** Clears a terminal that something else has written on. */
  clear(): void {
    this.screen.realloc();
    this.reportLoss();
  }

  /** Gives the terminal back as it was found. */
  close(): void {
    this.output.off("drain", this.reportSkipped);
    this.screen.destroy();
  }

  private readonly reportLoss = (): void => this.onLost?.();

  private readonly reportSkipped = (): void => {
    if (this.skipped) this.reportLoss();
  };
}
