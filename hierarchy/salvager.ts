// The salvager, which reads a whole pack and reports what is wrong with it. It changes nothing.
//
// Every page must match its checksum, and every directory must be consistent. Three structures say
// what is on the disk, and they must agree: the hierarchy, the volume table of contents (which
// lists every segment), and the free map (which says which records are in use).

import { counted } from "../base/phrases.js";
import { isRefusal } from "../base/refusal.js";
import type { FileMap } from "../emu/disk/file-map.js";
import type { Pack } from "../emu/disk/pack.js";
import { Page } from "../emu/disk/page.js";
import { PAGE_WORDS, wordsFor } from "../emu/words.js";
import { areInOrder } from "../rings/brackets.js";
import { isAccessName } from "./access/acl.js";
import { DIRECTORY_VERSION, ENTRY, HEADER } from "./directories/directory-layout.js";
import type { Entry } from "./directories/entry.js";
import { entryNameProblem, pathnameProblem, ROOT } from "./names/pathname.js";
import { entriesBeneath } from "./quota/entry-counts.js";
import { recordsBeneath } from "./quota/quota.js";

export class Salvager {
  readonly problems: string[] = [];
  readonly counts = { directory: 0, segment: 0, link: 0, record: 0 };
  private readonly recordOwners = new Map<number, string>();
  private readonly vtocIndexes = new Set<number>();
  private readonly scratch = new Page();

  constructor(
    private readonly pack: Pack,
    private readonly onEntry?: () => void,
  ) {}

  check(root: Entry): void {
    if (this.pack.labelDamaged) {
      this.problems.push(
        "One of the two labels is damaged. Nothing is lost, and booting repairs it.",
      );
    }
    if (this.pack.freeMapDamaged) this.report("The free map", "It cannot be read");
    else this.checkBits(this.pack.freeMapFile, "The free map");
    this.attempt("The table of contents", () =>
      this.checkFile(this.pack.vtoc.file, "The table of contents"),
    );
    this.attempt(ROOT, () => this.checkEntry(root, ROOT));
    // Everything beneath a damaged directory looks unclaimed, so look for unclaimed storage only if
    // nothing else is wrong.
    if (this.problems.length === 0) this.checkUnclaimed();
    this.counts.record = this.recordOwners.size;
  }

  /**
   * Runs a check, and reports any refusal as a problem. Returns whether the check ran to its end.
   */
  attempt(subject: string, check: () => void): boolean {
    try {
      check();
      return true;
    } catch (error) {
      if (!isRefusal(error)) throw error;
      this.report(error.subject || subject, error.reason);
      return false;
    }
  }

  report(subject: string, problem: string): void {
    const line = `${subject}: ${problem}.`;
    if (!this.problems.includes(line)) this.problems.push(line);
  }

  private checkEntry(entry: Entry, path: string): void {
    this.counts[entry.kind]++;
    this.onEntry?.();
    if (entry.kind === "link") {
      const problem = pathnameProblem(entry.linkTarget);
      if (problem !== undefined) this.report(path, problem);
      return;
    }
    if (!areInOrder(entry.brackets)) this.report(path, "Its ring brackets are out of order");
    if (!entry.acl.every(({ name }) => isAccessName(name)))
      this.report(path, "Its ACL has a name that is not a valid access name");
    if (entry.get(ENTRY.temporary)) return;

    const index = entry.get(ENTRY.vtocIndex);
    if (this.vtocIndexes.has(index)) {
      this.report(path, "Another entry names the same storage");
      return;
    }
    this.vtocIndexes.add(index);
    this.checkFile(entry.segment.file, path);
    if (wordsFor(entry.get(ENTRY.length)) > entry.pages * PAGE_WORDS) {
      this.report(path, "Its length is more than its pages hold");
    }
    if (entry.kind === "directory") this.checkDirectory(entry, path);
  }

  private checkDirectory(directory: Entry, path: string): void {
    if (directory.pages > 0 && HEADER.version.get(directory.words, 0) !== DIRECTORY_VERSION) {
      this.report(path, "It is not a directory of any version that this release reads");
      return;
    }
    if (directory.pages > 0 && HEADER.extent.get(directory.words, 0) > directory.pages * PAGE_WORDS)
      this.report(path, "Its cells run past its last page");
    const problemsBefore = this.problems.length;
    for (const entry of directory.entries()) {
      const entryPath = entry.pathname();
      const misfiled = (name: string): boolean =>
        entryNameProblem(name) !== undefined || directory.child(name) !== entry;
      if (entry.names.length === 0 || entry.names.some(misfiled)) {
        this.report(entryPath, "It cannot be found by its names");
      }
      this.attempt(entryPath, () => this.checkEntry(entry, entryPath));
    }
    if (directory.get(ENTRY.quota) === 0 || this.problems.length > problemsBefore) return;
    const entryCount = directory.get(ENTRY.entryCount);
    if (entryCount > 0 && entryCount !== entriesBeneath(directory))
      this.report(path, `Its count of ${counted(entryCount, "entry", "entries")} is wrong`);
    const [recorded, actual] = [directory.get(ENTRY.quotaUsed), recordsBeneath(directory)];
    if (recorded !== actual) {
      this.report(
        path,
        `Its quota counts ${counted(recorded, "record")} used, but it holds ${actual}`,
      );
    }
  }

  private checkFile(file: FileMap, owner: string): void {
    for (const record of file.recordsHeld()) {
      const other = this.recordOwners.get(record);
      if (other !== undefined) this.report(owner, `Record ${record} also belongs to ${other}`);
      if (!this.pack.freeMapDamaged && !this.pack.records.freeMap.isListed(record)) {
        this.report(owner, `Record ${record} is marked free`);
      }
      this.recordOwners.set(record, owner);
    }
    for (let page = 0; page < file.length; page++) file.read(page, this.scratch);
    this.checkBits(file, owner);
  }

  private checkBits(file: FileMap, owner: string): void {
    for (const record of file.recordsHeld().filter((one) => this.pack.records.corrected.has(one))) {
      this.report(
        owner,
        `Record ${record} has a flipped bit, which its checksum puts right at each reading`,
      );
    }
  }

  /**
   * Reports records that are marked in use but have no owner, and segments that are in no
   * directory.
   */
  private checkUnclaimed(): void {
    const { freeMap } = this.pack.records;
    let records = 0;
    for (let record = freeMap.extent() - 1; record >= 0; record--) {
      if (freeMap.isListed(record) && !this.recordOwners.has(record)) records++;
    }
    if (records > 0)
      this.report("The free map", `Nothing owns ${counted(records, "record")} marked in use`);
    const lost = [...this.pack.vtoc.indexesInUse()].filter((index) => !this.vtocIndexes.has(index));
    if (lost.length > 0) {
      this.report("The table of contents", `No directory names ${counted(lost.length, "segment")}`);
    }
  }
}
