// The long route to a new table, which takes two commands: one converts a master file into a binary
// table, and `install` puts that table into effect.
//
// A master file is the text that an administrator edits. A project master file (PMF) becomes a
// project definition table (PDT), which lists one project's users. The system master file (SMF)
// becomes the system administrator's table (SAT), which lists the projects. A command table becomes
// the list of commands that the special listener may run.
//
// Converting needs no privilege. System control does not trust the result, and checks every table
// that it is asked to install.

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

/** The parts in which one conversion command differs from another. */
interface Converter<Definition> {
  readonly name: string;
  /** The suffix of the master file, without its dot. */
  readonly sourceSuffix: string;
  /** The suffix of the table, with its dot, or an empty string if the table has no suffix. */
  readonly tableSuffix: string;
  /** The opening of the help text, which says what the master file and the table are. */
  readonly introduction: string;
  /** Returns a sentence that tells the user what to do next with the table named `output`. */
  nextStep(shell: Shell, output: string, definition: Definition): Native<string>;
  compile(text: string): Work<Compilation<Definition>>;
  encode(shell: Shell, definition: Definition): Native<Float64Array>;
}

/**
 * Converts a master file and prints its diagnostics. Writes the table only if there was no error.
 * Returns the verdict, which is the last line that the command prints.
 */
function* convert<Definition>(
  shell: Shell,
  given: Invocation,
  converter: Converter<Definition>,
): Native<string> {
  const errorsOnly = numberIn(given.value("-severity") ?? "0", "The severity", 5) > 1;
  const path = yield* shell.absolute(withSuffix(given.operand(0), converter.sourceSuffix));
  const name = entryNameOf(path);
  const text = yield* readSource(shell, path);
  const output = name.slice(0, -converter.sourceSuffix.length - 1) + converter.tableSuffix;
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
  const { name, sourceSuffix, tableSuffix, introduction } = converter;
  return {
    names: [name],
    summary,
    operands: "PATH",
    controls: {
      "-brief -bf": "leave out the source line of each message",
      "-long -lg": "show the source line of each message (the default)",
      "-severity -sv N": "leave out warnings if N is 2 or more",
    },
    details:
      `${introduction} This command reads X.${sourceSuffix} and writes X${tableSuffix} in the ` +
      "working directory. You may leave the suffix out of PATH. All errors are reported at once. " +
      "If there is any error, nothing is written.",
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

/** Encodes a PDT. If the PMF gave a password for anonymous users, only its hash is stored. */
function* hashPasswordAndEncode(
  shell: Shell,
  pdt: ProjectDefinition<string>,
): Native<Float64Array> {
  const password = pdt.anonymousPassword;
  if (typeof password !== "string")
    return yield* encodePdt({ ...pdt, anonymousPassword: password });
  const hash = yield* shell.call(projectAdmin.hash_password, pdt.project, password);
  return yield* encodePdt({
    ...pdt,
    anonymousPassword: passwordHashField(0).get(wordsOf(hash), 0),
  });
}

/**
 * Returns the advice that follows a conversion, which recommends `install` only to a user who may
 * install the table. For a SAT, `project` is an empty string.
 */
function* installAdvice(shell: Shell, output: string, project: string): Native<string> {
  if ((yield* shell.call(projectAdmin.master_file, project)) !== "")
    return `It takes effect when you type: install ${output}`;
  return project === ""
    ? `Only a system administrator can install it. To read it, type: print_sat ${output}`
    : `Only an administrator of ${project} can install it, and the SAT must list that project. To read it, type: print_pdt ${output}`;
}

const cvPmf = conversionCommand("convert a project master file into a PDT", {
  name: "cv_pmf",
  sourceSuffix: "pmf",
  tableSuffix: ".pdt",
  introduction:
    "A project master file (PMF) lists a project's users as text. The system reads them from a " +
    "binary table, the project definition table (PDT).",
  nextStep: (shell, output, { project }) => installAdvice(shell, output, project),
  compile: compilePmf,
  encode: hashPasswordAndEncode,
});

const cvSmf = conversionCommand("convert a system master file into a SAT", {
  name: "cv_smf",
  sourceSuffix: "smf",
  tableSuffix: ".sat",
  introduction:
    "The system master file (SMF) lists the projects and the site's limits as text. The system " +
    "reads them from a binary table, the system administrator's table (SAT).",
  nextStep: (shell, output) => installAdvice(shell, output, ""),
  compile: compileSmf,
  encode: (_shell, sat) => encodeSat(sat),
});

const makeCommands = conversionCommand("convert a command table into an approved list", {
  name: "make_commands",
  sourceSuffix: "ct",
  tableSuffix: "",
  introduction:
    "A command table lists, as text, the commands that users of the special listener may run. " +
    "The approved list is its binary form.",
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
    "-check -ck": "show what would happen, but install nothing",
    "-all -a -attributes -attr": "no effect: the whole table is always installed",
  },
  details:
    "PATH is a project definition table, X.pdt, or a system administrator's table, X.sat. " +
    "Either the whole table takes effect at once, or nothing changes. A user is logged out only " +
    "if the new table no longer lists them. You are warned first if the table is older than its " +
    "master file, or if a new name in it looks like another name but is not the same.",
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
