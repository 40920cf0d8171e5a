// The report that a user gets after submitting a table, and helpers that keep its lines short.

import { grouped } from "../../base/phrases.js";

export interface Report {
  /** The reasons why nothing was installed, as sentences without full stops. Empty on success. */
  readonly problems: readonly string[];
  /** What changed or would change, and any warnings. */
  readonly notes: readonly string[];
}

/** The refusal of a proposal, with all of its reasons. */
export class Rejection extends Error {
  constructor(readonly problems: readonly string[]) {
    super(problems.join(". "));
  }
}

/** The most names that one line of a report lists. Any others are only counted. */
export const NAMES_LISTED = 40;

function someOf(names: readonly string[]): string {
  const more = names.length - NAMES_LISTED;
  return names.slice(0, NAMES_LISTED).join(", ") + (more > 0 ? `, and ${grouped(more)} more` : "");
}

/** Returns one line that lists the names after a heading, or no line if there are no names. */
export const listing = (heading: string, names: readonly string[]): string[] =>
  names.length === 0 ? [] : [`${heading}: ${someOf(names)}`];

/** Collects names under headings, so that 4,000 users with the same problem take only one line. */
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
