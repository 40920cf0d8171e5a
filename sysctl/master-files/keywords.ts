// The keywords of a language, and what a word that is nearly one was meant to be.
//
// A capitalised keyword speaks for the whole file or sets a default, and one in lower case speaks
// for the open entry. Where a language has only one of the two, case means nothing and is ignored.

import { nearest } from "../../base/phrases.js";

/** So short a start of a keyword could be the start of anything. */
const SHORTEST_ABBREVIATION = 3;

export const capitalised = (word: string): string => word.charAt(0).toUpperCase() + word.slice(1);

export const isCapitalised = (word: string): boolean => /^[A-Z]/.test(word);

/** Each of these keywords both as a default and as an entry's own value. */
export const bothCases = (keywords: readonly string[]): string[] =>
  keywords.flatMap((keyword) => [capitalised(keyword), keyword]);

export class Keywords {
  /** The one or two spellings of each keyword, by its lower-case form. */
  private readonly spellings = new Map<string, string[]>();

  constructor(readonly all: readonly string[]) {
    for (const keyword of [...all, "end"]) {
      const key = keyword.toLowerCase();
      this.spellings.set(key, [...(this.spellings.get(key) ?? []), keyword]);
    }
  }

  /** The keywords that `word` can be: none, one, or two if its case leaves that unclear. */
  meanings(word: string): readonly string[] {
    const spellings = this.spellings.get(word.toLowerCase()) ?? [];
    return spellings.includes(word) ? [word] : spellings;
  }

  has(word: string): boolean {
    return this.spellings.has(word.toLowerCase());
  }

  /** The keyword that `word` misspells, cuts short or runs on from. */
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
