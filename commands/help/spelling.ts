// Guessing which command a mistyped name means. A wrong guess is worse than none, so it guesses
// only when one slip of the fingers explains the word, and is stricter still for a harmful command.

import { nearest } from "../../base/phrases.js";

/** By long name: the commands that destroy something if they are typed by mistake. */
const HARMFUL = /^(delete|remove|truncate$|unlink$|logout$|new_proc$|release$)/;

/** A name this long is still recognisable after two slips. */
const LONG_NAME = 8;

type Slip = "none" | "swap" | "missing" | "doubled" | "extra" | "changed";

/** The single slip that turns `name` into `word`, if there is one. */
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

/** Lower is likelier. Undefined means that the word is no mistyping of the name. */
function doubt(word: string, name: string, harmful: boolean): number | undefined {
  const slip = slipBetween(name, word);
  if (slip === "none") return 0;
  if (harmful)
    return name.length >= 6 && ["swap", "missing", "doubled"].includes(slip ?? "") ? 1 : undefined;
  // Almost any short word is one letter away from some short name.
  if (slip === "swap" || slip === "doubled") return name.length >= 3 ? 1 : undefined;
  if (slip !== undefined) return name.length >= 4 ? 2 : undefined;
  return name.length >= LONG_NAME && nearest(word, [name]) !== undefined ? 3 : undefined;
}

/** The names that `word` may be a mistyping of, likeliest first. Each maps to its command's long name. */
export function guessesFor(word: string, longNames: ReadonlyMap<string, string>): string[] {
  return [...longNames]
    .flatMap(([name, long]) => {
      const score = doubt(word.toLowerCase(), name.toLowerCase(), HARMFUL.test(long));
      return score === undefined || name === word ? [] : [{ name, score }];
    })
    .sort((one, other) => one.score - other.score)
    .map(({ name }) => name);
}
