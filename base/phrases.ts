// Small functions that every layer uses to word its messages: counts, tables and spelling guesses.

import editDistance from "damerau-levenshtein";

/** Returns a count with its noun, such as `1 unit` or `4,000 units`. */
export const counted = (count: number, noun: string, plural = `${noun}s`): string =>
  `${grouped(count)} ${count === 1 ? noun : plural}`;

/** Returns a whole number with commas between its groups of three digits. */
export const grouped = (count: number): string => String(count).replace(/\B(?=(\d{3})+$)/g, ",");

/** Makes untrusted text safe to print, by replacing each control code with its octal escape. */
export const printable = (text: string): string =>
  text.replace(/\p{Cc}/gu, (code) => `\\${code.charCodeAt(0).toString(8).padStart(3, "0")}`);

/** Formats a table as lines of text. Each column is as wide as its widest cell. */
export function columns(rows: readonly (readonly string[])[]): string[] {
  const widths: number[] = [];
  for (const row of rows) {
    for (const [index, cell] of row.entries()) {
      widths[index] = Math.max(widths[index] ?? 0, cell.length);
    }
  }
  return rows.map((row) =>
    row
      .map((cell, index) => cell.padEnd(widths[index] ?? 0))
      .join("  ")
      .trimEnd(),
  );
}

/**
 * Returns the candidate that `word` most likely misspells, or undefined if none is close enough.
 * Case is ignored. A word may be one edit away from the candidate, or two if it has more than five
 * characters. An edit inserts, deletes or changes a character, or swaps two neighbours.
 */
export function nearest(word: string, candidates: Iterable<string>): string | undefined {
  let best: string | undefined;
  let bestDistance = word.length > 5 ? 3 : 2;
  for (const candidate of candidates) {
    if (Math.abs(candidate.length - word.length) >= bestDistance) continue;
    const distance = editDistance(word.toLowerCase(), candidate.toLowerCase()).steps;
    if (distance < bestDistance && distance < word.length) {
      best = candidate;
      bestDistance = distance;
    }
  }
  return best;
}
