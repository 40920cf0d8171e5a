// Installing: a proposal is checked whole, and then happens whole or not at all.
//
// The work may be long, so it yields, and logins go on meanwhile by the old tables. Directories are
// made first, where they do no harm. Then one step, with no yield in it, swaps the tables and
// applies them to the users who are in. No commit falls anywhere in all this, and the sender hears
// only once it is on the disk. It runs as a request, so no other install can come between.

import { isRefusal, Refusal } from "../../emu/refusal.js";
import type { Native, Work } from "../../emu/scheduler/event-channel.js";
import { replaceContents } from "../../hierarchy/contents.js";
import type { Entry } from "../../hierarchy/entry.js";
import { wordContents } from "../../hierarchy/text.js";
import { Mode } from "../../rings/brackets.js";
import { INITIALIZER, type User, userName } from "../../rings/user.js";
import type { Control } from "../control.js";
import { pdtName } from "../installed-tables.js";
import { halfRaisedLimits, undoneSettings } from "../operator-limits.js";
import { claimSegment } from "../ring-zero-segments.js";
import type { Session } from "../session.js";
import type { Sessions } from "../sessions.js";
import { ANYONE, type SatEntry } from "../tables/definitions.js";
import { ANONYMOUS } from "../tables/names.js";
import { encodeSat } from "../tables/sat.js";
import { lockoutFaults, patternFaults } from "./administrator-check.js";
import { authorityOf, requireAdministrator } from "./authority.js";
import { satDifferences } from "./differences.js";
import { aclFor, grantAll } from "./grants.js";
import { makeHomes } from "./home-directories.js";
import { lookAlikeWarnings } from "./look-alike-check.js";
import { checkPdt } from "./pdt-check.js";
import { directoryFaults, furnishDirectory, moveTables } from "./project-directories.js";
import { type Proposal, Prospect } from "./prospect.js";
import { listing, Rejection, type Report } from "./report.js";

const asWarning = (sentence: string): string => `Warning: ${sentence}`;

export class Installer {
  /** The gate segment whose ACL must name the system administrators. */
  privilegedGates: Entry | undefined;

  constructor(
    private readonly control: Control,
    private readonly sessions: Sessions,
  ) {}

  /**
   * @param what Names the change in the log.
   * @param making The work of making the proposal, which may itself be refused.
   * @param checkOnly The report is then all that comes of it.
   */
  *submit(sender: User, what: string, making: Native<Proposal>, checkOnly = false): Native<Report> {
    const { tables, machine, log } = this.control;
    try {
      const proposal = yield* making;
      this.requireAuthority(sender, proposal);
      const prospect = yield* Prospect.of(tables, proposal);
      const notes = yield* this.check(sender, proposal, prospect);
      if (checkOnly) {
        const undone =
          proposal.sat === undefined ? [] : undoneSettings(tables.sat, proposal.sat, true);
        notes.push(...listing("Logged out", this.voidedBy(prospect)), ...undone.map(asWarning));
        return { faults: [], notes };
      }
      const { effects, undone } = yield* machine.storage.operation(this.apply(proposal, prospect));
      notes.push(...effects);
      const named = sender === INITIALIZER ? [] : [...prospect.pdts.keys()];
      const projects = named.map((name) => ` for ${name}`).join("");
      log.write(`${what}, by ${userName(sender)}${projects}. ${notes.join("; ")}`.trimEnd());
      // Each has a message of its own, since a long report is cut short in the log.
      for (const sentence of undone) log.write(`limit: ${sentence}`);
      yield* machine.storage.secure();
      return { faults: [], notes: [...notes, ...undone.map(asWarning)] };
    } catch (error) {
      if (!isRefusal(error) && !(error instanceof Rejection)) throw error;
      const faults = error instanceof Rejection ? error.faults : [error.message.replace(/\.$/, "")];
      // Such a change was not refused, and the log has both it and the failure already.
      if (isRefusal(error, "disk_failure")) return { faults, notes: [] };
      const message = `${what}, by ${userName(sender)}, refused. ${faults.join(". ")}.`;
      log.writeRationed(`refused: ${userName(sender)}`, message);
      return { faults, notes: [] };
    }
  }

  /** The privileged gates follow the SAT, at boot and at each install. */
  guardGates(): void {
    const { tables } = this.control;
    if (this.privilegedGates === undefined || !tables.hasSat) return;
    this.privilegedGates.acl = aclFor(tables.sat.administrators, Mode.re);
  }

  /** This comes first, and alone: whoever has no right to a table learns nothing of it. */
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

  /** It gives the notes, or rejects the proposal with every reason. */
  private *check(sender: User, proposal: Proposal, prospect: Prospect): Work<string[]> {
    const { tables, machine } = this.control;
    const now = machine.clock.calendar();
    const faults: string[] = [];
    const notes: string[] = [];
    if (proposal.sat !== undefined) {
      faults.push(...(yield* directoryFaults(tables, proposal.sat.projects)));
      faults.push(...(yield* patternFaults(prospect, now)));
      const differences = yield* satDifferences(prospect.oldSat, proposal.sat);
      notes.push(...differences.lines());
      if (prospect.oldSat) notes.push(...halfRaisedLimits(prospect.oldSat, proposal.sat));
    }
    for (const [name, pdt] of prospect.pdts) {
      const project = prospect.project(name);
      if (project === undefined) {
        faults.push(`There is no project ${name} in the SAT`);
        continue;
      }
      const report = yield* checkPdt(prospect, project, pdt, authorityOf(tables, sender, name));
      faults.push(...report.faults);
      notes.push(...report.notes);
      if (proposal.sat === undefined)
        faults.push(...(yield* patternFaults(prospect, now, project)));
    }
    faults.push(...(yield* lockoutFaults(prospect)));
    if (faults.length > 0) throw new Rejection(faults);
    const lookAlikes = yield* lookAlikeWarnings(prospect, proposal.persons ?? [], sender);
    // The compiler may have warned of the same two names.
    return [...notes, ...new Set([...lookAlikes, ...(proposal.warnings ?? [])])];
  }

  /** Gives the notes on what happened, and the operator's settings that a new SAT has undone. */
  private *apply(
    proposal: Proposal,
    prospect: Prospect,
  ): Work<{ effects: string[]; undone: string[] }> {
    const { tables } = this.control;
    const warnings: string[] = [];
    const satBlock = proposal.sat && (yield* encodeSat(proposal.sat));
    const swaps: (() => void)[] = [];
    proposal.before?.();
    for (const project of prospect.sat.projects) {
      const unchanged = prospect.oldProject(project.project)?.directory === project.directory;
      if (unchanged && !prospect.pdts.has(project.project)) continue;
      warnings.push(...(yield* this.prepare(prospect, project, swaps)));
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
    const voided = this.sessions.review(this.affectedBy(prospect));

    proposal.after?.();
    if (satBlock !== undefined) warnings.push(...(yield* grantAll(prospect)));
    proposal.last?.();
    const names = voided.map(({ name }) => name);
    return { effects: [...listing("Logged out", names), ...warnings], undone };
  }

  /** Does all that can be refused for a project's PDT, and leaves the rest in `swaps`. */
  private *prepare(prospect: Prospect, project: SatEntry, swaps: (() => void)[]): Work<string[]> {
    const { tables } = this.control;
    const directory = furnishDirectory(tables.root, project);
    const old = prospect.oldProject(project.project);
    const oldDirectory = old && tables.projectDirectory(old);
    if (oldDirectory !== undefined && oldDirectory !== directory) {
      swaps.push(() => moveTables(oldDirectory, directory, project.project));
    }
    const proposed = prospect.pdts.get(project.project);
    if (proposed !== undefined) {
      const segment = claimSegment(
        directory,
        pdtName(project.project),
        aclFor(prospect.sat.administrators, Mode.r),
      );
      swaps.push(() => replaceContents(segment, wordContents(proposed.block)));
    }
    const pdt = prospect.pdt(project.project);
    const definition = proposed?.definition ?? (pdt && (yield* pdt.definition()));
    return yield* makeHomes(tables.root, project, directory, definition?.entries ?? []);
  }

  private affectedBy({ sat, oldSat, pdts }: Prospect): Session[] {
    return this.sessions.all.filter((session) => sat !== oldSat || pdts.has(session.project));
  }

  private voidedBy(prospect: Prospect): string[] {
    const stays = ({ project, process: { user } }: Session): boolean =>
      prospect.project(project) !== undefined &&
      prospect.pdt(project)?.find(user.person === ANONYMOUS ? ANYONE : user.person) !== undefined;
    return this.affectedBy(prospect)
      .filter((session) => !stays(session))
      .map(({ name }) => name);
  }
}
