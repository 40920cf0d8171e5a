// Reads and changes the cells and chains of one directory (see directory-layout.ts). No other code
// changes a directory's structure.
//
// This file identifies an entry by the offset of its cell. Each change begins by making room, which
// is the only step that can be refused, so a change happens completely or not at all. Nothing here
// checks access.

import { isRefusal, Refusal } from "../../base/refusal.js";
import { type Field, hashName } from "../../emu/layout.js";
import { HALF_MASK, pagesFor, SEGMENT_WORDS, type Words } from "../../emu/words.js";
import type { Acl } from "../access/acl.js";
import {
  ACL_CELL,
  BUCKET,
  BUCKETS,
  type CellSize,
  DIRECTORY_VERSION,
  ENTRY,
  FIRST_CELL,
  FREE_CELL,
  HEADER,
  NAME,
  TARGET,
} from "./directory-layout.js";

/** The segment that a directory lives in. */
export interface DirectorySegment {
  readonly words: Words;
  readonly pages: number;
  extendTo(pages: number): void;
  pathname(): string;
}

/**
 * The most cells that could fit in a segment. A chain that is longer than this must have a loop.
 */
const LONGEST_CHAIN = SEGMENT_WORDS / NAME.size.words;

const bucketOf = (hash: number): number => hash % BUCKETS;
const checkOf = (hash: number): number => (hash >>> 8) & HALF_MASK;

export class Directory {
  private readonly words: Words;

  constructor(private readonly segment: DirectorySegment) {
    this.words = segment.words;
  }

  /** Returns the offset of the entry that has this name, or undefined if there is none. */
  find(name: string): number | undefined {
    if (this.segment.pages === 0) return undefined;
    const { words } = this;
    const hash = hashName(name);
    const cell = this.chain(BUCKET.firstName.get(words, bucketOf(hash)), NAME.nextInBucket).find(
      (one) => NAME.check.get(words, one) === checkOf(hash) && NAME.text.get(words, one) === name,
    );
    return cell === undefined ? undefined : NAME.entry.get(words, cell);
  }

  /** Returns the offsets of all the entries, oldest first. */
  entries(): number[] {
    if (this.segment.pages === 0) return [];
    return this.chain(HEADER.firstEntry.get(this.words, 0), ENTRY.next);
  }

  /**
   * Returns the entries of a damaged directory that some chain still leads to, for use in repair.
   */
  survivors(): number[] {
    const found = new Set<number>();
    const addEntry = (cell: number): void => {
      found.add(cell);
    };
    const addNamed = (cell: number): void => addEntry(NAME.entry.get(this.words, cell));
    for (let bucket = 0; bucket < BUCKETS; bucket++) {
      this.visitReadable(BUCKET.firstName, bucket, NAME.nextInBucket, addNamed);
    }
    this.visitReadable(HEADER.firstEntry, 0, ENTRY.next, addEntry);
    this.visitReadable(HEADER.lastEntry, 0, ENTRY.previous, addEntry);
    return [...found].sort((one, other) => one - other);
  }

  get isEmpty(): boolean {
    return this.segment.pages === 0 || HEADER.firstEntry.get(this.words, 0) === 0;
  }

  /** Returns an entry's names, with the primary name first. */
  names(entry: number): string[] {
    return this.nameCells(entry).map((cell) => NAME.text.get(this.words, cell));
  }

  primaryName(entry: number): string {
    const cell = ENTRY.firstName.get(this.words, entry);
    return cell === 0 ? "" : NAME.text.get(this.words, cell);
  }

  acl(entry: number): Acl {
    return this.aclCells(entry).map((cell) => ({
      name: ACL_CELL.name.get(this.words, cell),
      mode: ACL_CELL.mode.get(this.words, cell),
      fromSat: ACL_CELL.fromSat.get(this.words, cell),
    }));
  }

  target(link: number): string {
    return TARGET.path.get(this.words, ENTRY.firstAcl.get(this.words, link));
  }

  /**
   * Adds an entry with its names, and with either an access control list or a link's target.
   * Returns the entry's offset. The entry's other fields are zero.
   */
  add(names: readonly string[], contents: Acl | string): number {
    const isLink = typeof contents === "string";
    const small = [...names, ...(isLink ? [] : contents)].map(() => NAME.size);
    this.makeRoom([ENTRY.size, ...small, ...(isLink ? [TARGET.size] : [])]);

    const { words } = this;
    const entry = this.allocate(ENTRY.size);
    const last = HEADER.lastEntry.get(words, 0);
    ENTRY.previous.set(words, entry, last);
    if (last === 0) HEADER.firstEntry.set(words, 0, entry);
    else ENTRY.next.set(words, last, entry);
    HEADER.lastEntry.set(words, 0, entry);

    this.setNames(entry, names);
    if (isLink) {
      const cell = this.allocate(TARGET.size);
      TARGET.path.set(words, cell, contents);
      ENTRY.firstAcl.set(words, entry, cell);
    } else {
      this.setAcl(entry, contents);
    }
    return entry;
  }

  /** Makes the cell in which the root keeps its own entry. */
  addRootEntry(): number {
    this.makeRoom([ENTRY.size]);
    return this.allocate(ENTRY.size);
  }

  remove(entry: number, isLink: boolean): void {
    const { words } = this;
    this.setNames(entry, []);
    if (isLink) this.free(ENTRY.firstAcl.get(words, entry), TARGET.size);
    else this.setAcl(entry, []);

    const previous = ENTRY.previous.get(words, entry);
    const next = ENTRY.next.get(words, entry);
    if (previous === 0) HEADER.firstEntry.set(words, 0, next);
    else ENTRY.next.set(words, previous, next);
    if (next === 0) HEADER.lastEntry.set(words, 0, previous);
    else ENTRY.previous.set(words, next, previous);
    this.free(entry, ENTRY.size);
  }

  /**
   * Replaces an entry's names. The caller must have checked that no other entry has any of them.
   */
  setNames(entry: number, names: readonly string[]): void {
    const { words } = this;
    const old = this.nameCells(entry);
    this.makeRoom(names.slice(old.length).map(() => NAME.size));
    for (const cell of old) this.removeName(cell);

    let next = 0;
    for (const name of names.toReversed()) {
      const cell = this.allocate(NAME.size);
      const hash = hashName(name);
      NAME.next.set(words, cell, next);
      NAME.entry.set(words, cell, entry);
      NAME.check.set(words, cell, checkOf(hash));
      NAME.text.set(words, cell, name);
      NAME.nextInBucket.set(words, cell, BUCKET.firstName.get(words, bucketOf(hash)));
      BUCKET.firstName.set(words, bucketOf(hash), cell);
      next = cell;
    }
    ENTRY.firstName.set(words, entry, next);
  }

  setAcl(entry: number, acl: Acl): void {
    const { words } = this;
    const old = this.aclCells(entry);
    this.makeRoom(acl.slice(old.length).map(() => ACL_CELL.size));
    for (const cell of old) this.free(cell, ACL_CELL.size);

    let next = 0;
    for (const { name, mode, fromSat = false } of acl.toReversed()) {
      const cell = this.allocate(ACL_CELL.size);
      ACL_CELL.next.set(words, cell, next);
      ACL_CELL.fromSat.set(words, cell, fromSat);
      ACL_CELL.mode.set(words, cell, mode);
      ACL_CELL.name.set(words, cell, name);
      next = cell;
    }
    ENTRY.firstAcl.set(words, entry, next);
  }

  private nameCells(entry: number): number[] {
    return this.chain(ENTRY.firstName.get(this.words, entry), NAME.next);
  }

  private aclCells(entry: number): number[] {
    return this.chain(ENTRY.firstAcl.get(this.words, entry), ACL_CELL.next);
  }

  private removeName(cell: number): void {
    const { words } = this;
    const bucket = bucketOf(hashName(NAME.text.get(words, cell)));
    const cells = this.chain(BUCKET.firstName.get(words, bucket), NAME.nextInBucket);
    const before = cells[cells.indexOf(cell) - 1];
    const after = NAME.nextInBucket.get(words, cell);
    if (before === undefined) BUCKET.firstName.set(words, bucket, after);
    else NAME.nextInBucket.set(words, before, after);
    this.free(cell, NAME.size);
  }

  private chain(first: number, next: Field<number>): number[] {
    const cells: number[] = [];
    for (let cell = first; cell !== 0; cell = next.get(this.words, cell)) {
      if (cells.push(cell) > LONGEST_CHAIN) {
        throw new Refusal(
          "damaged",
          "The directory has a chain with a loop",
          this.segment.pathname(),
        );
      }
    }
    return cells;
  }

  /**
   * Visits each cell of the chain that starts in the field `head` at offset `base`. Stops without
   * an error at a damaged page, or when the chain is so long that it must have a loop.
   */
  private visitReadable(
    head: Field<number>,
    base: number,
    next: Field<number>,
    visit: (cell: number) => void,
  ): void {
    try {
      let cell = head.get(this.words, base);
      for (let count = 0; cell !== 0 && count < LONGEST_CHAIN; count++) {
        visit(cell);
        cell = next.get(this.words, cell);
      }
    } catch (error) {
      if (!isRefusal(error, "damaged")) throw error;
    }
  }

  /** Lengthens the directory, if necessary, so that cells of all these sizes can be allocated. */
  private makeRoom(sizes: readonly CellSize[]): void {
    if (sizes.length === 0) return;
    const { words } = this;
    const fresh = this.segment.pages === 0 || HEADER.version.get(words, 0) === 0;
    let extent = fresh ? FIRST_CELL : HEADER.extent.get(words, 0);
    const nextFree = new Map<CellSize, number>();
    for (const size of sizes) {
      const free = fresh ? 0 : (nextFree.get(size) ?? size.firstFree.get(words, 0));
      if (free === 0) extent += size.words;
      else nextFree.set(size, FREE_CELL.next.get(words, free));
    }
    if (extent > SEGMENT_WORDS) {
      const reason = "The directory is full: it has reached the 256K words of a segment";
      throw new Refusal("limit_reached", reason, this.segment.pathname());
    }
    this.segment.extendTo(pagesFor(extent));
    if (fresh) {
      HEADER.version.set(words, 0, DIRECTORY_VERSION);
      HEADER.extent.set(words, 0, FIRST_CELL);
    }
  }

  /** Returns the offset of a new cell, which is filled with zeros. Call `makeRoom` first. */
  private allocate(size: CellSize): number {
    const { words } = this;
    const free = size.firstFree.get(words, 0);
    if (free !== 0) {
      size.firstFree.set(words, 0, FREE_CELL.next.get(words, free));
      FREE_CELL.next.set(words, free, 0);
      return free;
    }
    const extent = HEADER.extent.get(words, 0);
    HEADER.extent.set(words, 0, extent + size.words);
    return extent;
  }

  private free(cell: number, size: CellSize): void {
    const { words } = this;
    for (let offset = 0; offset < size.words; offset++) words.set(cell + offset, 0);
    FREE_CELL.next.set(words, cell, size.firstFree.get(words, 0));
    size.firstFree.set(words, 0, cell);
  }
}
