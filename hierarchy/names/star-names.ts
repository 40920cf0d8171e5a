// Star names, which match entry names, and equal names, which make new names from old. Nothing here
// looks at a directory.
//
// Both see a name as components, parted by dots. In a star name `?` is one character, `*` any run
// within a component, and `**` any number of components. In an equal name `%` is the old name's
// character at that place, `=` its component, `==` all its components between, and `===` all of it.

import { printable } from "../../base/phrases.js";
import { Refusal } from "../../base/refusal.js";
import { entryNameProblem } from "./pathname.js";

export const isStarName = (name: string): boolean => /[*?]/.test(name);

/** Whether it picks out no character, and so may sweep up a whole directory. */
export const isSweeping = (starName: string): boolean => /^[*.]+$/.test(starName);

function refuse(reason: string, subject: string): never {
  throw new Refusal("bad_pathname", reason, printable(subject));
}

/** A test of entry names. It is refused if the star name is malformed. */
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
 * Whether `items` follow `pattern`, in which `run` stands for any number of them. After a mismatch
 * only the latest run grows, since it can absorb whatever an earlier one could. So the work is at
 * most the product of the two lengths.
 */
function fits(
  pattern: readonly string[],
  items: readonly string[],
  run: string,
  itemFits: (wanted: string, item: string) => boolean,
): boolean {
  let at = 0;
  let next = 0;
  // Where the pattern goes on after the latest run, and the first item that the run has not taken.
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

/** The name that `equalName` makes of `oldName`. One without `=` or `%` makes itself. */
export function equalNameOf(oldName: string, equalName: string): string {
  const [old, parts] = [oldName.split("."), equalName.split(".")];
  const gap = parts.indexOf("==");
  if (gap !== parts.lastIndexOf("==")) refuse("An equal name has at most one ==", equalName);
  const lacking = (what: string): never =>
    refuse(`The equal name ${printable(equalName)} wants a ${what} that this name lacks`, oldName);

  const made = parts.flatMap((part, index) => {
    // The parts after `==` answer to the last components, and the others to the first.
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
