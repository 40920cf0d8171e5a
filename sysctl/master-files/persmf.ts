// Compiles the person master file, which lists the persons that a new site starts with, and their
// passwords. The file is read when an image is built, and is never copied into the image.

import type { Compilation } from "../../base/diagnostics.js";
import type { Work } from "../../base/work.js";
import { SEGMENT_CHARACTERS } from "../../emu/words.js";
import type { PersonDefinition } from "../tables/definitions.js";
import { endsTurn } from "../tables/hashed-table.js";
import { PERSON_LIMIT, personNameProblem } from "../tables/names.js";
import { Compiler, compile, type Entry, type Language } from "./compiler.js";
import { Keywords } from "./keywords.js";
import { LATER_PERSMF_KEYWORDS } from "./later-keywords.js";
import type { Statement } from "./statements.js";
import { PASSWORD, PROJECT_NAME, single } from "./values.js";

const PERSMF: Language = {
  title: "A person master file",
  keywords: new Keywords([
    "personid",
    "password",
    "projectid",
    ...Object.keys(LATER_PERSMF_KEYWORDS),
  ]),
  later: LATER_PERSMF_KEYWORDS,
  opener: "personid",
  name: single("Smith", personNameProblem),
  noun: "person",
  warnsOfLookAlikes: true,
  entryLimit: PERSON_LIMIT,
  // This file need not fit in a segment. The most persons with the longest passwords take about 4
  // MiB.
  byteLimit: 8 * SEGMENT_CHARACTERS,
};

type Fields = { -readonly [Key in keyof PersonDefinition]: string };

class PersmfCompiler extends Compiler<Fields, PersonDefinition[]> {
  protected begin(name = ""): Fields {
    return { person: name, password: "", defaultProject: "" };
  }

  protected take(statement: Statement, entry: Entry<Fields> | undefined): void {
    const isPassword = statement.keyword === "password";
    const text = this.read.text(statement, isPassword ? PASSWORD : PROJECT_NAME);
    if (entry === undefined || text === undefined) return;
    entry.fields[isPassword ? "password" : "defaultProject"] = text;
  }

  protected *result(): Work<PersonDefinition[]> {
    const persons: PersonDefinition[] = [];
    for (const [
      index,
      { name, opening, fields, seen, hasUnreadStatement },
    ] of this.entries.entries()) {
      if (name !== undefined && !hasUnreadStatement && !seen.has("password")) {
        const suggestion = `Add a statement such as  password: ${PASSWORD.example};`;
        this.diagnostics.error(opening.start, `${name} has no password`, suggestion);
      }
      persons.push(fields);
      if (endsTurn(index)) yield;
    }
    return persons;
  }
}

export const compilePersmf = (source: string): Work<Compilation<PersonDefinition[]>> =>
  compile(PERSMF, source, (diagnostics) => new PersmfCompiler(PERSMF, diagnostics));
