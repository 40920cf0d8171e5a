// Compiles a project master file (PMF), which lists the users of one project.
//
// `cv_pmf` uses this compiler to produce a project definition table (PDT). The keywords that set a
// user's terms are in user-keywords.ts. This file handles the project's name, the anonymous
// password, and the checks that involve several statements.

import type { Compilation } from "../../base/diagnostics.js";
import { byteLength } from "../../base/utf8.js";
import type { Work } from "../../base/work.js";
import { SEGMENT_CHARACTERS } from "../../emu/words.js";
import { Attribute } from "../tables/attributes.js";
import {
  ANYONE,
  AS_INSTALLED,
  type PdtEntry,
  type ProjectDefinition,
} from "../tables/definitions.js";
import { endsTurn } from "../tables/hashed-table.js";
import {
  PDT_ENTRY_LIMIT,
  PDT_PATHNAME_LIMIT,
  personidProblem,
  STANDARD_PROCEDURE,
} from "../tables/names.js";
import { Compiler, compile, type Entry, type Language, parse } from "./compiler.js";
import { bothCases, isCapitalised, Keywords } from "./keywords.js";
import { LATER_PMF_KEYWORDS } from "./later-keywords.js";
import type { Statement } from "./statements.js";
import { STANDARD_TERMS, USER_KEYWORDS, type UserTerms } from "./user-keywords.js";
import { PASSWORD, PROJECT_NAME, single, valueOffset } from "./values.js";

const PMF: Language = {
  title: "A PMF",
  keywords: new Keywords([
    "Projectid",
    "personid",
    "password",
    ...bothCases([...Object.keys(USER_KEYWORDS).sort(), ...Object.keys(LATER_PMF_KEYWORDS)]),
  ]),
  later: LATER_PMF_KEYWORDS,
  opener: "personid",
  name: single("Smith", personidProblem),
  noun: "user",
  warnsOfLookAlikes: true,
  entryLimit: PDT_ENTRY_LIMIT,
  byteLimit: SEGMENT_CHARACTERS,
};

/** The text to write in place of an anonymous password, to keep the password that is installed. */
export const AS_INSTALLED_MARKER = "(as installed)";

const isMarker = ({ values, damaged }: Statement): boolean =>
  !damaged && values.map(({ text }) => text.toLowerCase()).join("\n") === "(\nas\ninstalled\n)";

interface Fields {
  terms: UserTerms;
  /** The default statements that applied when the entry began. */
  readonly inherited: { readonly initproc?: Statement; readonly subsystem?: Statement };
}

class PmfCompiler extends Compiler<Fields, ProjectDefinition<string>> {
  private readonly defaults = { terms: STANDARD_TERMS };
  private readonly longSubsystems = new Set<Statement>();
  private project = "";
  private anonymousPassword: ProjectDefinition<string>["anonymousPassword"];

  override *run(statements: readonly Statement[]): Work<ProjectDefinition<string>> {
    // A first statement that could not be read may have been Projectid, so it causes no error here.
    const [first] = statements;
    if (first?.keyword !== undefined && first.keyword !== "Projectid") {
      const suggestion = `Put "Projectid: ${PROJECT_NAME.example};", with its own name, first.`;
      this.diagnostics.error(first.start, "A PMF begins by naming its project", suggestion);
    }
    return yield* super.run(statements);
  }

  protected begin(name: string | undefined, opening: Statement): Fields {
    if (name !== undefined && name !== ANYONE && !isCapitalised(name)) {
      const message = `${name} does not begin with a capital letter, and case matters at login`;
      this.diagnostics.warn(valueOffset(opening), message);
    }
    const { terms } = this.defaults;
    return {
      terms: name === ANYONE ? { ...terms, homeDirectory: "" } : terms,
      inherited: { initproc: this.seen.get("Initproc"), subsystem: this.seen.get("Subsystem") },
    };
  }

  protected take(statement: Statement, entry: Entry<Fields> | undefined): void {
    if (statement.keyword === "Projectid") this.projectid(statement);
    else if (statement.keyword === "password") this.password(statement, entry?.name);
    else {
      const holder = entry?.fields ?? this.defaults;
      const keyword = USER_KEYWORDS[statement.keyword?.toLowerCase() ?? ""];
      const { read: reader, diagnostics, defaults } = this;
      const terms = keyword?.read(statement, { reader, diagnostics, defaults: defaults.terms });
      holder.terms = { ...holder.terms, ...terms };
    }
  }

  private projectid(statement: Statement): void {
    const earlier = this.seen.get("Projectid");
    if (earlier === undefined || earlier.damaged || statement.damaged) {
      this.project = this.read.text(statement, PROJECT_NAME) ?? "";
      return;
    }
    const message = `The project was named on line ${this.diagnostics.lineOf(earlier.start)}`;
    this.diagnostics.error(statement.start, message, "Give each project a PMF of its own.");
  }

  private password(statement: Statement, person: string | undefined): void {
    const password = isMarker(statement) ? AS_INSTALLED : this.read.text(statement, PASSWORD);
    if (person === ANYONE) this.anonymousPassword = password;
    else if (person !== undefined && password !== undefined) {
      const message = `password does nothing here, except for ${ANYONE}: a person's own password is in the PNT`;
      this.diagnostics.warnOnce("password", statement.start, message);
    }
  }

  protected *result(): Work<ProjectDefinition<string>> {
    const entries: PdtEntry[] = [];
    for (const [index, entry] of this.entries.entries()) {
      if (entry.name === ANYONE && !entry.hasUnreadStatement) this.checkAnonymous(entry);
      this.checkSubsystem(entry);
      entries.push({ person: entry.name ?? "", ...entry.fields.terms });
      if (endsTurn(index)) yield;
    }
    return { project: this.project, entries, anonymousPassword: this.anonymousPassword };
  }

  /** Warns about settings of the anonymous entry that are legal but are probably mistakes. */
  private checkAnonymous({ opening, seen, fields }: Entry<Fields>): void {
    const warn = (message: string, suggestion: string): void =>
      this.diagnostics.warn(opening.start, `The ${ANYONE} entry ${message}`, suggestion);
    if (!seen.has("password")) {
      warn("has no password, so anyone at all may enter", "Give it one, unless that is meant.");
    }
    if (!seen.has("homedir")) {
      warn("has no homedir, so its users start in the project directory", "Give it one.");
    }
    if (!seen.has("initproc") && fields.inherited.initproc !== undefined) {
      warn("takes the Initproc of the named users", "Give it an initproc of its own.");
    }
    if (fields.terms.attributes & Attribute.administrator) {
      warn(
        "has administrator, which no anonymous user can be",
        "Take it away with ^administrator.",
      );
    }
  }

  /**
   * Checks the combined length of an entry's subsystem and initial procedure. Multics kept the two
   * in one field.
   */
  private checkSubsystem({ seen, fields }: Entry<Fields>): void {
    const subsystem = seen.get("subsystem") ?? fields.inherited.subsystem;
    if (subsystem === undefined || subsystem.damaged || this.longSubsystems.has(subsystem)) return;
    const length = subsystem.values.length === 1 ? byteLength(subsystem.values[0]?.text ?? "") : 0;
    const total = length + byteLength(fields.terms.initialProcedure);
    if (length > PDT_PATHNAME_LIMIT || total <= PDT_PATHNAME_LIMIT) return;
    this.longSubsystems.add(subsystem);
    const message = `A subsystem and its initproc have at most ${PDT_PATHNAME_LIMIT} characters`;
    const initproc = seen.get("initproc") ?? fields.inherited.initproc;
    const origin =
      initproc === undefined
        ? `the default initproc, ${STANDARD_PROCEDURE},`
        : `the ${initproc.keyword} on line ${this.diagnostics.lineOf(initproc.start)}`;
    this.diagnostics.error(
      valueOffset(subsystem),
      `${message} between them, not ${total}`,
      `This subsystem has ${length}, and ${origin} has ${total - length}.`,
    );
  }
}

export const compilePmf = (source: string): Work<Compilation<ProjectDefinition<string>>> =>
  compile(PMF, source, (diagnostics) => new PmfCompiler(PMF, diagnostics));

export const parsePmf = (source: string): Work<Compilation<Statement[]>> => parse(PMF, source);
