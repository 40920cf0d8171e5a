// Small helpers for the wording of messages, shared by every layer.

/** As `1 unit` or `4,000 units`. */
export const counted = (count: number, noun: string, plural = `${noun}s`): string =>
  `${grouped(count)} ${count === 1 ? noun : plural}`;

export const grouped = (count: number): string => String(count).replace(/\B(?=(\d{3})+$)/g, ",");

/** Text from someone else, made safe to show: each control code becomes its octal escape. */
export const printable = (text: string): string =>
  text.replace(/\p{Cc}/gu, (code) => `\\${code.charCodeAt(0).toString(8).padStart(3, "0")}`);

/** Rows as lines, with each column as wide as its widest cell. */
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

/** The candidate that `word` most likely misspells, if any is near enough. Case is ignored. */
export function nearest(word: string, candidates: Iterable<string>): string | undefined {
  let best: string | undefined;
  let bestDistance = word.length > 5 ? 3 : 2;
  for (const candidate of candidates) {
    if (Math.abs(candidate.length - word.length) >= bestDistance) continue;
    const distance = editDistance(word.toLowerCase(), candidate.toLowerCase());
    if (distance < bestDistance && distance < word.length) {
      best = candidate;
      bestDistance = distance;
    }
  }
  return best;
}

/** The fewest insertions, deletions, changes and swaps of neighbours from one word to the other. */
function editDistance(from: string, to: string): number {
  const width = to.length + 1;
  const table = new Array<number>((from.length + 1) * width);
  const at = (row: number, column: number): number =>
    row === 0 || column === 0 ? row + column : (table[row * width + column] ?? 0);
  for (let row = 1; row <= from.length; row++) {
    for (let column = 1; column <= to.length; column++) {
      const change = at(row - 1, column - 1) + (from[row - 1] === to[column - 1] ? 0 : 1);
      let least = Math.min(change, at(row - 1, column) + 1, at(row, column - 1) + 1);
      const swapped = from[row - 1] === to[column - 2] && from[row - 2] === to[column - 1];
      if (swapped) least = Math.min(least, at(row - 2, column - 2) + 1);
      table[row * width + column] = least;
    }
  }
  return at(from.length, to.length);
}
