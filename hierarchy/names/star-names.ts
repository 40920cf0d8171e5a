// Star names are patterns that match entry names. Equal names are patterns that make a new name
// from an old one. Nothing here looks at a directory.
//
// Both treat a name as components separated by dots. In a star name, `?` matches one character, `*`
// matches any characters within one component, and `**` matches any number of components. In an
// equal name, `%` stands for the old name's character at the same position, and `=` for its
// component at the same position. `==` stands for all the components that the other parts leave
// over, and `===` for the whole old name.

import { printable } from "../../base/phrases.js";
import { Refusal } from "../../base/refusal.js";
import { entryNameProblem } from "./pathname.js";

export const isStarName = (name: string): boolean => /[*?]/.test(name);

/** Returns whether a star name has only stars and dots, and so may match a whole directory. */
export const isSweeping = (starName: string): boolean => /^[*.]+$/.test(starName);

function refuse(reason: string, subject: string): never {
  throw new Refusal("bad_pathname", reason, printable(subject));
}

/** Returns a function that tests entry names against a star name. Refuses a malformed star name. */
export function starMatcher(starName: string): (name: string) => boolean {
  const problem = entryNameProblem(starName.replace(/[*?]/g, "x"));
  if (problem !== undefined) refuse(problem, starName);
  const components = starName.split(".");
  if (components.some((one) => one !== "**" && one.includes("**")))
    refuse("In a star name ** is a whole component, as in a*.**", starName);
  const componentFits = (wanted: string, component: string): boolean =>
    fits([...wanted], [...component], "*", (mark, letter) => mark === "?" || mark === letter);
  return (name) => fits(components, name.split("."), "**", componentFits);
}

/**
 * Returns whether `items` match `pattern`, in which the wildcard `run` matches any number of items.
 * After a mismatch, only the latest wildcard takes one more item, because it can take anything that
 * an earlier wildcard could. The work is therefore at most the product of the two lengths.
 */
function fits(
  pattern: readonly string[],
  items: readonly string[],
  run: string,
  itemFits: (wanted: string, item: string) => boolean,
): boolean {
  let at = 0;
  let next = 0;
  // For the latest wildcard: the position just after it in the pattern, and the first item that it
  // has not taken.
  let latest: { readonly at: number; end: number } | undefined;
  for (let item = items[next]; item !== undefined; item = items[next]) {
    const wanted = pattern[at];
    if (wanted === run) {
      at++;
      latest = { at, end: next };
    } else if (wanted !== undefined && itemFits(wanted, item)) {
      at++;
      next++;
    } else if (latest !== undefined) {
      latest.end++;
      at = latest.at;
      next = latest.end;
    } else {
      return false;
    }
  }
  return pattern.slice(at).every((wanted) => wanted === run);
}

/**
 * Returns the new name that `equalName` makes from `oldName`. An equal name without `=` or `%` is
 * returned unchanged.
 */
export function equalNameOf(oldName: string, equalName: string): string {
  const [old, parts] = [oldName.split("."), equalName.split(".")];
  const gap = parts.indexOf("==");
  if (gap !== parts.lastIndexOf("==")) refuse("An equal name has at most one ==", equalName);
  const lacking = (what: string): never =>
    refuse(`The equal name ${printable(equalName)} wants a ${what} that this name lacks`, oldName);

  const made = parts.flatMap((part, index) => {
    // Parts after `==` are matched with the old name's last components, and others with its first.
    const fromEnd = old.length - (parts.length - index);
    if (part === "===") return oldName;
    if (part === "==") return old.slice(index, Math.max(0, fromEnd + 1));
    if (part.includes("=") && part.replace(/[^=%]/g, "") !== "=")
      refuse("A component of an equal name has one =, or else only %", equalName);
    if (!/[=%]/.test(part)) return part;
    const component = old[gap >= 0 && index > gap ? fromEnd : index] ?? lacking("component");
    const letters = [...component];
    const filled = (mark: string, place: number): string => {
      if (mark === "%") return letters[place] ?? lacking("character");
      return mark === "=" ? component : mark;
    };
    return [...part].map(filled).join("");
  });
  return made.join(".");
}
