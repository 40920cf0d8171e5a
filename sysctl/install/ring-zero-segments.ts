// The segments in which system control keeps its tables.
//
// These segments have the ring brackets (0,0,0), so only ring 0 can use them. A user cannot set a
// bracket lower than the ring that they call from, and nobody logs in to ring 0. The brackets
// therefore prove that the system created the segment. Any other entry with such a segment's name
// was put there by a user, and the system neither reads nor writes it.

import { Refusal } from "../../base/refusal.js";
import { pagesFor, SEGMENT_WORDS } from "../../emu/words.js";
import type { Acl } from "../../hierarchy/access/acl.js";
import { createBranch, setAside } from "../../hierarchy/directories/changes.js";
import { ENTRY } from "../../hierarchy/directories/directory-layout.js";
import type { Entry } from "../../hierarchy/directories/entry.js";
import { childPath } from "../../hierarchy/names/pathname.js";
import { SUPERVISOR_BRACKETS, SUPERVISOR_RING } from "../../rings/brackets.js";
import type { GrowingWords } from "../tables/pnt.js";

/** Returns the segment with this name, but only if its brackets show that the system created it. */
export function trustedSegment(directory: Entry, name: string): Entry | undefined {
  const entry = directory.child(name);
  return entry?.kind === "segment" && entry.brackets.call === SUPERVISOR_RING ? entry : undefined;
}

/**
 * Returns the system's segment with this name, and creates it if necessary. If a user's entry has
 * the name, that entry is renamed first.
 */
export function claimSegment(directory: Entry, name: string, acl: Acl = []): Entry {
  const trusted = trustedSegment(directory, name);
  if (trusted !== undefined) return trusted;
  const planted = directory.child(name);
  if (planted !== undefined) setAside(directory, name, planted);
  const brackets = SUPERVISOR_BRACKETS;
  return createBranch(directory, name, { kind: "segment", acl, brackets, systemCharged: true });
}

/** Treats the segments `name`, `name.1`, `name.2` and so on as one long run of words. */
export class SpannedSegments implements GrowingWords {
  private readonly segments: Entry[] = [];

  constructor(
    private readonly directory: Entry,
    private readonly name: string,
  ) {}

  get(offset: number): number {
    return this.segmentAt(offset).words.get(offset % SEGMENT_WORDS);
  }

  set(offset: number, word: number): void {
    this.segmentAt(offset).words.set(offset % SEGMENT_WORDS, word);
  }

  length(): number {
    let words = 0;
    for (let index = 0; words === index * SEGMENT_WORDS; index++) {
      words += (trustedSegment(this.directory, this.nameOf(index))?.get(ENTRY.length) ?? 0) / 4;
    }
    return words;
  }

  /** Makes the run at least `words` long. Each call must add less than one whole segment. */
  extendTo(words: number): void {
    const index = Math.floor((words - 1) / SEGMENT_WORDS);
    const acl = this.segments[0]?.acl;
    const segment = this.segments[index] ?? claimSegment(this.directory, this.nameOf(index), acl);
    const length = words - index * SEGMENT_WORDS;
    segment.extendTo(pagesFor(length));
    segment.set(ENTRY.length, Math.max(segment.get(ENTRY.length), length * 4));
    this.segments[index] = segment;
  }

  private nameOf(index: number): string {
    return index === 0 ? this.name : `${this.name}.${index}`;
  }

  private segmentAt(offset: number): Entry {
    const index = Math.floor(offset / SEGMENT_WORDS);
    const segment = this.segments[index] ?? trustedSegment(this.directory, this.nameOf(index));
    if (segment === undefined) {
      const path = childPath(this.directory.pathname(), this.nameOf(index));
      throw new Refusal("damaged", "The table is missing", path);
    }
    this.segments[index] = segment;
    return segment;
  }
}
