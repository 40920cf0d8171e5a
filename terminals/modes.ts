// The settings of one terminal. The user chooses some with the `set_tty` command, and the client
// reports the size of its screen.

import type { ScreenSize } from "./connection.js";
import { NARROWEST_SCREEN, WIDEST_SCREEN } from "./gates.js";
import { DEFAULT_SCREEN } from "./line-view.js";

export class Modes {
  /**
   * Whether Multics's erase and kill characters are on. If they are, `#` erases a character and `@`
   * erases the line, unless a `\` comes just before.
   */
  erkl = false;
  /** The width that the user has set, or 0 for none. A new width from the client cancels it. */
  lineLength = 0;
  private reported: ScreenSize = { columns: 0, rows: 0 };

  /** The screen's size, or undefined if the width is unknown or too narrow for editing. */
  get screen(): ScreenSize | undefined {
    const columns = this.lineLength || this.reported.columns;
    if (columns < NARROWEST_SCREEN) return undefined;
    return { columns, rows: this.reported.rows || DEFAULT_SCREEN.rows };
  }

  /** Records the screen size that the client has reported. */
  report({ columns, rows }: ScreenSize): void {
    const width = Math.min(columns, WIDEST_SCREEN);
    if (width !== this.reported.columns) this.lineLength = 0;
    this.reported = { columns: width, rows };
  }

  /** Clears the user's settings. The size that the client reported is kept. */
  reset(): void {
    this.erkl = false;
    this.lineLength = 0;
  }
}
