// Lays out the output of PRINT as the Minimal BASIC standard (ECMA-55) requires. A printed line has
// five zones of equal width, and a comma in PRINT moves to the next zone.
//
// The printer writes nothing itself. Each method returns the text to write, and updates the column.

import { printable } from "../../base/phrases.js";

/** How many significant digits are printed. The standard calls this the significance width. */
const DIGITS = 8;
/** The width of a zone: enough for the longest number, such as -1.2345678E+38, and its blanks. */
const ZONE = 16;
const MARGIN = 5 * ZONE;

/**
 * Returns a number as text, without blanks around it. An exponent is used only if the number would
 * otherwise need more than `DIGITS` digits.
 */
export function numeral(value: number): string {
  if (value < 0) return `-${numeral(-value)}`;
  const [significand = "", exponent = ""] = value.toExponential(DIGITS - 1).split("e");
  const digits = significand.replace(".", "").replace(/0+$/, "");
  const whole = Number(exponent) + 1;
  if (whole > DIGITS || digits.length - whole > DIGITS)
    return `${digits.slice(0, 1)}.${digits.slice(1)}E${exponent}`;
  if (whole >= digits.length) return digits.padEnd(whole, "0");
  if (whole <= 0) return `.${"0".repeat(-whole)}${digits}`;
  return `${digits.slice(0, whole)}.${digits.slice(whole)}`;
}

export class Printer {
  /** How many characters have been printed on the current line. */
  private column = 0;

  number(value: number): string {
    return this.string(`${value < 0 ? "" : " "}${numeral(value)} `);
  }

  /**
   * Returns a string, wrapped at the margin. Control characters are made harmless, because the
   * program may have been written by another user.
   */
  string(text: string): string {
    const characters = [...printable(text.replaceAll("\t", " "))];
    let output = this.column + characters.length > MARGIN ? this.freshLine() : "";
    while (characters.length > MARGIN) output += `${characters.splice(0, MARGIN).join("")}\n`;
    this.column += characters.length;
    return output + characters.join("");
  }

  /** Moves to the start of the next zone, or to a new line after the last zone. */
  zone(): string {
    const next = (Math.floor(this.column / ZONE) + 1) * ZONE;
    return next < MARGIN ? this.moveTo(next) : this.newline();
  }

  /** Moves to a position, counted from 1. Starts a new line if the position is already passed. */
  tab(position: number): string {
    const column = ((position % MARGIN) + MARGIN - 1) % MARGIN;
    return (this.column > column ? this.newline() : "") + this.moveTo(column);
  }

  newline(): string {
    this.column = 0;
    return "\n";
  }

  /** Starts a new line, unless the current line is still empty. */
  freshLine(): string {
    return this.column === 0 ? "" : this.newline();
  }

  private moveTo(column: number): string {
    const blanks = " ".repeat(column - this.column);
    this.column = column;
    return blanks;
  }
}
