// An entry of the hierarchy: a segment, a directory or a link (an entry that holds another
// pathname).
//
// An `Entry` object is only a handle, which knows the directory that holds the entry and the offset
// of its cell there. The names, access control list (ACL), brackets and quota are read from that
// directory each time, so a handle works only in ring 0. The one thing that a handle caches is the
// mode of the last user who asked, until the ACL changes.
//
// Each entry has exactly one handle, which follows the entry if it is moved. A change to the ACL or
// the brackets cuts (erases) every process's descriptors for the segment. Nothing here checks
// access.

import { counted } from "../../base/phrases.js";
import { Refusal } from "../../base/refusal.js";
import { ROOT_KEY } from "../../emu/disk/vtoc.js";
import type { Field } from "../../emu/layout.js";
import type { Segment } from "../../emu/memory/segment.js";
import { wordsFor } from "../../emu/words.js";
import type { ProtectedSegment, SegmentContents } from "../../rings/address-space.js";
import { type Brackets, type Protection, SUPERVISOR_RING } from "../../rings/brackets.js";
import { namingSegment, type Supervisor, SupervisorView } from "../../rings/supervisor.js";
import type { User } from "../../rings/user.js";
import { ACL_LIMIT, type Acl, modeFor } from "../access/acl.js";
import { childPath, ROOT } from "../names/pathname.js";
import { Directory, type DirectorySegment } from "./directory.js";
import { ENTRY, ENTRY_KINDS, type EntryKind, ROOT_ENTRY } from "./directory-layout.js";

export class Entry implements ProtectedSegment, DirectorySegment {
  /** The entry's own words: a segment's contents, or a directory's cells. */
  readonly words: SupervisorView;
  /** The pathname that the entry had when it was deleted, or undefined if it still exists. */
  private formerPath: string | undefined;
  private version = 0;
  /**
   * The result of the last ACL search. This is cached because one pathname may pass through the
   * same directory many times.
   */
  private lastAccess: { readonly user: User; readonly mode: number } | undefined;
  private handles: Map<number, Entry> | undefined;

  /**
   * Creates a handle. Only the root has no parent. If `storage` is left out, it is opened on first
   * use.
   */
  constructor(
    readonly supervisor: Supervisor,
    public parent: Entry | undefined,
    public offset: number,
    private storage?: Segment,
  ) {
    this.words = new SupervisorView(supervisor, this);
    if (parent !== undefined) parent.children.set(offset, this);
  }

  static openRoot(supervisor: Supervisor): Entry {
    return new Entry(supervisor, undefined, ROOT_ENTRY, supervisor.machine.storage.open(ROOT_KEY));
  }

  // The fields of the entry's cell, in the directory that holds it.

  get<Value>(field: Field<Value>): Value {
    return field.get(this.holder.words, this.offset);
  }

  set<Value>(field: Field<Value>, value: Value): void {
    field.set(this.holder.words, this.offset, value);
  }

  get kind(): EntryKind {
    const kind = ENTRY_KINDS[this.get(ENTRY.kind) - 1];
    if (kind === undefined)
      throw new Refusal("damaged", "The entry is of no known kind", this.pathname());
    return kind;
  }

  get names(): string[] {
    return this.holder.directory.names(this.offset);
  }

  set names(names: readonly string[]) {
    this.holder.directory.setNames(this.offset, names);
  }

  get primaryName(): string {
    return this.holder.directory.primaryName(this.offset);
  }

  /** Returns the absolute pathname, made of the primary name of each entry along the way. */
  pathname(): string {
    if (this.formerPath !== undefined) return this.formerPath;
    return this.parent === undefined ? ROOT : childPath(this.parent.pathname(), this.primaryName);
  }

  get linkTarget(): string {
    return this.holder.directory.target(this.offset);
  }

  get acl(): Acl {
    return this.holder.directory.acl(this.offset);
  }

  set acl(acl: Acl) {
    if (acl.length > ACL_LIMIT) {
      throw new Refusal(
        "limit_reached",
        `An ACL has at most ${ACL_LIMIT} entries`,
        this.pathname(),
      );
    }
    this.lastAccess = undefined;
    this.holder.directory.setAcl(this.offset, acl);
    this.storage?.cutDescriptors();
  }

  get brackets(): Brackets {
    return {
      write: this.get(ENTRY.writeBracket),
      read: this.get(ENTRY.readBracket),
      call: this.get(ENTRY.callBracket),
    };
  }

  set brackets({ write, read, call }: Brackets) {
    this.set(ENTRY.writeBracket, write);
    this.set(ENTRY.readBracket, read);
    this.set(ENTRY.callBracket, call);
    this.storage?.cutDescriptors();
  }

  modeOf(user: User): number {
    this.requireLive();
    if (this.lastAccess?.user !== user) this.lastAccess = { user, mode: modeFor(this.acl, user) };
    return this.lastAccess.mode;
  }

  protection(user: User): Protection {
    return { mode: this.modeOf(user), brackets: this.brackets };
  }

  /**
   * Records that the entry has changed. The time is not stored for a temporary entry in a permanent
   * directory, so that temporary work never causes a write to a permanent directory.
   */
  touch(): void {
    this.version++;
    if (this.get(ENTRY.temporary) && !this.holder.get(ENTRY.temporary)) return;
    this.set(ENTRY.modified, this.supervisor.machine.clock.calendar());
  }

  // The entry's storage and quota.

  get segment(): Segment {
    this.requireLive();
    this.storage ??= this.openStorage();
    return this.storage;
  }

  get pages(): number {
    return this.segment.pages;
  }

  contents(): SegmentContents {
    return { words: this.words, count: wordsFor(this.get(ENTRY.length)), version: this.version };
  }

  extendTo(pages: number): void {
    if (pages > this.pages) this.resize(pages);
  }

  resize(pages: number): void {
    this.charge(pages - this.pages);
    this.supervisor.machine.storage.resize(this.segment, pages);
  }

  /**
   * Turns on the correction of flipped bits for a directory or a ring 0 table. Losing one of these
   * would make much more than its own contents unusable.
   */
  setBitCorrection({ file }: Segment): void {
    file.correctsBits = this.kind === "directory" || this.brackets.call === SUPERVISOR_RING;
  }

  /**
   * The account: the nearest directory with a quota, starting from this one, which pays for what
   * this directory holds. A permanent account never pays for temporary pages, nor the reverse.
   */
  get account(): Entry | undefined {
    if (this.get(ENTRY.quota) > 0) return this;
    const crosses = this.parent?.get(ENTRY.temporary) !== this.get(ENTRY.temporary);
    return crosses ? undefined : this.parent?.account;
  }

  /**
   * Charges a change in the entry's own records to its account. Only an increase can be refused.
   */
  charge(records: number): void {
    if (records !== 0 && !this.get(ENTRY.systemCharged)) this.parent?.account?.spend(records);
  }

  /** Adds records, or subtracts them if negative, to the used part of this directory's quota. */
  spend(records: number): void {
    const quota = this.get(ENTRY.quota);
    const used = this.get(ENTRY.quotaUsed);
    if (records > 0 && used + records > quota) {
      const figures = `${counted(records, "more record")} would pass the quota of ${quota}, with ${used} used`;
      throw new Refusal("quota_overflow", `Record quota overflow: ${figures}`, this.pathname());
    }
    this.set(ENTRY.quotaUsed, Math.max(0, used + records));
  }

  // The contents of a directory.

  get directory(): Directory {
    return new Directory(this);
  }

  child(name: string): Entry | undefined {
    const offset = this.directory.find(name);
    return offset === undefined ? undefined : this.childAt(offset);
  }

  /** Returns the directory's entries, oldest first. */
  entries(): Entry[] {
    return this.directory.entries().map((offset) => this.childAt(offset));
  }

  /** Returns the entries that can still be found when damage has broken the directory's chains. */
  survivingEntries(): Entry[] {
    return this.directory.survivors().map((offset) => this.childAt(offset));
  }

  // Moving and deleting.

  get deleted(): boolean {
    return this.formerPath !== undefined;
  }

  /**
   * Removes the entry's cell from its directory. The handle then refers to the new `cell`, or is
   * marked as deleted if there is none.
   */
  leaveDirectory(cell: { parent: Entry; offset: number } | undefined): void {
    const { holder } = this;
    const path = this.pathname();
    holder.directory.remove(this.offset, this.kind === "link");
    holder.children.delete(this.offset);
    holder.touch();
    if (holder.parent !== undefined && holder.directory.isEmpty) holder.resize(0);
    if (cell === undefined) {
      this.formerPath = path;
    } else {
      this.parent = cell.parent;
      this.offset = cell.offset;
      cell.parent.children.set(cell.offset, this);
    }
  }

  /** Marks the entry as deleted but leaves its cell, because its directory is being deleted too. */
  markDeleted(path: string): void {
    this.holder.children.delete(this.offset);
    this.formerPath = path;
  }

  /** The directory that holds this entry's cell. The root holds its own. */
  private get holder(): Entry {
    this.requireLive();
    return this.parent ?? this;
  }

  private get children(): Map<number, Entry> {
    this.handles ??= new Map();
    return this.handles;
  }

  private childAt(offset: number): Entry {
    return this.children.get(offset) ?? new Entry(this.supervisor, this, offset);
  }

  private requireLive(): void {
    if (this.formerPath !== undefined)
      throw new Refusal("no_entry", "It has been deleted", this.formerPath);
  }

  private openStorage(): Segment {
    const { storage } = this.supervisor.machine;
    if (this.get(ENTRY.temporary)) return storage.create(true);
    try {
      const segment = storage.open({ index: this.get(ENTRY.vtocIndex), uid: this.get(ENTRY.uid) });
      this.setBitCorrection(segment);
      return segment;
    } catch (error) {
      throw namingSegment(error, this);
    }
  }
}

/** Yields every entry beneath an entry, level by level. Multics calls these its inferiors. */
export function* inferiors(entry: Entry): Generator<Entry> {
  const directories = entry.kind === "directory" ? [entry] : [];
  for (const directory of directories) {
    for (const inferior of directory.entries()) {
      yield inferior;
      if (inferior.kind === "directory") directories.push(inferior);
    }
  }
}
