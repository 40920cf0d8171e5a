// The keywords of one master file language, with a way to guess which one a misspelt word means.
//
// A capitalised keyword applies to the whole file or sets a default. A lower-case keyword applies
// to the current entry. If a language has a keyword in only one of the two forms, the keyword may
// be typed in any case.

import { nearest } from "../../base/phrases.js";

/**
 * The fewest letters that count as an abbreviation. Fewer letters could be the start of any word.
 */
const SHORTEST_ABBREVIATION = 3;

export const capitalised = (word: string): string => word.charAt(0).toUpperCase() + word.slice(1);

export const isCapitalised = (word: string): boolean => /^[A-Z]/.test(word);

/** Returns each keyword in both forms: capitalised for a default, and lower case for one entry. */
export const bothCases = (keywords: readonly string[]): string[] =>
  keywords.flatMap((keyword) => [capitalised(keyword), keyword]);

export class Keywords {
  /** Maps each keyword's lower-case form to its one or two spellings. */
  private readonly spellings = new Map<string, string[]>();

  constructor(readonly all: readonly string[]) {
    for (const keyword of [...all, "end"]) {
      const key = keyword.toLowerCase();
      this.spellings.set(key, [...(this.spellings.get(key) ?? []), keyword]);
    }
  }

  /**
   * Returns the keywords that `word` could mean. There are two if its case matches neither form.
   */
  meanings(word: string): readonly string[] {
    const spellings = this.spellings.get(word.toLowerCase()) ?? [];
    return spellings.includes(word) ? [word] : spellings;
  }

  has(word: string): boolean {
    return this.spellings.has(word.toLowerCase());
  }

  /** Returns the keyword that `word` is probably a misspelling, abbreviation or extension of. */
  guess(word: string): string | undefined {
    const keys = [...this.spellings.keys()];
    const lower = word.toLowerCase();
    const completions = keys.filter((key) => key.startsWith(lower));
    const abbreviates = lower.length >= SHORTEST_ABBREVIATION && completions.length === 1;
    const key =
      nearest(word, keys) ??
      keys.find((key) => key !== "end" && lower.startsWith(key)) ??
      (abbreviates ? completions[0] : undefined);
    if (key === undefined) return undefined;
    return this.meanings(isCapitalised(word) ? capitalised(key) : key)[0];
  }
}
