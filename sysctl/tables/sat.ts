// The system administrator's table (SAT), which holds the system's limits and lists its projects.
//
// The SAT is a hashed table (see hashed-table.ts) with one entry for each project. Words that
// belong to no field are spare, and must be zero. The header also lists the system administrators,
// and holds the weight table, which says how many units of load each kind of user counts for.

import { printable } from "../../base/phrases.js";
import type { Work } from "../../base/work.js";
import { bitsField, type Field, textField, wordField } from "../../emu/layout.js";
import type { Words } from "../../emu/words.js";
import { PATHNAME_LIMIT } from "../../hierarchy/names/pathname.js";
import { attributesProblem } from "./attributes.js";
import { listField, recordField } from "./compound-fields.js";
import type {
  AdministratorPattern,
  SatEntry,
  SystemDefinition,
  SystemLimits,
  UserWeight,
} from "./definitions.js";
import { encodeTable, HashedTable, type TableLayout } from "./hashed-table.js";
import {
  PDT_PATHNAME_LIMIT,
  PERSON_NAME_LIMIT,
  PROJECT_LIMIT,
  PROJECT_NAME_LIMIT,
  patternProblem,
  patternText,
  projectNameProblem,
  ringsProblem,
} from "./names.js";
import {
  directoryOverlaps,
  type LoadLimit,
  limitProblems,
  NO_ADMINISTRATOR,
  NUMBER_RULES,
  PROJECT_ADMINISTRATOR_LIMIT,
  projectDirectoryProblem,
  SYSTEM_ADMINISTRATOR_LIMIT,
  totalPrimaryLines,
  WEIGHT_TABLE_LIMIT,
  weightProcedureProblem,
} from "./sat-rules.js";
import { type Decoded, decodeTable, type Findings, type TableRules } from "./table-check.js";
import { TableFormat } from "./versions.js";

type Header = Omit<SystemDefinition, "projects">;

const PATTERN_WORDS = 9;
const PATTERN = recordField<AdministratorPattern>(0, {
  person: textField(0, PERSON_NAME_LIMIT),
  project: textField(6, PROJECT_NAME_LIMIT),
});

const patternsField = (offset: number, limit: number): Field<readonly AdministratorPattern[]> =>
  listField(offset, limit, PATTERN_WORDS, PATTERN);

const WEIGHT_WORDS = 17;
const WEIGHT = recordField<UserWeight>(0, {
  procedure: textField(0, PDT_PATHNAME_LIMIT),
  weight: wordField(16),
});

const PROJECT = textField(1, PROJECT_NAME_LIMIT);

const VERSION_1: TableLayout<Header, SatEntry> = {
  version: 1,
  headerWords: 512,
  entryWords: 96,
  entryLimit: PROJECT_LIMIT,
  header: {
    limits: recordField<SystemLimits>(8, {
      maxUnits: wordField(0),
      maxUsers: wordField(1),
      maxPrimary: wordField(2),
      warningSeconds: wordField(3),
    }),
    administrators: patternsField(23, SYSTEM_ADMINISTRATOR_LIMIT),
    weights: listField(96, WEIGHT_TABLE_LIMIT, WEIGHT_WORDS, WEIGHT),
  },
  name: PROJECT,
  entry: recordField<SatEntry>(0, {
    project: PROJECT,
    mask: wordField(4),
    lowRing: bitsField(5, 0, 9),
    highRing: bitsField(5, 9, 9),
    primaryLines: wordField(6),
    quota: wordField(7),
    directory: textField(8, PATHNAME_LIMIT),
    administrators: patternsField(50, PROJECT_ADMINISTRATOR_LIMIT),
  }),
};

/** Every version of the SAT that this release can read. */
export const SAT_FORMAT = new TableFormat("SAT", "SAT", [VERSION_1]);

const repeatProblem = (what: string, names: readonly string[]): string | undefined =>
  new Set(names).size < names.length ? `The same ${what} is listed twice` : undefined;

const administratorProblems = (patterns: readonly AdministratorPattern[]): Findings => [
  ...patterns.map(patternProblem),
  repeatProblem("administrator", patterns.map(patternText)),
];

const RULES: TableRules<Header, SatEntry, SystemDefinition> = {
  header: ({ administrators, weights }) => [
    administrators.length === 0 ? NO_ADMINISTRATOR : undefined,
    ...administratorProblems(administrators),
    ...weights.map(({ procedure }) => weightProcedureProblem(procedure)),
    ...weights.map(({ weight }) => NUMBER_RULES.weight(weight)),
    repeatProblem(
      "procedure",
      weights.map(({ procedure }) => procedure),
    ),
  ],
  entry: (entry) => [
    projectNameProblem(entry.project),
    attributesProblem(entry.mask),
    ringsProblem(entry.lowRing, entry.highRing),
    NUMBER_RULES.primaryLines(entry.primaryLines),
    NUMBER_RULES.quota(entry.quota),
    projectDirectoryProblem(entry.directory),
    ...administratorProblems(entry.administrators),
  ],
  join: (header, projects) => ({ ...header, projects }),
  *whole({ limits, projects }) {
    const overlaps = yield* directoryOverlaps(projects);
    return [
      ...limitProblems(limits, totalPrimaryLines(projects)),
      ...overlaps.map(({ problem }) => printable(problem)),
    ];
  },
};

export const encodeSat = (definition: SystemDefinition): Work<Float64Array> =>
  encodeTable(SAT_FORMAT, definition, definition.projects);

/**
 * Checks every word of a SAT, and returns its contents or its problems. `block` must hold the table
 * and nothing after it.
 */
export const decodeSat = (block: Float64Array): Work<Decoded<SystemDefinition>> =>
  decodeTable(SAT_FORMAT, RULES, block);

/** Reads the installed SAT directly from its segment. */
export class Sat extends HashedTable<Header, SatEntry> {
  /**
   * Limits that the operator has set, which override the table's. They are never saved on the disk.
   */
  operatorLimits: Partial<Record<LoadLimit, number>> = {};

  constructor(words: Words) {
    super(SAT_FORMAT, words);
  }

  /** The limits that apply now: the table's own, with any that the operator has overridden. */
  get limits(): SystemLimits {
    return { ...this.installedLimits, ...this.operatorLimits };
  }

  get installedLimits(): SystemLimits {
    return this.headerValue("limits");
  }

  get weights(): readonly UserWeight[] {
    return this.headerValue("weights");
  }

  get administrators(): readonly AdministratorPattern[] {
    return this.headerValue("administrators");
  }

  *definition(): Work<SystemDefinition> {
    return RULES.join(this.header(), yield* this.entries());
  }
}
