// Confinement: the set of segments that a process in the special listener may execute.
//
// The special listener confines its process to the approved list before it reads any input. Nothing
// can lift the confinement or replace the list. The rule is enforced by descriptors: when the
// segment fault handler (address-space.ts) makes a descriptor for a segment that is not in the set,
// it leaves out the right to execute. Every way of running a segment needs that right, so no
// command has to check anything.
//
// The set holds:
//   - the segments that the approved pathnames lead to;
//   - the supervisor's gates, and the process's own stacks and linkage segments;
//   - while an approved program runs, the segments that its dynamic links name;
//   - while a compiler's output runs, that output and the library subroutines that it links to.

import { Refusal } from "../base/refusal.js";
import type { ApprovedCommands } from "./native.js";

export const notAvailable = (): Refusal =>
  new Refusal(
    "no_command",
    "This command is not available in the special listener",
    "Type help for those that are.",
  );

/** What a confinement needs from the rest of the supervisor. */
export interface ConfinementServices<Segment> {
  /** Returns whether the segment is a gate segment, a stack or a linkage segment. */
  isAlwaysAllowed(segment: Segment): boolean;
  /** Discards the process's descriptors for the segment, so that the next use makes new ones. */
  cutDescriptors(segment: Segment): void;
}

export class Confinement<Segment extends object> {
  readonly commands: ApprovedCommands;
  private readonly approved = new WeakSet<Segment>();
  /** For each run of machine code that has not ended, the segments that it has been allowed. */
  private readonly allowedForRuns = new Map<object, Set<Segment>>();

  constructor(
    commands: ApprovedCommands,
    private readonly services: ConfinementServices<Segment>,
  ) {
    this.commands = new Map(commands);
  }

  allows(segment: Segment): boolean {
    if (this.approved.has(segment) || this.services.isAlwaysAllowed(segment)) return true;
    return [...this.allowedForRuns.values()].some((segments) => segments.has(segment));
  }

  /**
   * Returns the segment that an approved name means, and adds it to the set. The pathname is
   * followed each time, so a program that the site has replaced since login is still found.
   */
  find<Found extends Segment>(name: string, segmentAt: (path: string) => Found): Found {
    const path = this.commands.get(name);
    if (path === undefined) throw notAvailable();
    const segment = segmentAt(path);
    if (!this.approved.has(segment)) {
      this.approved.add(segment);
      this.services.cutDescriptors(segment);
    }
    return segment;
  }

  /** Adds a segment to the set until `endRun` is called for the same run. */
  allowDuring(run: object, segment: Segment): void {
    if (!this.allows(segment)) this.services.cutDescriptors(segment);
    this.allowedForRuns.set(run, (this.allowedForRuns.get(run) ?? new Set()).add(segment));
  }

  endRun(run: object): void {
    const segments = this.allowedForRuns.get(run) ?? [];
    this.allowedForRuns.delete(run);
    for (const segment of segments)
      if (!this.allows(segment)) this.services.cutDescriptors(segment);
  }
}
