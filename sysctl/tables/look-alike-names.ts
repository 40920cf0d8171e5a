// Names that differ, but that a reader could take for each other: `Lee`, `LEE`, `1ee` and `L_ee`.
//
// Such names are legal, so they draw only a warning. Two names look alike when they have the same
// shape, which lets a whole table be searched in one pass.

import { grouped } from "../../base/phrases.js";

/** What each character is read as, once it is in lower case. Punctuation is overlooked. */
const READ_AS: Readonly<Record<string, string>> = { i: "l", 1: "l", 0: "o", m: "rn", w: "vv" };

export const shapeOf = (name: string): string =>
  name.toLowerCase().replace(/[i10mw_'^`~-]/g, (character) => READ_AS[character] ?? "");

/** With no `other`, the reader may not be told whose name it is. */
export const lookAlikeMessage = (name: string, other?: string): string =>
  other === undefined
    ? `${name} looks like the name of another person`
    : `${name} looks like ${other}, but they are different names`;

export const moreLookAlikes = (count: number): string =>
  `Names that look like others, and are not listed: ${grouped(count)}`;

/** Whether a note of a report is one of the two messages above. Commands show those first. */
export const isLookAlikeWarning = (note: string): boolean =>
  /^Warning: (\S+ looks like |Names that look like others)/.test(note);

/** Names by their shape. */
export class NameShapes {
  /** The first two of each shape: at least one of them differs from any name that is asked about. */
  private readonly names = new Map<string, string[]>();

  add(name: string, shape = shapeOf(name)): void {
    const names = this.names.get(shape) ?? [];
    if (names.length < 2 && !names.includes(name)) this.names.set(shape, [...names, name]);
  }

  /** The earliest name that looks like this one, and is not the same. */
  lookAlike(name: string): string | undefined {
    return this.names.get(shapeOf(name))?.find((other) => other !== name);
  }
}
