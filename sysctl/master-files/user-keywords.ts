// The keywords that set a user's terms in a project master file (PMF), and their default values.
//
// Each keyword is described once, in `USER_KEYWORDS`. The compiler reads statements by this table,
// `print_pdt -pmf` writes them by it, and `install` uses it to find out which users were altered.
// Each keyword also has a capitalised form, which sets the default for the entries after it.

import type { Diagnostics } from "../../base/diagnostics.js";
import { ACTING_ATTRIBUTES, attributeNames, MASK_ONLY_ATTRIBUTES } from "../tables/attributes.js";
import type { PdtEntry } from "../tables/definitions.js";
import { homeDirectoryProblem, procedureProblem, STANDARD_PROCEDURE } from "../tables/names.js";
import { OF_LATER_MULTICS } from "./later-keywords.js";
import type { Statement } from "./statements.js";
import {
  DEFAULT_RINGS,
  type Form,
  oneOf,
  single,
  type ValueReader,
  type WhyIgnored,
} from "./values.js";

/** Everything that a PMF says about one user, apart from the name. */
export type UserTerms = Omit<PdtEntry, "person">;

/** The terms of a user for whom the file sets nothing. */
export const STANDARD_TERMS: UserTerms = {
  attributes: 0,
  initialProcedure: STANDARD_PROCEDURE,
  homeDirectory: "",
  ...DEFAULT_RINGS,
};

/** What a keyword may use while it reads a statement. */
interface Reading {
  readonly reader: ValueReader;
  readonly diagnostics: Diagnostics;
  /** The defaults that the file has set so far. */
  readonly defaults: UserTerms;
}

interface UserKeyword {
  /** Returns the terms that the statement sets, or undefined if the statement has an error. */
  read(statement: Statement, reading: Reading): Partial<UserTerms> | undefined;
  /** Returns the values of a statement that would set these terms. */
  values(terms: UserTerms): (string | number)[];
}

const INITPROC: Form = { example: "special_listener", checks: [procedureProblem, oneOf("direct")] };
const HOMEDIR = single(">udd>Project>Smith", homeDirectoryProblem);

const whyIgnored: WhyIgnored = (attribute) => {
  if (attribute & ACTING_ATTRIBUTES) return undefined;
  return attribute & MASK_ONLY_ATTRIBUTES ? "it counts only in the SAT's mask" : OF_LATER_MULTICS;
};

export const USER_KEYWORDS: Readonly<Record<string, UserKeyword>> = {
  attributes: {
    read(statement, { reader, defaults }) {
      // A user's own list changes the default set, while a capitalised list replaces that set.
      const base = statement.keyword === "attributes" ? defaults.attributes : 0;
      return { attributes: reader.attributes(statement, base, whyIgnored) };
    },
    values: ({ attributes }) => attributeNames(attributes),
  },
  initproc: {
    read(statement, { reader, diagnostics }) {
      const [initialProcedure, direct] = reader.list(statement, INITPROC) ?? [];
      if (direct !== undefined) {
        const offset = (statement.values.at(-1) ?? statement).start;
        diagnostics.warnOnce("direct", offset, `direct does nothing here: ${OF_LATER_MULTICS}`);
      }
      return initialProcedure === undefined ? undefined : { initialProcedure };
    },
    values: ({ initialProcedure }) => [initialProcedure],
  },
  homedir: {
    read(statement, { reader }) {
      const homeDirectory = reader.text(statement, HOMEDIR);
      return homeDirectory === undefined ? undefined : { homeDirectory };
    },
    values: ({ homeDirectory }) => [homeDirectory],
  },
  ring: {
    read: (statement, { reader }) => reader.rings(statement, 3),
    values: ({ lowRing, highRing, startRing }) =>
      startRing === lowRing ? [lowRing, highRing] : [lowRing, highRing, startRing],
  },
};
