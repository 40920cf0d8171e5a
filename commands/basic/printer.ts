// The layout of PRINT, by ECMA-55. Each method gives the text to write, and keeps count of the column.

import { printable } from "../../base/phrases.js";

/** The standard's significance width. */
const DIGITS = 8;
/** The least in which the longest number, as -1.2345678E+38, and its blanks fit. */
const ZONE = 16;
const MARGIN = 5 * ZONE;

/** A number without its blanks. It is scaled only if that shows more of its digits. */
export function numeral(value: number): string {
  if (value < 0) return `-${numeral(-value)}`;
  const [significand = "", exrad = ""] = value.toExponential(DIGITS - 1).split("e");
  const digits = significand.replace(".", "").replace(/0+$/, "");
  const whole = Number(exrad) + 1;
  if (whole > DIGITS || digits.length - whole > DIGITS)
    return `${digits.slice(0, 1)}.${digits.slice(1)}E${exrad}`;
  if (whole >= digits.length) return digits.padEnd(whole, "0");
  if (whole <= 0) return `.${"0".repeat(-whole)}${digits}`;
  return `${digits.slice(0, whole)}.${digits.slice(whole)}`;
}

export class Printer {
  /** The characters on the line so far. */
  private column = 0;

  number(value: number): string {
    return this.string(`${value < 0 ? "" : " "}${numeral(value)} `);
  }

  /** The program may be someone else's, so no control code of his reaches the terminal. */
  string(text: string): string {
    const characters = [...printable(text.replaceAll("\t", " "))];
    let output = this.column + characters.length > MARGIN ? this.freshLine() : "";
    while (characters.length > MARGIN) output += `${characters.splice(0, MARGIN).join("")}\n`;
    this.column += characters.length;
    return output + characters.join("");
  }

  zone(): string {
    const next = (Math.floor(this.column / ZONE) + 1) * ZONE;
    return next < MARGIN ? this.moveTo(next) : this.newline();
  }

  /** Positions count from 1. */
  tab(position: number): string {
    const column = ((position % MARGIN) + MARGIN - 1) % MARGIN;
    return (this.column > column ? this.newline() : "") + this.moveTo(column);
  }

  newline(): string {
    this.column = 0;
    return "\n";
  }

  freshLine(): string {
    return this.column === 0 ? "" : this.newline();
  }

  private moveTo(column: number): string {
    const blanks = " ".repeat(column - this.column);
    this.column = column;
    return blanks;
  }
}
