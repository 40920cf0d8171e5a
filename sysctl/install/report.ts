// What the sender of a table is told.

import { grouped } from "../../base/phrases.js";

export interface Report {
  /** Why nothing was installed: sentences without their full stops. Empty if all is well. */
  readonly problems: readonly string[];
  /** What changed, or would, and any warnings. */
  readonly notes: readonly string[];
}

/** A refusal that has several reasons. */
export class Rejection extends Error {
  constructor(readonly problems: readonly string[]) {
    super(problems.join(". "));
  }
}

/** Names spelt out in one line of a report. */
export const NAMES_LISTED = 40;

function someOf(names: readonly string[]): string {
  const more = names.length - NAMES_LISTED;
  return names.slice(0, NAMES_LISTED).join(", ") + (more > 0 ? `, and ${grouped(more)} more` : "");
}

/** A line that lists names, or none if there are no names. */
export const listing = (heading: string, names: readonly string[]): string[] =>
  names.length === 0 ? [] : [`${heading}: ${someOf(names)}`];

/** Names, gathered under what there is to say of them, so that 4,000 alike make one line. */
export class NameGroups {
  private readonly names = new Map<string, string[]>();

  add(heading: string, name: string): void {
    const names = this.names.get(heading) ?? [];
    names.push(name);
    this.names.set(heading, names);
  }

  lines(): string[] {
    return [...this.names].flatMap(([heading, names]) => listing(heading, names));
  }
}
