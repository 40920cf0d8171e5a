// One line being typed: its prompt, its characters, and their echo.
//
// The editor remembers how many columns each character took on the screen, since a tab's width
// depends on where it fell. A secret line is edited the same way but takes none.

import { counted } from "../emu/phrases.js";
import { Refusal } from "../emu/refusal.js";
import { byteLength } from "../emu/words.js";
import { type Carriage, isCombining } from "./carriage.js";
import type { Key } from "./keys.js";

/** The longest typed line, in bytes, without its ending. */
export const LINE_LIMIT = 4096;

export interface ReadOptions {
  readonly prompt: string;
  /** For passwords: nothing is echoed, and `#` and `@` are ordinary characters. */
  readonly secret: boolean;
}

export interface Modes {
  /** Multics's erase and kill: `#` erases a character and `@` the line, unless after `\`. */
  erkl: boolean;
}

interface Cell {
  readonly character: string;
  columns: number;
}

const sizeOf = (character: string): number => (character <= "~" ? 1 : byteLength(character));

export class LineEditor {
  /** Enter has been pressed. */
  finished = false;
  private readonly cells: Cell[] = [];
  private bytes = 0;
  /** Characters typed past the limit. They are counted, but neither kept nor echoed. */
  private excess = 0;
  private afterBackslash = false;

  constructor(
    private readonly carriage: Carriage,
    private readonly options: ReadOptions,
  ) {}

  /** Prints the prompt and whatever has been typed. */
  draw(): void {
    this.carriage.print(this.options.prompt);
    for (const cell of this.cells) cell.columns = this.echo(cell.character);
  }

  press(key: Key, modes: Modes): void {
    if (key.kind === "character") this.type(key.character, modes);
    else if (key.kind === "erase") this.erase();
    else if (key.kind === "kill") this.kill();
    else this.finish();
    this.afterBackslash = key.kind === "character" && key.character === "\\";
  }

  /** The finished line. Part of a command may do harm, so one that is too long is refused whole. */
  text(): string {
    if (this.excess > 0) {
      const limit = counted(LINE_LIMIT, "byte");
      throw new Refusal(
        "limit_reached",
        `The line was longer than ${limit}, so all of it was discarded. Type it in shorter lines`,
      );
    }
    return this.cells.map((cell) => cell.character).join("");
  }

  private type(character: string, modes: Modes): void {
    const edits = modes.erkl && !this.options.secret && (character === "#" || character === "@");
    if (!edits) this.append(character);
    else if (this.afterBackslash) {
      this.erase();
      this.append(character);
    } else if (character === "#") this.erase();
    else this.kill();
  }

  private append(character: string): void {
    const size = sizeOf(character);
    if (this.excess > 0 || this.bytes + size > LINE_LIMIT) {
      this.excess++;
      return;
    }
    this.bytes += size;
    this.cells.push({ character, columns: this.echo(character) });
  }

  /** Accents go with their letter, since the screen cannot rub out one without the other. */
  private erase(): void {
    if (this.excess > 0) {
      this.excess--;
      return;
    }
    for (let cell = this.cells.pop(); cell !== undefined; cell = this.cells.pop()) {
      this.bytes -= sizeOf(cell.character);
      this.carriage.rubOut(cell.columns);
      if (!isCombining(cell.character)) return;
    }
  }

  private kill(): void {
    this.excess = 0;
    while (this.cells.length > 0) this.erase();
  }

  private finish(): void {
    this.carriage.print("\n");
    this.finished = true;
  }

  /** Returns the columns taken. */
  private echo(character: string): number {
    const start = this.carriage.column;
    if (!this.options.secret) this.carriage.print(character);
    return this.carriage.column - start;
  }
}
