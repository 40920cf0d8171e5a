// Installs a proposal: a new system administrator's table (SAT), new project definition tables
// (PDTs), or new persons. The whole proposal is checked first, and then all of it or none of it
// happens.
//
// The work may be long, so it yields, and logins continue meanwhile under the old tables.
// Directories are created first, because an unused directory does no harm. Then one step, with no
// yield in it, swaps the tables and applies them to the users who are logged in. No commit happens
// part of the way through, and the sender gets the report only after the change is on the disk.
// System control runs one request at a time, so two installs never overlap.

import { isRefusal, Refusal } from "../../base/refusal.js";
import type { Work } from "../../base/work.js";
import type { Native } from "../../emu/scheduler/event-channel.js";
import type { Entry } from "../../hierarchy/directories/entry.js";
import { replaceContents } from "../../hierarchy/segments/contents.js";
import { wordContents } from "../../hierarchy/segments/text.js";
import { Mode } from "../../rings/brackets.js";
import { INITIALIZER, type User, userName } from "../../rings/user.js";
import type { ControlContext } from "../context.js";
import { halfRaisedLimits, undoneSettings } from "../operator/operator-limits.js";
import type { Session } from "../sessions/session.js";
import type { Sessions } from "../sessions/sessions.js";
import type { SatEntry } from "../tables/definitions.js";
import { encodeSat } from "../tables/sat.js";
import { lockoutProblems, patternProblems } from "./administrator-check.js";
import { authorityOf, hasIdentity, requireAdministrator } from "./authority.js";
import { satDifferences } from "./differences.js";
import { aclFor, grantAll } from "./grants.js";
import { makeHomes } from "./home-directories.js";
import { pdtName } from "./installed-tables.js";
import { lookAlikeWarnings } from "./look-alike-check.js";
import { checkPdt } from "./pdt-check.js";
import { directoryProblems, moveTables, setUpDirectory } from "./project-directories.js";
import { type Proposal, ProposedSite } from "./proposal.js";
import { listing, Rejection, type Report } from "./report.js";
import { claimSegment } from "./ring-zero-segments.js";

const asWarning = (sentence: string): string => `Warning: ${sentence}`;

export class Installer {
  /**
   * The segment of privileged gates, whose access control list must name the system administrators.
   */
  privilegedGates: Entry | undefined;

  constructor(
    private readonly control: ControlContext,
    private readonly sessions: Sessions,
  ) {}

  /**
   * Checks a proposal and installs it. A refusal is returned in the report, and is not thrown.
   * @param what Describes the change in the log.
   * @param making The work that makes the proposal. This work may itself be refused.
   * @param checkOnly If true, the report says what would happen, and nothing is changed.
   */
  *submit(sender: User, what: string, making: Native<Proposal>, checkOnly = false): Native<Report> {
    const { tables, machine, log } = this.control;
    try {
      const proposal = yield* making;
      this.requireAuthority(sender, proposal);
      const proposedSite = yield* ProposedSite.of(tables, proposal);
      const notes = yield* this.check(sender, proposal, proposedSite);
      if (checkOnly) {
        const undone =
          proposal.sat === undefined ? [] : undoneSettings(tables.sat, proposal.sat, true);
        notes.push(
          ...listing("Logged out", this.wouldLogOut(proposedSite)),
          ...undone.map(asWarning),
        );
        return { problems: [], notes };
      }
      const { effects, undone } = yield* machine.storage.operation(
        this.apply(proposal, proposedSite),
      );
      notes.push(...effects);
      const named = sender === INITIALIZER ? [] : [...proposedSite.pdts.keys()];
      const projects = named.map((name) => ` for ${name}`).join("");
      log.write(`${what}, by ${userName(sender)}${projects}. ${notes.join("; ")}`.trimEnd());
      // Each undone operator setting gets its own log message, because the log truncates long ones.
      for (const sentence of undone) log.write(`limit: ${sentence}`);
      yield* machine.storage.waitForCommit();
      return { problems: [], notes: [...notes, ...undone.map(asWarning)] };
    } catch (error) {
      if (!isRefusal(error) && !(error instanceof Rejection)) throw error;
      const problems =
        error instanceof Rejection ? error.problems : [error.message.replace(/\.$/, "")];
      // After a disk failure the change was made but not saved. The log already has both the change
      // and the failure, so no refusal is logged.
      if (isRefusal(error, "disk_failure")) return { problems, notes: [] };
      const message = `${what}, by ${userName(sender)}, refused. ${problems.join(". ")}.`;
      log.writeRationed(`refused: ${userName(sender)}`, message);
      return { problems, notes: [] };
    }
  }

  /**
   * Gives only the SAT's system administrators access to the privileged gates. This runs at boot,
   * and whenever a SAT is installed.
   */
  guardGates(): void {
    const { tables } = this.control;
    if (this.privilegedGates === undefined || !tables.hasSat) return;
    this.privilegedGates.acl = aclFor(tables.sat.administrators, Mode.re);
  }

  /**
   * Checks that the sender may install these tables. This check comes before the others, so that a
   * user with no right to a table learns nothing about it from the report.
   */
  private requireAuthority(sender: User, { sat, pdts = [] }: Proposal): void {
    const { tables } = this.control;
    if (sat !== undefined) {
      if (authorityOf(tables, sender) === "system") return;
      throw new Refusal(
        "no_access",
        `Only a system administrator may install a SAT, and ${userName(sender)} is not one`,
      );
    }
    for (const { project } of pdts) requireAdministrator(tables, sender, project);
  }

  /** Returns the notes for the report, or throws a `Rejection` that lists every problem. */
  private *check(sender: User, proposal: Proposal, proposedSite: ProposedSite): Work<string[]> {
    const { tables, machine } = this.control;
    const now = machine.clock.calendar();
    const problems: string[] = [];
    const notes: string[] = [];
    if (proposal.sat !== undefined) {
      problems.push(...(yield* directoryProblems(tables, proposal.sat.projects)));
      problems.push(...(yield* patternProblems(proposedSite, now)));
      const differences = yield* satDifferences(proposedSite.oldSat, proposal.sat);
      notes.push(...differences.lines());
      if (proposedSite.oldSat) notes.push(...halfRaisedLimits(proposedSite.oldSat, proposal.sat));
    }
    // An install may move or replace the PDT in a project's old or new directory.
    for (const project of proposedSite.changedProjects) {
      tables.requirePdtNotNewer(project);
      const old = proposedSite.oldProject(project.project);
      if (old !== undefined) tables.requirePdtNotNewer(old);
      yield;
    }
    for (const [name, pdt] of proposedSite.pdts) {
      const project = proposedSite.project(name);
      if (project === undefined) {
        problems.push(`There is no project ${name} in the SAT`);
        continue;
      }
      const report = yield* checkPdt(proposedSite, project, pdt, authorityOf(tables, sender, name));
      problems.push(...report.problems);
      notes.push(...report.notes);
      if (proposal.sat === undefined)
        problems.push(...(yield* patternProblems(proposedSite, now, project)));
    }
    problems.push(...(yield* lockoutProblems(proposedSite)));
    if (problems.length > 0) throw new Rejection(problems);
    const lookAlikes = yield* lookAlikeWarnings(proposedSite, proposal.persons ?? [], sender);
    // The set removes duplicates, since the compiler may have warned about the same two names.
    return [...notes, ...new Set([...lookAlikes, ...(proposal.warnings ?? [])])];
  }

  /**
   * Makes the change. Returns notes on its effects, and a sentence for each of the operator's
   * settings that a new SAT has undone.
   */
  private *apply(
    proposal: Proposal,
    proposedSite: ProposedSite,
  ): Work<{ effects: string[]; undone: string[] }> {
    const { tables } = this.control;
    const warnings: string[] = [];
    const satBlock = proposal.sat && (yield* encodeSat(proposal.sat));
    const swaps: (() => void)[] = [];
    proposal.before?.();
    for (const project of proposedSite.changedProjects) {
      warnings.push(...(yield* this.prepare(proposedSite, project, swaps)));
    }

    for (const person of proposal.persons ?? []) tables.pnt.store(person);
    for (const swap of swaps) swap();
    const undone =
      proposal.sat === undefined ? [] : undoneSettings(tables.sat, proposal.sat, false);
    if (satBlock !== undefined) {
      replaceContents(tables.satSegment, wordContents(satBlock));
      tables.sat.operatorLimits = {};
      this.guardGates();
    }
    const voided = this.sessions.review(this.affectedBy(proposedSite));

    proposal.after?.();
    if (satBlock !== undefined) warnings.push(...(yield* grantAll(proposedSite)));
    proposal.last?.();
    const names = voided.map(({ name }) => name);
    return { effects: [...listing("Logged out", names), ...warnings], undone };
  }

  /**
   * Creates a project's directories and its PDT segment, which are the steps that can be refused.
   * Adds the remaining steps to `swaps`, and returns warnings.
   */
  private *prepare(
    proposedSite: ProposedSite,
    project: SatEntry,
    swaps: (() => void)[],
  ): Work<string[]> {
    const { tables } = this.control;
    const directory = setUpDirectory(tables.root, project);
    const old = proposedSite.oldProject(project.project);
    const oldDirectory = old && tables.projectDirectory(old);
    if (oldDirectory !== undefined && oldDirectory !== directory) {
      swaps.push(() => moveTables(oldDirectory, directory, project.project));
    }
    const proposed = proposedSite.pdts.get(project.project);
    if (proposed !== undefined) {
      const segment = claimSegment(
        directory,
        pdtName(project.project),
        aclFor(proposedSite.sat.administrators, Mode.r),
      );
      swaps.push(() => replaceContents(segment, wordContents(proposed.block)));
    }
    const pdt = proposedSite.pdt(project.project);
    const definition = proposed?.definition ?? (pdt && (yield* pdt.definition()));
    return yield* makeHomes(tables.root, project, directory, definition?.entries ?? []);
  }

  /** Returns the sessions that the proposal may affect. A new SAT may affect all of them. */
  private affectedBy({ sat, oldSat, pdts }: ProposedSite): Session[] {
    return this.sessions.all.filter((session) => sat !== oldSat || pdts.has(session.project));
  }

  /** Returns the names of the users whom the install would log out. Login's own rule decides. */
  private wouldLogOut(proposedSite: ProposedSite): string[] {
    const { identityTables } = proposedSite;
    const { clock } = this.control.machine;
    return this.affectedBy(proposedSite)
      .filter(({ process }) => !hasIdentity(identityTables, clock, process.user))
      .map(({ name }) => name);
  }
}
