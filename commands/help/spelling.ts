// This module guesses which command a mistyped name was meant to be. A wrong guess is worse than no
// guess, so it guesses only when one typing slip explains the word, or two slips in a long name.
// The rule is stricter for a command that destroys something.

import { nearest } from "../../base/phrases.js";

/** Matches the long names of the commands that destroy something if they are run by mistake. */
const HARMFUL = /^(delete|remove|truncate$|unlink$|logout$|new_proc$|release$)/;

/** A name with at least this many characters can still be recognised after two slips. */
const LONG_NAME = 8;

type Slip = "none" | "swap" | "missing" | "doubled" | "extra" | "changed";

/**
 * Returns the kind of single typing slip that turns `name` into `word`, or undefined if no single
 * slip does. The only slip allowed in the first letter is a swap.
 */
function slipBetween(name: string, word: string): Slip | undefined {
  if (name === word) return "none";
  let at = 0;
  while (name[at] === word[at]) at++;
  const restsMatch = (inName: number, inWord: number): boolean =>
    name.slice(at + inName) === word.slice(at + inWord);
  if (name[at] === word[at + 1] && name[at + 1] === word[at] && restsMatch(2, 2)) return "swap";
  if (at === 0) return undefined;
  if (restsMatch(1, 0)) return "missing";
  if (restsMatch(0, 1)) return word[at] === word[at - 1] ? "doubled" : "extra";
  return restsMatch(1, 1) ? "changed" : undefined;
}

/**
 * Returns a score for the guess that `word` was meant to be `name`. A lower score means a likelier
 * guess. Returns undefined if the guess should not be offered.
 */
function guessScore(word: string, name: string, harmful: boolean): number | undefined {
  const slip = slipBetween(name, word);
  if (slip === "none") return 0;
  if (harmful)
    return name.length >= 6 && ["swap", "missing", "doubled"].includes(slip ?? "") ? 1 : undefined;
  // A short name is guessed only for a swapped or doubled letter, because almost any short word is
  // one letter away from some short name.
  if (slip === "swap" || slip === "doubled") return name.length >= 3 ? 1 : undefined;
  if (slip !== undefined) return name.length >= 4 ? 2 : undefined;
  return name.length >= LONG_NAME && nearest(word, [name]) !== undefined ? 3 : undefined;
}

/**
 * Returns the command names that `word` may have been meant to be, likeliest first. `longNames`
 * maps each name that may be guessed to the long name of its command.
 */
export function guessesFor(word: string, longNames: ReadonlyMap<string, string>): string[] {
  return [...longNames]
    .flatMap(([name, long]) => {
      const score = guessScore(word.toLowerCase(), name.toLowerCase(), HARMFUL.test(long));
      return score === undefined || name === word ? [] : [{ name, score }];
    })
    .sort((one, other) => one.score - other.score)
    .map(({ name }) => name);
}
