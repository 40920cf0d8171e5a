// A proposed change to the tables, and a view of the site as it would be after that change.
//
// The tables are the system administrator's table (SAT), the project definition tables (PDTs) and
// the person name table. The `install` command, commands such as `add_user`, and the building of a
// new site all make proposals. Every proposal goes through the same checks. The checks read a
// `ProposedSite`, so they need not know which tables are new and which are already installed.

import type { Work } from "../../base/work.js";
import { wordsOf } from "../../emu/words.js";
import type { IdentityTables } from "../login/identity.js";
import {
  type AdministratorPattern,
  ANYONE,
  AS_INSTALLED,
  type PdtEntry,
  type ProjectDefinition,
  type SatEntry,
  type SystemDefinition,
} from "../tables/definitions.js";
import { patternText } from "../tables/names.js";
import { encodePdt, Pdt } from "../tables/pdt.js";
import type { Person } from "../tables/pnt.js";
import type { InstalledTables } from "./installed-tables.js";

export interface Proposal {
  readonly sat?: SystemDefinition;
  readonly pdts?: readonly ProjectDefinition[];
  readonly persons?: readonly Person[];
  /** The compiler's warnings about a master file that a command edited for the sender. */
  readonly warnings?: readonly string[];
  /**
   * Runs first, in the same storage operation as the install. If it is refused, nothing changes.
   */
  readonly before?: () => void;
  /** Runs after the tables have been swapped, in the same storage operation. */
  readonly after?: () => void;
  /** Runs last of all, after the administrators have been given their access. */
  readonly last?: () => void;
}

export interface ProposedPdt {
  readonly definition: ProjectDefinition;
  readonly block: Float64Array;
  /** The installed PDT that this one would replace, if there is one. */
  readonly old: ProjectDefinition | undefined;
}

/** A PDT entry that matches an administrator pattern. */
export interface Match {
  readonly pattern: AdministratorPattern;
  readonly project: SatEntry;
  readonly entry: PdtEntry;
}

export class ProposedSite {
  readonly pdts = new Map<string, ProposedPdt>();
  private readonly projects: Map<string, SatEntry>;
  private readonly persons: Map<string, Person>;

  private constructor(
    readonly tables: InstalledTables,
    readonly oldSat: SystemDefinition | undefined,
    readonly sat: SystemDefinition,
    persons: readonly Person[],
  ) {
    this.projects = new Map(sat.projects.map((project) => [project.project, project]));
    this.persons = new Map(persons.map((person) => [person.name, person]));
  }

  static *of(tables: InstalledTables, proposal: Proposal): Work<ProposedSite> {
    const oldSat = tables.hasSat ? yield* tables.sat.definition() : undefined;
    const sat = proposal.sat ?? oldSat;
    if (sat === undefined) throw new Error("a site without a SAT must be given one first");
    const proposedSite = new ProposedSite(tables, oldSat, sat, proposal.persons ?? []);
    for (const given of proposal.pdts ?? []) {
      const installed = proposedSite.installedPdt(given.project);
      const old = installed && (yield* installed.definition());
      // If there is no installed password to keep, the marker stays, and `checkPdt` refuses it.
      const keeps = given.anonymousPassword === AS_INSTALLED && old?.anonymousPassword;
      const definition: ProjectDefinition = keeps ? { ...given, anonymousPassword: keeps } : given;
      proposedSite.pdts.set(given.project, {
        definition,
        block: yield* encodePdt(definition),
        old,
      });
    }
    return proposedSite;
  }

  project(name: string): SatEntry | undefined {
    return this.projects.get(name);
  }

  oldProject(name: string): SatEntry | undefined {
    return this.oldSat && this.tables.sat.find(name);
  }

  person(name: string): Person | undefined {
    return this.persons.get(name) ?? this.tables.pnt.find(name);
  }

  pdt(name: string): Pdt | undefined {
    const proposed = this.pdts.get(name);
    return proposed === undefined ? this.installedPdt(name) : new Pdt(wordsOf(proposed.block));
  }

  /** The projects that are new, have a new directory, or are being given a new PDT. */
  get changedProjects(): SatEntry[] {
    return this.sat.projects.filter(
      ({ project, directory }) =>
        this.pdts.has(project) || this.oldProject(project)?.directory !== directory,
    );
  }

  /** The proposed tables, in the form in which login reads the installed ones. */
  get identityTables(): IdentityTables {
    return {
      sat: { find: (name) => this.project(name) },
      pnt: { find: (name) => this.person(name) },
      pdt: ({ project }) => this.pdt(project),
    };
  }

  /** The administrator patterns of all the projects. */
  get registeredAdministrators(): AdministratorPattern[] {
    return this.sat.projects.flatMap((project) => project.administrators);
  }

  /**
   * Returns the PDT entries that match these patterns, on all projects or on the project `only`.
   */
  *matches(patterns: readonly AdministratorPattern[], only?: SatEntry): Work<Match[]> {
    const matches: Match[] = [];
    const distinct = new Map(patterns.map((pattern) => [patternText(pattern), pattern]));
    for (const pattern of distinct.values()) {
      const named =
        pattern.project === ANYONE ? this.sat.projects : [this.project(pattern.project)];
      for (const project of named) {
        if (project === undefined || (only !== undefined && project !== only)) continue;
        for (const entry of yield* this.entriesNamed(project, pattern.person)) {
          matches.push({ pattern, project, entry });
        }
        yield;
      }
    }
    return matches;
  }

  private *entriesNamed(project: SatEntry, person: string): Work<readonly PdtEntry[]> {
    const pdt = this.pdt(project.project);
    if (pdt === undefined) return [];
    if (person === ANYONE) return (yield* pdt.definition()).entries;
    const entry = pdt.find(person);
    return entry === undefined ? [] : [entry];
  }

  /**
   * Returns the project's installed PDT. A project that was dropped from the SAT and is now added
   * again gets the PDT that it left in its directory.
   */
  private installedPdt(name: string): Pdt | undefined {
    const project = this.oldProject(name) ?? this.project(name);
    return project && this.tables.pdt(project);
  }
}
