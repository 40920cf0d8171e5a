// The person name table: everyone who has an identity on the system, with his password's hash.
//
//     header | buckets, one word each | entries, in the order of registration
//
// Unlike the other tables it is changed in place, and may run on through several segments. Chains
// are as in hashed-table.ts. An entry is never removed, so a name that has once been somebody's is
// never given to anyone else by accident.

import { grouped } from "../../base/phrases.js";
import { Refusal } from "../../base/refusal.js";
import { hashName, textField, timeField, wordField } from "../../emu/layout.js";
import type { Words } from "../../emu/words.js";
import { recordField } from "./compound-fields.js";
import type { PasswordHash } from "./definitions.js";
import { NEXT_IN_CHAIN, PREAMBLE } from "./hashed-table.js";
import { PERSON_LIMIT, PERSON_NAME_LIMIT, PROJECT_NAME_LIMIT, personNameProblem } from "./names.js";
import { passwordHashField } from "./password-hash.js";

export interface Person {
  readonly name: string;
  readonly password: PasswordHash;
  /** Empty if he has none. */
  readonly defaultProject: string;
  /** For a temporary person, the one project on which he is valid. Otherwise empty. */
  readonly temporaryOn: string;
  /** When a temporary person ceases to be valid. Otherwise 0. */
  readonly expires: number;
}

/** Words that can be made longer. */
export interface GrowingWords extends Words {
  length(): number;
  extendTo(words: number): void;
}

const MAGIC = "PNT";
const VERSION = 1;
const HEADER_WORDS = 32;
const BUCKETS = 8192;
const ENTRY_WORDS = 32;

const NAME = textField(1, PERSON_NAME_LIMIT);
const TEMPORARY_ON = textField(10, PROJECT_NAME_LIMIT);
const ENTRY = recordField<Person>(0, {
  name: NAME,
  defaultProject: textField(7, PROJECT_NAME_LIMIT),
  temporaryOn: TEMPORARY_ON,
  expires: timeField(13),
  password: passwordHashField(16),
});
const BUCKET = wordField(HEADER_WORDS);

const entryOffset = (index: number): number => HEADER_WORDS + BUCKETS + index * ENTRY_WORDS;
const bucketOf = (name: string): number => hashName(name) % BUCKETS;

export class Pnt {
  constructor(private readonly words: GrowingWords) {}

  /** Writes a table with nobody in it. */
  format(): void {
    this.words.extendTo(entryOffset(0));
    PREAMBLE.magic.set(this.words, 0, MAGIC);
    PREAMBLE.version.set(this.words, 0, VERSION);
    PREAMBLE.buckets.set(this.words, 0, BUCKETS);
    this.setCount(0);
  }

  /** For repair: writes the table again from the entries that are left. It tells how many are not. */
  rebuild(): number {
    const slots = Math.min(
      PERSON_LIMIT,
      Math.floor((this.words.length() - entryOffset(0)) / ENTRY_WORDS),
    );
    const persons = Array.from({ length: Math.max(0, slots) }, (_, index) =>
      this.entry(index),
    ).filter(({ name }) => personNameProblem(name) === undefined);
    this.format();
    for (let offset = HEADER_WORDS; offset < entryOffset(slots); offset++)
      this.words.set(offset, 0);
    for (const person of persons) this.store(person);
    return Math.max(0, slots) - persons.length;
  }

  get isReadable(): boolean {
    const { words, count } = this;
    const known =
      PREAMBLE.magic.get(words, 0) === MAGIC && PREAMBLE.version.get(words, 0) === VERSION;
    return known && count <= PERSON_LIMIT && entryOffset(count) <= words.length();
  }

  get count(): number {
    return PREAMBLE.count.get(this.words, 0);
  }

  entry(index: number): Person {
    return ENTRY.get(this.words, entryOffset(index));
  }

  nameAt(index: number): string {
    return NAME.get(this.words, entryOffset(index));
  }

  find(name: string): Person | undefined {
    const index = this.indexOf(name);
    return index === undefined ? undefined : this.entry(index);
  }

  requireRoomFor(name: string): void {
    if (this.count < PERSON_LIMIT || this.indexOf(name) !== undefined) return;
    throw new Refusal(
      "limit_reached",
      `The PNT holds its limit of ${grouped(PERSON_LIMIT)} persons`,
    );
  }

  /** No entry is ever removed, so a project may take for temporary persons only as many as it leaves. */
  requireShareFor(name: string, project: string): void {
    const { words, count } = this;
    const free = PERSON_LIMIT - count;
    if (count < free || this.indexOf(name) !== undefined) return;
    let held = 0;
    for (let index = 0; index < count; index++)
      if (TEMPORARY_ON.get(words, entryOffset(index)) === project) held++;
    if (held < free) return;
    throw new Refusal(
      "limit_reached",
      `The PNT has a limit of ${grouped(PERSON_LIMIT)} persons, and ${project} has had as many temporary ones as there is room left for. Use one of their names again`,
    );
  }

  /** Adds a person, or replaces the one who has his name. */
  store(person: Person): void {
    ENTRY.set(
      this.words,
      entryOffset(this.indexOf(person.name) ?? this.append(person.name)),
      person,
    );
  }

  private append(name: string): number {
    this.requireRoomFor(name);
    const { words, count } = this;
    words.extendTo(entryOffset(count + 1));
    NEXT_IN_CHAIN.set(words, entryOffset(count), BUCKET.get(words, bucketOf(name)));
    BUCKET.set(words, bucketOf(name), count + 1);
    this.setCount(count + 1);
    return count;
  }

  private setCount(count: number): void {
    PREAMBLE.count.set(this.words, 0, count);
    PREAMBLE.length.set(this.words, 0, entryOffset(count));
  }

  private indexOf(name: string): number | undefined {
    let later = this.count + 1;
    let number = BUCKET.get(this.words, bucketOf(name));
    while (number > 0 && number < later) {
      if (NAME.get(this.words, entryOffset(number - 1)) === name) return number - 1;
      later = number;
      number = NEXT_IN_CHAIN.get(this.words, entryOffset(number - 1));
    }
    return undefined;
  }
}
