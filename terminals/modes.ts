// What is set for a terminal, by its user and by its screen.

import type { ScreenSize } from "./connection.js";
import { NARROWEST_SCREEN, WIDEST_SCREEN } from "./gates.js";
import { DEFAULT_SCREEN } from "./line-view.js";

export class Modes {
  /** Multics's erase and kill: `#` erases a character and `@` the line, unless after `\`. */
  erkl = false;
  /** The width that the user has set, or 0. It stands until the screen tells a new one. */
  lineLength = 0;
  private reported: ScreenSize = { columns: 0, rows: 0 };

  /** Undefined if nobody has told the width. */
  get screen(): ScreenSize | undefined {
    const columns = this.lineLength || this.reported.columns;
    if (columns < NARROWEST_SCREEN) return undefined;
    return { columns, rows: this.reported.rows || DEFAULT_SCREEN.rows };
  }

  report({ columns, rows }: ScreenSize): void {
    const width = Math.min(columns, WIDEST_SCREEN);
    if (width !== this.reported.columns) this.lineLength = 0;
    this.reported = { columns: width, rows };
  }

  /** What the screen has told remains true. */
  reset(): void {
    this.erkl = false;
    this.lineLength = 0;
  }
}
