// Finds names that differ but are easy to confuse, such as `Lee`, `LEE`, `1ee` and `L_ee`.
//
// Such names are legal, so they cause only a warning. Each name is reduced to a "shape", in which
// characters that look alike become the same. Two names look alike when their shapes are equal, so
// a whole table can be searched in one pass.

import { grouped } from "../../base/phrases.js";

/** Maps a lower-case character to the characters that a reader could mistake it for. */
const READ_AS: Readonly<Record<string, string>> = { i: "l", 1: "l", 0: "o", m: "rn", w: "vv" };

/**
 * Returns a name's shape: lower case, with look-alike characters merged and punctuation removed.
 */
export const shapeOf = (name: string): string =>
  name.toLowerCase().replace(/[i10mw_'^`~-]/g, (character) => READ_AS[character] ?? "");

/** Returns the warning's text. Leave out `other` if the reader is not allowed to see that name. */
export const lookAlikeMessage = (name: string, other?: string): string =>
  other === undefined
    ? `${name} looks like the name of another person`
    : `${name} looks like ${other}, but they are different names`;

export const moreLookAlikes = (count: number): string =>
  `Names that look like others, and are not listed: ${grouped(count)}`;

/**
 * Returns true if a note in a report is a warning about look-alike names. Commands show such
 * warnings first.
 */
export const isLookAlikeWarning = (note: string): boolean =>
  /^Warning: (\S+ looks like |Names that look like others)/.test(note);

/** A set of names, indexed by shape. */
export class NameShapes {
  /**
   * The first two names of each shape. Two are enough, because at least one of them differs from
   * any name that is looked up.
   */
  private readonly names = new Map<string, string[]>();

  add(name: string, shape = shapeOf(name)): void {
    const names = this.names.get(shape) ?? [];
    if (names.length < 2 && !names.includes(name)) this.names.set(shape, [...names, name]);
  }

  /** Returns the earliest name in the set that looks like `name` but is not equal to it. */
  lookAlike(name: string): string | undefined {
    return this.names.get(shapeOf(name))?.find((other) => other !== name);
  }
}
