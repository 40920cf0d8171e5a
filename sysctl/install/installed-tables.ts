// Finds the installed tables in the hierarchy.
//
// The system administrator's table (SAT) and the person name table (PNT) are in the directory
// `>sc1`. Each project definition table (PDT) is in its project's directory. The readers returned
// here work on the segments' own words, and there is no other copy of any table.

import { printable } from "../../base/phrases.js";
import { Refusal } from "../../base/refusal.js";
import { EVERYONE } from "../../hierarchy/access/acl.js";
import { createBranch, setNames } from "../../hierarchy/directories/changes.js";
import type { Entry } from "../../hierarchy/directories/entry.js";
import { descend } from "../../hierarchy/names/lookup.js";
import { childPath, namesOf, ROOT } from "../../hierarchy/names/pathname.js";
import { bracketsOf, Mode, USER_RING } from "../../rings/brackets.js";
import { APPROVED_LIST_NAME, DEFAULT_RATIO, ratioIn } from "../tables/approved-list.js";
import type { SatEntry } from "../tables/definitions.js";
import { LOG_FORMAT, LOG_NAME } from "../tables/log-format.js";
import { INSTALLED_PDT_SUFFIX } from "../tables/names.js";
import { PDT_FORMAT, Pdt } from "../tables/pdt.js";
import { Pnt } from "../tables/pnt.js";
import { SAT_FORMAT, Sat } from "../tables/sat.js";
import { claimSegment, SpannedSegments, trustedSegment } from "./ring-zero-segments.js";

const CONTROL_NAME = "sc1";
export const CONTROL_DIRECTORY = childPath(ROOT, CONTROL_NAME);
export const SMF_NAME = "site.smf";
export const SMF_PATH = childPath(CONTROL_DIRECTORY, SMF_NAME);

export const pdtName = (project: string): string => project + INSTALLED_PDT_SUFFIX;
export const pmfName = (project: string): string => `${project}.pmf`;

export class InstalledTables {
  readonly directory: Entry;
  readonly satSegment: Entry;
  readonly sat: Sat;
  readonly pnt: Pnt;

  constructor(readonly root: Entry) {
    const directory = root.child(CONTROL_NAME);
    const satSegment = directory?.kind === "directory" && trustedSegment(directory, "sat");
    if (!directory || !satSegment) throw new Refusal("damaged", "The SAT is missing", ">sc1>sat");
    this.directory = directory;
    this.satSegment = satSegment;
    this.sat = new Sat(satSegment.words);
    this.pnt = new Pnt(new SpannedSegments(directory, "pnt"));
  }

  /** Creates `>sc1` on a new pack, with an empty PNT and an empty segment for the SAT. */
  static format(root: Entry): void {
    const directory = createBranch(root, CONTROL_NAME, {
      kind: "directory",
      acl: [{ name: EVERYONE, mode: Mode.re }],
      brackets: bracketsOf(USER_RING),
      systemCharged: true,
    });
    setNames(directory, root, [CONTROL_NAME, "system_control_1"]);
    claimSegment(directory, "sat");
    new InstalledTables(root).pnt.format();
  }

  /** Throws `NewerTable` if a newer release wrote the SAT, the PNT or the log. */
  requireNotNewer(): void {
    if (this.hasSat) SAT_FORMAT.requireNotNewer(this.satSegment.words);
    this.pnt.requireNotNewer();
    const log = trustedSegment(this.directory, LOG_NAME);
    if (log !== undefined) LOG_FORMAT.requireNotNewer(log.words);
  }

  /**
   * Throws `NewerTable` if a newer release wrote the project's PDT. Reading a PDT makes this check
   * anyway. Code that would replace or delete a PDT without reading it must call this first.
   */
  requirePdtNotNewer(project: SatEntry): void {
    const segment = this.pdtSegment(project);
    if (segment !== undefined) PDT_FORMAT.requireNotNewer(segment.words, project.project);
  }

  /**
   * Checks the headers of the SAT and the PNT, so that damage stops the boot and not every login.
   */
  requireReadable(): void {
    if (this.hasSat && this.sat.count > 0 && this.pnt.isReadable) return;
    throw new Refusal("damaged", "The SAT or the PNT cannot be read", CONTROL_DIRECTORY);
  }

  get hasSat(): boolean {
    return this.satSegment.pages > 0;
  }

  /**
   * Returns the project's directory, if it exists. No link is followed, because anyone who could
   * change the link could choose which PDT is used.
   */
  projectDirectory(project: SatEntry): Entry | undefined {
    const [directory, missing] = descend(this.root, namesOf(project.directory));
    return missing.length === 0 ? directory : undefined;
  }

  pdtSegment(project: SatEntry): Entry | undefined {
    const directory = this.projectDirectory(project);
    return directory && trustedSegment(directory, pdtName(project.project));
  }

  /** Returns a reader for the project's PDT, or undefined if no PDT is installed. */
  pdt(project: SatEntry): Pdt | undefined {
    const segment = this.pdtSegment(project);
    return segment !== undefined && segment.pages > 0
      ? new Pdt(segment.words, project.project)
      : undefined;
  }

  /** A user of the special listener may use 1 / `governorRatio` of the processor's time. */
  get governorRatio(): number {
    const list = this.directory.child(APPROVED_LIST_NAME);
    return list?.kind === "segment" && list.pages > 0 ? ratioIn(list.words) : DEFAULT_RATIO;
  }

  requireProject(name: string): SatEntry {
    const project = this.sat.find(name);
    if (project !== undefined) return project;
    throw new Refusal("no_entry", `There is no project ${printable(name)} in the SAT`);
  }
}
