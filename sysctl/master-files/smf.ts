// Compiles a system master file (SMF), which sets the system's limits and lists its projects.
//
// `cv_smf` uses this compiler to produce a system administrator's table (SAT).

import type { Compilation } from "../../base/diagnostics.js";
import type { Work } from "../../base/work.js";
import { SEGMENT_CHARACTERS } from "../../emu/words.js";
import { childPath } from "../../hierarchy/names/pathname.js";
import { ACTING_ATTRIBUTES, MASK_ONLY_ATTRIBUTES, STANDARD_MASK } from "../tables/attributes.js";
import type {
  AdministratorPattern,
  SatEntry,
  SystemDefinition,
  SystemLimits,
} from "../tables/definitions.js";
import { PROJECT_LIMIT, patternProblem, patternText } from "../tables/names.js";
import {
  directoryOverlaps,
  NO_ADMINISTRATOR,
  NUMBER_RULES,
  PROJECT_ADMINISTRATOR_LIMIT,
  projectDirectoryProblem,
  projectRootProblem,
  SYSTEM_ADMINISTRATOR_LIMIT,
  WEIGHT_TABLE_LIMIT,
  weightProcedureProblem,
} from "../tables/sat-rules.js";
import { Compiler, compile, type Entry, type Language, parse } from "./compiler.js";
import { bothCases, Keywords } from "./keywords.js";
import { LATER_SMF_KEYWORDS, OF_LATER_MULTICS } from "./later-keywords.js";
import { checkedLimits } from "./smf-limits.js";
import type { Statement } from "./statements.js";
import {
  DEFAULT_RINGS,
  type Form,
  numeric,
  PROJECT_NAME,
  single,
  valueOffset,
  type WhyIgnored,
} from "./values.js";

export const DEFAULT_PROJECT_ROOT = ">udd";

/** The settings of a project for which the file sets nothing. */
export const STANDARD_PROJECT = {
  primaryLines: 0,
  quota: 1000,
  mask: STANDARD_MASK,
  lowRing: DEFAULT_RINGS.lowRing,
  highRing: DEFAULT_RINGS.highRing,
};

const SMF: Language = {
  title: "An SMF",
  keywords: new Keywords([
    ...["Maxunits", "Maxusers", "Warning", "Uwt", "Projectroot", "projectid", "projectdir"],
    ...bothCases(["administrator", "attributes", "maxprim", "quota", "ring"]),
    ...bothCases(Object.keys(LATER_SMF_KEYWORDS)),
  ]),
  later: LATER_SMF_KEYWORDS,
  opener: "projectid",
  name: PROJECT_NAME,
  noun: "project",
  warnsOfLookAlikes: true,
  entryLimit: PROJECT_LIMIT,
  byteLimit: SEGMENT_CHARACTERS,
};

const LIMIT_FIELDS: Readonly<Record<string, keyof SystemLimits>> = {
  Maxunits: "maxUnits",
  Maxusers: "maxUsers",
  Maxprim: "maxPrimary",
  Warning: "warningSeconds",
};

function patternOf(text: string): AdministratorPattern {
  const [person = "", project = ""] = text.split(".");
  return { person, project };
}

const ADMINISTRATOR = single("Jones.ProgLing", (text) =>
  text.split(".").length === 2
    ? patternProblem(patternOf(text))
    : "An administrator is written Person.Project, where either may be *",
);
const WEIGHT: Form = {
  example: "special_listener, 1",
  checks: [weightProcedureProblem, numeric(NUMBER_RULES.weight)],
  required: 2,
};
const PROJECTROOT = single(DEFAULT_PROJECT_ROOT, projectRootProblem);
const PROJECTDIR = single(">udd>ProgLing", projectDirectoryProblem);
const PRIMARY_LINES = single("1", numeric(NUMBER_RULES.primaryLines));
const QUOTA = single("1000", numeric(NUMBER_RULES.quota));

const whyIgnored: WhyIgnored = (attribute) =>
  attribute & (ACTING_ATTRIBUTES | MASK_ONLY_ATTRIBUTES) ? undefined : OF_LATER_MULTICS;

type Fields = { -readonly [Key in keyof SatEntry]: SatEntry[Key] } & {
  administrators: AdministratorPattern[];
};

class SmfCompiler extends Compiler<Fields, SystemDefinition> {
  private readonly limits: { -readonly [Key in keyof SystemLimits]?: number } = {};
  private readonly weights = new Map<string, number>();
  private readonly administrators: AdministratorPattern[] = [];
  private readonly defaults = { ...STANDARD_PROJECT };
  private root = DEFAULT_PROJECT_ROOT;
  /** The statement that chose each project's directory. A project in the default place has none. */
  private readonly placedBy = new Map<SatEntry, Statement>();
  /** The lists that have reached their limit. Each list causes only one error. */
  private readonly overfull = new Set<object>();

  protected begin(name = ""): Fields {
    const directory = childPath(this.root, name);
    const fields = { project: name, directory, administrators: [], ...this.defaults };
    const root = this.seen.get("Projectroot");
    if (root !== undefined) this.placedBy.set(fields, root);
    return fields;
  }

  protected take(statement: Statement, entry: Entry<Fields> | undefined): void {
    const { read } = this;
    const holder = entry?.fields ?? this.defaults;
    switch (statement.keyword?.toLowerCase()) {
      case "quota":
        holder.quota = read.number(statement, QUOTA) ?? holder.quota;
        break;
      case "ring": {
        const { lowRing, highRing } = read.rings(statement, 2) ?? holder;
        Object.assign(holder, { lowRing, highRing });
        break;
      }
      case "attributes":
        holder.mask = read.attributes(statement, entry ? this.defaults.mask : 0, whyIgnored);
        break;
      default:
        if (entry === undefined) this.takeForSystem(statement);
        else this.takeForProject(statement, entry);
    }
  }

  private takeForSystem(statement: Statement): void {
    const limit = LIMIT_FIELDS[statement.keyword ?? ""];
    if (limit !== undefined) {
      this.limits[limit] = this.read.number(statement, single("10", numeric(NUMBER_RULES[limit])));
    } else if (statement.keyword === "Projectroot") {
      this.root = this.read.text(statement, PROJECTROOT) ?? this.root;
    } else if (statement.keyword === "Uwt") this.weight(statement);
    else this.administrator(statement, this.administrators, SYSTEM_ADMINISTRATOR_LIMIT);
  }

  private takeForProject(
    statement: Statement,
    { fields, hasUnreadStatement }: Entry<Fields>,
  ): void {
    if (statement.keyword === "maxprim") {
      fields.primaryLines = this.read.number(statement, PRIMARY_LINES) ?? 0;
    } else if (statement.keyword === "projectdir") {
      fields.directory = this.read.text(statement, PROJECTDIR) ?? "";
      this.placedBy.set(fields, statement);
    } else {
      // An unreadable statement may have begun another project, which would have its own list of
      // administrators. A full list is then not reported.
      if (hasUnreadStatement) this.overfull.add(fields.administrators);
      this.administrator(statement, fields.administrators, PROJECT_ADMINISTRATOR_LIMIT);
    }
  }

  private weight(statement: Statement): void {
    const [procedure, weight] = this.read.list(statement, WEIGHT) ?? [];
    if (procedure === undefined) return;
    if (this.weights.has(procedure) || this.weights.size < WEIGHT_TABLE_LIMIT) {
      this.weights.set(procedure, Number(weight));
    } else this.overflow(statement, this.weights, WEIGHT_TABLE_LIMIT);
  }

  private administrator(statement: Statement, list: AdministratorPattern[], limit: number): void {
    const text = this.read.text(statement, ADMINISTRATOR);
    if (text === undefined) return;
    if (list.some((pattern) => patternText(pattern) === text)) {
      this.diagnostics.warn(valueOffset(statement), `${text} is an administrator already`);
    } else if (list.length < limit) list.push(patternOf(text));
    else this.overflow(statement, list, limit);
  }

  private overflow(statement: Statement, list: object, limit: number): void {
    if (this.overfull.has(list)) return;
    this.overfull.add(list);
    const message = `There can be at most ${limit} ${statement.keyword} statements here`;
    this.diagnostics.error(statement.start, `${message}, and this is one more`);
  }

  protected *result(end: number): Work<SystemDefinition> {
    if (!this.seen.has("Administrator") && !this.hasUnreadStatement) {
      this.diagnostics.error(
        end,
        NO_ADMINISTRATOR,
        'Add "Administrator: *.SysAdmin;", or the like.',
      );
    }
    const named = this.entries.slice(0, PROJECT_LIMIT).filter(({ name }) => name !== undefined);
    const projects = named.map(({ fields }) => fields);
    yield* this.checkDirectories(projects, end);
    const weights = [...this.weights].map(([procedure, weight]) => ({ procedure, weight }));
    const holders = named.flatMap(({ fields: { project, primaryLines: lines }, seen }) => {
      const statement = seen.get("maxprim");
      return statement === undefined || lines === 0 ? [] : [{ project, lines, statement }];
    });
    const written = { values: this.limits, statements: this.seen, holders };
    const limits = checkedLimits(written, this.diagnostics);
    return { limits, weights, administrators: this.administrators, projects };
  }

  /**
   * Reports project directories that overlap. One statement can cause many overlaps, but it is
   * reported only once.
   */
  private *checkDirectories(projects: readonly SatEntry[], end: number): Work {
    const blamed = new Set<number>();
    for (const { inner, outer, problem } of yield* directoryOverlaps(projects)) {
      const causes = [this.placedBy.get(inner), this.placedBy.get(outer)];
      const cause = causes.find((by) => by?.keyword === "projectdir") ?? causes[0] ?? causes[1];
      const offset = cause === undefined ? end : valueOffset(cause);
      if (blamed.has(offset)) continue;
      blamed.add(offset);
      const origins = [inner, outer].map((project) => this.directoryOrigin(project));
      const rule = "Project directories may not coincide or nest.";
      this.diagnostics.error(offset, problem, [...origins, rule].join("\n"));
      yield;
    }
  }

  /** Returns a sentence that explains where a project's directory pathname came from. */
  private directoryOrigin(project: SatEntry): string {
    const statement = this.placedBy.get(project);
    const subject = `The directory of ${project.project}`;
    if (statement === undefined)
      return `${subject} is its name in ${DEFAULT_PROJECT_ROOT}, the default Projectroot.`;
    const line = this.diagnostics.lineOf(statement.start);
    return `${subject} comes from the ${statement.keyword} on line ${line}.`;
  }
}

export const compileSmf = (source: string): Work<Compilation<SystemDefinition>> =>
  compile(SMF, source, (diagnostics) => new SmfCompiler(SMF, diagnostics));

export const parseSmf = (source: string): Work<Compilation<Statement[]>> => parse(SMF, source);
