// The long route to a new table: convert a master file, then install the result.
//
// Converting needs no privilege and proves nothing, since system control checks whatever it is sent.

import {
  type Compilation,
  FAILURE_VERDICT,
  formatDiagnostics,
  verdict,
} from "../../base/diagnostics.js";
import { isRefusal, Refusal } from "../../base/refusal.js";
import type { Work } from "../../base/work.js";
import type { Native } from "../../emu/scheduler/event-channel.js";
import { wordsFor, wordsOf } from "../../emu/words.js";
import { entryNameOf, withSuffix } from "../../hierarchy/names/pathname.js";
import { wordContents } from "../../hierarchy/segments/text.js";
import { projectAdmin, type Report } from "../../sysctl/gates.js";
import { compileCommandTable } from "../../sysctl/master-files/command-table.js";
import { compilePmf } from "../../sysctl/master-files/pmf.js";
import { compileSmf } from "../../sysctl/master-files/smf.js";
import { APPROVED_LIST_PATH, encodeApprovedList } from "../../sysctl/tables/approved-list.js";
import type { ProjectDefinition } from "../../sysctl/tables/definitions.js";
import { passwordHashField } from "../../sysctl/tables/password-hash.js";
import { encodePdt } from "../../sysctl/tables/pdt.js";
import { encodeSat } from "../../sysctl/tables/sat.js";
import { badArgument, numberIn } from "../arguments.js";
import type { Command, Invocation } from "../command.js";
import { readSource } from "../compiling/source.js";
import { rightsAdvice } from "../help/rights.js";
import { withSegment, writeContents } from "../segments.js";
import type { Shell } from "../shell.js";
import { noteConversion, staleWarning } from "./stale-tables.js";
import { warningFirst } from "./warning-first.js";

interface Converter<Definition> {
  readonly name: string;
  /** The suffixes of the source and of the table. */
  readonly source: string;
  readonly table: string;
  /** What this user can do next with a table of this name. */
  nextStep(shell: Shell, output: string, definition: Definition): Native<string>;
  compile(text: string): Work<Compilation<Definition>>;
  encode(shell: Shell, definition: Definition): Native<Float64Array>;
}

function* convert<Definition>(
  shell: Shell,
  given: Invocation,
  converter: Converter<Definition>,
): Native<string> {
  const errorsOnly = numberIn(given.value("-severity") ?? "0", "The severity", 5) > 1;
  const path = yield* shell.absolute(withSuffix(given.operand(0), converter.source));
  const name = entryNameOf(path);
  const text = yield* readSource(shell, path);
  const output = name.slice(0, -converter.source.length - 1) + converter.table;
  if (output !== "") noteConversion(shell, path, yield* shell.absolute(output));
  const compilation = yield* converter.compile(text);
  const lines = formatDiagnostics(
    errorsOnly ? withoutWarnings(compilation) : compilation,
    text,
    name,
  );
  yield* shell.print(lines.filter((line) => !given.has("-brief") || !line.startsWith(" ")));
  if (compilation.value !== undefined) {
    yield* writeContents(
      shell,
      output,
      wordContents(yield* converter.encode(shell, compilation.value)),
    );
    yield* shell.print(
      `Wrote ${output}. ${yield* converter.nextStep(shell, output, compilation.value)}`,
    );
  }
  return verdict(compilation);
}

const withoutWarnings = (compilation: Compilation<unknown>): Compilation<unknown> => ({
  ...compilation,
  diagnostics: compilation.diagnostics.filter(({ severity }) => severity === "error"),
  counts: { ...compilation.counts, warning: 0 },
});

function conversionCommand<Definition>(summary: string, converter: Converter<Definition>): Command {
  const { name, source, table } = converter;
  return {
    names: [name],
    summary,
    operands: "PATH",
    controls: {
      "-brief -bf": "leave out the source line of each message",
      "-long -lg": "show it, as is the default",
      "-severity -sv N": "with 2 or more, leave out warnings",
    },
    details:
      `It reads X.${source}, whose suffix you may leave out, and writes X${table} in the working ` +
      "directory. Every error is reported in one run, and after any error nothing is written.",
    *run(shell, given) {
      try {
        yield* shell.print(yield* convert(shell, given, converter));
      } catch (error) {
        if (!isRefusal(error)) throw error;
        yield* shell.complain(name, error);
        yield* shell.print(FAILURE_VERDICT);
      }
    },
  };
}

function* sealAndEncode(shell: Shell, pdt: ProjectDefinition<string>): Native<Float64Array> {
  const password = pdt.anonymousPassword;
  if (typeof password !== "string")
    return yield* encodePdt({ ...pdt, anonymousPassword: password });
  const hash = yield* shell.call(projectAdmin.hash_password, pdt.project, password);
  return yield* encodePdt({
    ...pdt,
    anonymousPassword: passwordHashField(0).get(wordsOf(hash), 0),
  });
}

/** Advises `install` only to a user who may install the table. The project is empty for a SAT. */
function* byInstalling(shell: Shell, output: string, project: string): Native<string> {
  if ((yield* shell.call(projectAdmin.master_file, project)) !== "")
    return `It takes effect when you type: install ${output}`;
  return project === ""
    ? `Only a system administrator can install it. To read it, type: print_sat ${output}`
    : `Only an administrator of ${project} can install it, and the SAT must list that project. To read it, type: print_pdt ${output}`;
}

const cvPmf = conversionCommand("convert a project master file into a PDT", {
  name: "cv_pmf",
  source: "pmf",
  table: ".pdt",
  nextStep: (shell, output, { project }) => byInstalling(shell, output, project),
  compile: compilePmf,
  encode: sealAndEncode,
});

const cvSmf = conversionCommand("convert a system master file into a SAT", {
  name: "cv_smf",
  source: "smf",
  table: ".sat",
  nextStep: (shell, output) => byInstalling(shell, output, ""),
  compile: compileSmf,
  encode: (_shell, sat) => encodeSat(sat),
});

const makeCommands = conversionCommand("convert a command table into an approved list", {
  name: "make_commands",
  source: "ct",
  table: "",
  *nextStep() {
    return `The list that counts, from each user's next login, is ${APPROVED_LIST_PATH}.`;
  },
  compile: compileCommandTable,
  encode: (_shell, list) => encodeApprovedList(list),
});

const install: Command = {
  names: ["install"],
  summary: "put a PDT or a SAT into effect",
  rank: "delegated",
  operands: "PATH",
  controls: {
    "-check -ck": "give the verdict and the changes, but install nothing",
    "-all -a -attributes -attr": "install every part, as is always done",
  },
  details:
    "PATH is X.pdt or X.sat. The table takes effect at once, whole or not at all. Nobody is " +
    "logged out but a user whom it drops. It warns first if the table is older than its master " +
    "file, or has a new name that only looks like another.",
  *run(shell, given) {
    const named = given.operand(0);
    const [, language] = /\.(pmf|smf)$/.exec(named) ?? [];
    if (language !== undefined)
      throw badArgument(
        `This is a master file: convert it with cv_${language}, and install the result`,
        named,
      );
    const kind = named.endsWith(".sat") ? "sat" : "pdt";
    const path = yield* shell.absolute(withSuffix(named, kind));
    const submit = (checkOnly: boolean): Native<Report> =>
      withSegment(shell, path, ({ segment, length }) =>
        shell.call(projectAdmin.install, kind, { segment, count: wordsFor(length) }, checkOnly),
      );
    const stale = yield* staleWarning(shell, path, kind);
    if (stale.length > 0) yield* shell.print(stale);
    const { problems, notes } = yield* given.has("-check")
      ? submit(true)
      : warningFirst(shell, submit(true), () => submit(false));
    const [first, ...others] = problems.map((problem) => `${problem}.`);
    const success = given.has("-check")
      ? "would be accepted. Nothing is changed yet."
      : "installed.";
    const outcome = first === undefined ? success : `not installed: ${first}`;
    const advice =
      problems[0] === undefined
        ? []
        : yield* rightsAdvice(shell, "install", [named], new Refusal("not_done", problems[0]));
    yield* shell.print([
      `${entryNameOf(path)} ${outcome}`,
      ...[...others, ...notes].map((line) => `  ${line}`),
      ...advice,
    ]);
  },
};

export const CONVERSION_COMMANDS = [cvPmf, install];
export const SYSTEM_CONVERSION_COMMANDS = [cvSmf, makeCommands];
