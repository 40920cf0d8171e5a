// The project definition table (PDT), which says who may log in on one project, and on what terms.
//
// A PDT is a hashed table (see hashed-table.ts) with one entry for each user. Words that belong to
// no field are spare, and must be zero. The checks in this file need nothing but the table itself.
// install/pdt-check.ts has the checks that depend on the other tables and on who sent the PDT.

import type { Work } from "../../base/work.js";
import { bitsField, type Field, textField, wordField } from "../../emu/layout.js";
import type { Words } from "../../emu/words.js";
import { attributesProblem } from "./attributes.js";
import { recordField } from "./compound-fields.js";
import { ANYONE, AS_INSTALLED, type PdtEntry, type ProjectDefinition } from "./definitions.js";
import { encodeTable, endsTurn, HashedTable, type TableLayout } from "./hashed-table.js";
import {
  homeDirectoryProblem,
  PDT_ENTRY_LIMIT,
  PDT_PATHNAME_LIMIT,
  PERSON_NAME_LIMIT,
  PROJECT_NAME_LIMIT,
  personidProblem,
  procedureProblem,
  projectNameProblem,
  ringsProblem,
} from "./names.js";
import { hashCostProblem, passwordHashField } from "./password-hash.js";
import { type Decoded, decodeTable, type TableRules } from "./table-check.js";
import { TableFormat } from "./versions.js";

type Header = Omit<ProjectDefinition, "entries">;
type AnonymousPassword = Header["anonymousPassword"];

const PasswordState = { none: 0, hashed: 1, asInstalled: 2 } as const;

/** Returns the field for the anonymous password: one word for its state, then room for a hash. */
function anonymousPasswordField(offset: number): Field<AnonymousPassword> {
  const state = wordField(offset);
  const hash = passwordHashField(offset + 1);
  return {
    get(words, base) {
      const stored = state.get(words, base);
      if (stored === PasswordState.none) return undefined;
      return stored === PasswordState.asInstalled ? AS_INSTALLED : hash.get(words, base);
    },
    set(words, base, password) {
      if (password === undefined) state.set(words, base, PasswordState.none);
      else if (password === AS_INSTALLED) state.set(words, base, PasswordState.asInstalled);
      else {
        state.set(words, base, PasswordState.hashed);
        hash.set(words, base, password);
      }
    },
  };
}

const PERSON = textField(1, PERSON_NAME_LIMIT);

const VERSION_1: TableLayout<Header, PdtEntry> = {
  version: 1,
  headerWords: 64,
  entryWords: 48,
  entryLimit: PDT_ENTRY_LIMIT,
  header: {
    project: textField(8, PROJECT_NAME_LIMIT),
    anonymousPassword: anonymousPasswordField(11),
  },
  name: PERSON,
  entry: recordField<PdtEntry>(0, {
    person: PERSON,
    attributes: wordField(7),
    lowRing: bitsField(8, 0, 9),
    highRing: bitsField(8, 9, 9),
    startRing: bitsField(8, 18, 9),
    initialProcedure: textField(9, PDT_PATHNAME_LIMIT),
    homeDirectory: textField(25, PDT_PATHNAME_LIMIT),
  }),
};

/** Every version of the PDT that this release can read. */
export const PDT_FORMAT = new TableFormat("PDT", "PDT", [VERSION_1]);

const RULES: TableRules<Header, PdtEntry, ProjectDefinition> = {
  header: ({ project, anonymousPassword }) => [
    projectNameProblem(project),
    typeof anonymousPassword === "object" ? hashCostProblem(anonymousPassword) : undefined,
  ],
  entry: (entry) => [
    personidProblem(entry.person),
    attributesProblem(entry.attributes),
    ringsProblem(entry.lowRing, entry.highRing, entry.startRing),
    procedureProblem(entry.initialProcedure),
    entry.homeDirectory === "" ? undefined : homeDirectoryProblem(entry.homeDirectory),
  ],
  join: (header, entries) => ({ ...header, entries }),
  *whole({ anonymousPassword, entries }) {
    if (anonymousPassword === undefined) return [];
    for (const [index, entry] of entries.entries()) {
      if (entry.person === ANYONE) return [];
      if (endsTurn(index)) yield;
    }
    return [`It has an anonymous password, but no ${ANYONE} entry`];
  },
};

export const encodePdt = (definition: ProjectDefinition): Work<Float64Array> =>
  encodeTable(PDT_FORMAT, definition, definition.entries);

/**
 * Checks every word of a PDT, and returns its contents or its problems. `block` must hold the table
 * and nothing after it.
 */
export const decodePdt = (block: Float64Array): Work<Decoded<ProjectDefinition>> =>
  decodeTable(PDT_FORMAT, RULES, block);

/** Reads an installed PDT directly from its segment. */
export class Pdt extends HashedTable<Header, PdtEntry> {
  constructor(words: Words, project?: string) {
    super(PDT_FORMAT, words, project);
  }

  get project(): string {
    return this.headerValue("project");
  }

  get anonymousPassword(): AnonymousPassword {
    return this.headerValue("anonymousPassword");
  }

  *definition(): Work<ProjectDefinition> {
    return RULES.join(this.header(), yield* this.entries());
  }
}
