// Compiles a command table, which lists the commands that users of the special listener may run.
//
// `make_commands` uses this compiler to produce the approved list (see tables/approved-list.ts).

import type { Compilation } from "../../base/diagnostics.js";
import type { Work } from "../../base/work.js";
import { SEGMENT_CHARACTERS } from "../../emu/words.js";
import {
  childPath,
  entryNameProblem,
  pathnameProblem,
  SYSTEM_LIBRARY,
} from "../../hierarchy/names/pathname.js";
import {
  APPROVED_LIMIT,
  type ApprovedList,
  DEFAULT_RATIO,
  ratioProblem,
} from "../tables/approved-list.js";
import { Compiler, compile, type Entry, type Language } from "./compiler.js";
import { Keywords } from "./keywords.js";
import type { Statement } from "./statements.js";
import { numeric, single } from "./values.js";

/** The command table that every new site starts with. */
export const STANDARD_COMMAND_TABLE = `/* The commands of the special listener, in which 1-unit users stay.
   To change them:  cwd >sc1,  edm approved_commands.ct,  make_commands approved_commands

   A command is the system library's of that name, unless a path statement names another segment.
   Approve none that runs other commands or programs of the user's choosing. */

Governor: ${DEFAULT_RATIO};        /* a 1-unit user gets one part in this many of the processor */

command: basic;
command: edm;
command: list;     command: ls;
command: print;    command: pr;
command: delete;   command: dl;
command: rename;   command: rn;
command: who;
command: help;
command: start;    command: sr;
command: release;  command: rl;
command: logout;

end;
`;

const COMMAND_TABLE: Language = {
  title: "A command table",
  keywords: new Keywords(["Governor", "command", "path"]),
  later: {},
  opener: "command",
  name: single("list", entryNameProblem),
  noun: "command",
  entryLimit: APPROVED_LIMIT,
  byteLimit: SEGMENT_CHARACTERS,
};

const GOVERNOR = single(String(DEFAULT_RATIO), numeric(ratioProblem));
const PATH = single(">udd>Class>lesson", pathnameProblem);

interface Fields {
  readonly name: string;
  path: string;
}

class CommandTableCompiler extends Compiler<Fields, ApprovedList> {
  private ratio = DEFAULT_RATIO;

  protected begin(name = ""): Fields {
    return { name, path: childPath(SYSTEM_LIBRARY, name) };
  }

  protected take(statement: Statement, entry: Entry<Fields> | undefined): void {
    if (entry === undefined) this.ratio = this.read.number(statement, GOVERNOR) ?? this.ratio;
    else entry.fields.path = this.read.text(statement, PATH) ?? entry.fields.path;
  }

  protected *result(): Work<ApprovedList> {
    return { ratio: this.ratio, commands: this.entries.map(({ fields }) => fields) };
  }
}

export const compileCommandTable = (source: string): Work<Compilation<ApprovedList>> =>
  compile(
    COMMAND_TABLE,
    source,
    (diagnostics) => new CommandTableCompiler(COMMAND_TABLE, diagnostics),
  );
