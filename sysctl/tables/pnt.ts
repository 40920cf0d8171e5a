// The person name table (PNT), which lists every registered person with their password hash.
//
//     header | buckets, one word each | entries, in the order of registration
//
// The buckets and chains work as described in hashed-table.ts. Unlike the other tables, the PNT is
// changed in place, and it may continue through several segments. An entry is never removed, so a
// name that once belonged to one person is never given to another by accident.

import { grouped } from "../../base/phrases.js";
import { Refusal } from "../../base/refusal.js";
import { type Field, textField, timeField } from "../../emu/layout.js";
import type { Words } from "../../emu/words.js";
import { recordField } from "./compound-fields.js";
import type { PasswordHash } from "./definitions.js";
import { type EntryLayout, PREAMBLE, TableShape } from "./hashed-table.js";
import { PERSON_LIMIT, PERSON_NAME_LIMIT, PROJECT_NAME_LIMIT, personNameProblem } from "./names.js";
import { passwordHashField } from "./password-hash.js";
import { TableFormat } from "./versions.js";

export interface Person {
  readonly name: string;
  readonly password: PasswordHash;
  /** The project to use when a login names none, or "" if the person has no default. */
  readonly defaultProject: string;
  /** The only project on which a temporary person may log in, or "" for a permanent person. */
  readonly temporaryOn: string;
  /** The time at which a temporary person expires, or 0 for a permanent person. */
  readonly expires: number;
}

/** Returns the PNT entry for a person who is not temporary. */
export const permanentPerson = (
  name: string,
  password: PasswordHash,
  defaultProject: string,
): Person => ({ name, password, defaultProject, temporaryOn: "", expires: 0 });

/** A run of words that can be made longer. */
export interface GrowingWords extends Words {
  length(): number;
  extendTo(words: number): void;
}

/** Where one version of the PNT keeps each of its values. */
interface PntLayout extends EntryLayout {
  readonly version: number;
  /** The number of buckets is fixed, so that adding a person moves no other entry. */
  readonly buckets: number;
  readonly temporaryOn: Field<string>;
  readonly entry: Field<Person>;
}

const NAME = textField(1, PERSON_NAME_LIMIT);
const TEMPORARY_ON = textField(10, PROJECT_NAME_LIMIT);

const VERSION_1: PntLayout = {
  version: 1,
  headerWords: 32,
  buckets: 8192,
  entryWords: 32,
  name: NAME,
  temporaryOn: TEMPORARY_ON,
  entry: recordField<Person>(0, {
    name: NAME,
    defaultProject: textField(7, PROJECT_NAME_LIMIT),
    temporaryOn: TEMPORARY_ON,
    expires: timeField(13),
    password: passwordHashField(16),
  }),
};

/** Every version of the PNT that this release can read. */
const FORMAT = new TableFormat("PNT", "PNT", [VERSION_1]);

/** Reads and changes the installed PNT in its own segments. */
export class Pnt {
  /**
   * The table's layout, which is looked up once because only `format` changes the table's version.
   */
  private knownLayout: PntLayout | undefined;

  constructor(private readonly words: GrowingWords) {}

  /** Writes the header of an empty table, in the newest layout. */
  format(): void {
    const empty = new TableShape(FORMAT.current, 0);
    this.words.extendTo(empty.length);
    FORMAT.mark(this.words, FORMAT.current);
    empty.writeSizes(this.words);
    this.knownLayout = FORMAT.current;
  }

  /**
   * Writes the table again in the newest layout, from the entries that are still intact, and
   * returns the number of entries that were lost. Repair uses this. If the header is lost, the
   * entries are assumed to be in the newest layout already.
   */
  rebuild(): number {
    this.requireNotNewer();
    const { words } = this;
    const layout = FORMAT.findLayout(words) ?? FORMAT.current;
    const room = words.length() - new TableShape(layout, 0).length;
    const slots = Math.max(0, Math.min(PERSON_LIMIT, Math.floor(room / layout.entryWords)));
    const old = new TableShape(layout, slots);
    const persons = Array.from({ length: slots }, (_, index) =>
      layout.entry.get(words, old.entryOffset(index)),
    ).filter(({ name }) => personNameProblem(name) === undefined);
    this.format();
    const end = Math.min(old.length, words.length());
    for (let offset = FORMAT.current.headerWords; offset < end; offset++) words.set(offset, 0);
    for (const person of persons) this.store(person);
    return slots - persons.length;
  }

  requireNotNewer(): void {
    FORMAT.requireNotNewer(this.words);
  }

  /**
   * True if the header has a known version, and a count of entries that fits the table's segments.
   */
  get isReadable(): boolean {
    const { words, count } = this;
    const known = FORMAT.findLayout(words) !== undefined;
    return known && count <= PERSON_LIMIT && this.shape.length <= words.length();
  }

  get count(): number {
    return PREAMBLE.count.get(this.words, 0);
  }

  entry(index: number): Person {
    return this.layout.entry.get(this.words, this.shape.entryOffset(index));
  }

  nameAt(index: number): string {
    return this.layout.name.get(this.words, this.shape.entryOffset(index));
  }

  find(name: string): Person | undefined {
    const offset = this.offsetOf(name);
    return offset === undefined ? undefined : this.layout.entry.get(this.words, offset);
  }

  /** Checks that `name` is in the table already, or that there is room to add it. */
  requireRoomFor(name: string): void {
    if (this.count < PERSON_LIMIT || this.offsetOf(name) !== undefined) return;
    throw new Refusal(
      "limit_reached",
      `The PNT holds its limit of ${grouped(PERSON_LIMIT)} persons`,
    );
  }

  /**
   * Checks that a project may add `name` as a temporary person. No entry is ever removed, so one
   * project could fill the table. A new name is therefore refused once the project has as many
   * temporary persons as the table has free entries.
   */
  requireShareFor(name: string, project: string): void {
    const { words, count, layout, shape } = this;
    const free = PERSON_LIMIT - count;
    if (count < free || this.offsetOf(name) !== undefined) return;
    let held = 0;
    for (let index = 0; index < count; index++)
      if (layout.temporaryOn.get(words, shape.entryOffset(index)) === project) held++;
    if (held < free) return;
    throw new Refusal(
      "limit_reached",
      `The PNT has a limit of ${grouped(PERSON_LIMIT)} persons, and ${project} already has as many temporary persons as there are free entries. Use one of their names again`,
    );
  }

  /** Adds a person, or replaces the entry that has the same name. */
  store(person: Person): void {
    const offset = this.offsetOf(person.name) ?? this.append(person.name);
    this.layout.entry.set(this.words, offset, person);
  }

  /** Makes room for one more entry, links it into the hash table, and returns its offset. */
  private append(name: string): number {
    this.requireRoomFor(name);
    const { words, count } = this;
    const grown = new TableShape(this.layout, count + 1);
    words.extendTo(grown.length);
    grown.link(words, count, name);
    grown.writeSizes(words);
    return grown.entryOffset(count);
  }

  private offsetOf(name: string): number | undefined {
    return this.shape.offsetOf(this.words, name);
  }

  private get layout(): PntLayout {
    this.knownLayout ??= FORMAT.requireLayout(this.words);
    return this.knownLayout;
  }

  private get shape(): TableShape {
    return new TableShape(this.layout, this.count);
  }
}
