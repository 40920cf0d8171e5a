// Collects what the console shows about a running system, without changing anything.
//
// Reading a table or a directory may cause a page fault, which can push a user's page out of core.
// This module therefore reads as seldom as it can, and always in ring 0. Tables are read again only
// after a message in the log, since every change to them is logged. An address space is read at
// most once a second, and only if some process has run.

import { isRefusal } from "../../base/refusal.js";
import { finish } from "../../base/work.js";
import { CLASS_MASK } from "../../emu/memory/descriptors.js";
import { knownStatusOf } from "../../hierarchy/directories/status.js";
import type { KnownSegment } from "../../rings/address-space.js";
import {
  accessText,
  bracketsText,
  descriptorAccess,
  SUPERVISOR_RING,
} from "../../rings/brackets.js";
import type { Process } from "../../rings/process.js";
import { type Load, loadOf } from "../../sysctl/sessions/load-control.js";
import type { Session } from "../../sysctl/sessions/session.js";
import type { SystemControl } from "../../sysctl/system-control.js";
import type { SatEntry } from "../../sysctl/tables/definitions.js";
import type {
  Observer,
  ProjectView,
  SegmentView,
  SystemView,
  UserView,
} from "../../terminals/console/view.js";
import { Meters } from "./console-meters.js";

/** A person of the starter site, whose name and published password the console suggests. */
type Visitor = SystemView["visitors"][number];

/**
 * Returns the ring to show for a process. If it is waiting in a gate, that is the caller's ring.
 */
const ringOf = ({ ring, validation }: Process): number =>
  ring === SUPERVISOR_RING ? validation : ring;

function segmentView(process: Process, known: KnownSegment): SegmentView {
  const ring = ringOf(process);
  const status = knownStatusOf(process.space, known, ring);
  const access = accessText(descriptorAccess(ring, status));
  return {
    number: known.number,
    path: status.path,
    brackets: bracketsText(status.brackets),
    access: status.deleted ? "deleted" : access,
    pagesInCore: (status.descriptor & CLASS_MASK) === 0 ? undefined : status.pagesInCore,
    pages: status.deleted ? 0 : known.target.segment.pages,
  };
}

export class SystemObserver implements Observer {
  private readonly meters: Meters;
  private tablesStale = true;
  private limit: Load = { units: 0, users: 0 };
  private satVersion: number | undefined;
  private projects: readonly SatEntry[] = [];
  /**
   * The visitors, each with the password hash that was stored when the console opened. If the
   * stored hash changes, the published password is no longer suggested.
   */
  private visitors: readonly (Visitor & { readonly stored: string })[];
  private dispatches = 0;
  private space: { readonly process: Process; readonly segments: SegmentView[] } | undefined;

  /** @param visitors The persons whose published passwords work at this moment. */
  constructor(
    private readonly system: SystemControl,
    visitors: readonly Visitor[],
  ) {
    this.meters = new Meters(system);
    const withStored = ({ person, password }: Visitor): Visitor & { stored: string } => ({
      person,
      password,
      stored: this.storedPassword(person),
    });
    this.visitors = this.look(() => visitors.map(withStored)) ?? [];
  }

  /** Notes that the tables may have changed. Call this at each message of the log. */
  noteChange(): void {
    this.tablesStale = true;
  }

  sample(): void {
    this.meters.sample();
    const { dispatches } = this.system.context.machine.traffic.meters;
    if (dispatches !== this.dispatches) this.space = undefined;
    this.dispatches = dispatches;
  }

  view(): SystemView {
    if (this.tablesStale) this.look(() => this.readTables());
    this.tablesStale = false;
    const { meters, limit } = this;
    const { all } = this.system.sessions;
    const { traffic, paging, core } = this.system.context.machine;
    const load = loadOf(all);
    const present = new Set(all.map(({ process }) => process.user.person));
    return {
      units: load.units,
      maxUnits: limit.units,
      userCount: load.users,
      maxUsers: limit.users,
      history: meters.history,
      users: all.map((session) => this.userView(session)),
      projects: this.projectViews(),
      queues: traffic.queues.map(({ length }) => length),
      pageFaultRate: meters.pageFaultRate,
      crossingRate: meters.crossingRate,
      framesInUse: paging.frames.inUse,
      frames: core.frames.blocks,
      visitors: this.visitors
        .filter(({ person }) => !present.has(person))
        .map(({ person, password }) => ({ person, password })),
    };
  }

  segments(name: string): readonly SegmentView[] {
    const process = this.system.sessions.all.find(
      ({ terminalName }) => terminalName === name,
    )?.process;
    if (process === undefined) return [];
    if (this.space?.process !== process) {
      const segments = process.space
        .entries()
        .flatMap((known) => this.look(() => segmentView(process, known)) ?? []);
      this.space = { process, segments };
    }
    return this.space.segments;
  }

  private userView(session: Session): UserView {
    const { process } = session;
    const status = session.statusAt(this.system.context.machine.clock.monotonic());
    return {
      name: status.name,
      terminalName: status.terminalName,
      weight: status.weight,
      primary: status.primary,
      ring: ringOf(process),
      state: process.task.state,
      share: this.meters.shareOf(session),
      secondsLeft: status.underNotice ? status.secondsLeft : undefined,
    };
  }

  private projectViews(): ProjectView[] {
    const held = new Map<string, number>();
    for (const { primary, project } of this.system.sessions.all)
      if (primary) held.set(project, (held.get(project) ?? 0) + 1);
    return this.projects.map(({ project, primaryLines }) => ({
      name: project,
      linesHeld: held.get(project) ?? 0,
      lines: primaryLines,
    }));
  }

  /**
   * Reads the limits, visitors and projects again. The list of projects is rebuilt only if the SAT
   * (system administrator's table) has changed.
   */
  private readTables(): void {
    const { sat, satSegment } = this.system.context.tables;
    this.limit = this.system.sessions.limit;
    this.visitors = this.visitors.filter(
      ({ person, stored }) => this.storedPassword(person) === stored,
    );
    const { version } = satSegment.contents();
    if (version === this.satVersion) return;
    this.projects = finish(sat.definition()).projects.filter(
      ({ primaryLines }) => primaryLines > 0,
    );
    this.satVersion = version;
  }

  private storedPassword(person: string): string {
    return JSON.stringify(this.system.context.tables.pnt.find(person)?.password ?? null);
  }

  /**
   * Runs `read` in ring 0, and counts its page faults as the console's own. Returns undefined if
   * the read is refused, as it is for a damaged segment. The segment's users will report the
   * damage.
   */
  private look<Result>(read: () => Result): Result | undefined {
    const { gatekeeper, machine } = this.system.context;
    const faultsBefore = machine.paging.meters.pageFaults;
    try {
      return gatekeeper.supervisor.within(read);
    } catch (error) {
      if (isRefusal(error)) return undefined;
      throw error;
    } finally {
      this.meters.ownFaults += machine.paging.meters.pageFaults - faultsBefore;
    }
  }
}
