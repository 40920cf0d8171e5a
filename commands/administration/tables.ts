// Reading the installed tables and the log.
//
// These commands check no right. They call the privileged gate, whose ACL names the system
// administrators, and for anyone else the call itself problems. A table that is not yet installed is
// an ordinary segment, and is read as one.

import { columns, counted } from "../../base/phrases.js";
import { Refusal } from "../../base/refusal.js";
import type { Work } from "../../base/work.js";
import type { Native } from "../../emu/scheduler/event-channel.js";
import { HALF_MASK } from "../../emu/words.js";
import { adminGate, systemControl } from "../../sysctl/gates.js";
import { pmfSource, smfSource } from "../../sysctl/master-files/canonical.js";
import { attributeNames } from "../../sysctl/tables/attributes.js";
import type {
  PdtEntry,
  ProjectDefinition,
  SatEntry,
  SystemDefinition,
} from "../../sysctl/tables/definitions.js";
import { patternText } from "../../sysctl/tables/names.js";
import { decodePdt } from "../../sysctl/tables/pdt.js";
import { decodeSat } from "../../sysctl/tables/sat.js";
import type { Decoded } from "../../sysctl/tables/table-check.js";
import { badArgument, numberIn } from "../arguments.js";
import type { Command, Invocation } from "../command.js";
import { readContents, writeText } from "../segments.js";
import type { Shell } from "../shell.js";

/** Rows made between offers of the processor. */
const ROWS_PER_STEP = 64;

const OUTPUT_FILE = { "-output_file -of PATH": "write it to a segment, replacing what is there" };

function deliver(shell: Shell, given: Invocation, text: string): Native<void> {
  const path = given.value("-output_file");
  return path === undefined ? shell.write(text) : writeText(shell, path, text);
}

/** The table in a block, which is refused if it is unsound. */
function* tableIn<Table>(decoding: Work<Decoded<Table>>, name: string): Work<Table> {
  const { definition, problems } = yield* decoding;
  if (definition !== undefined) return definition;
  throw badArgument(problems[0] ?? "", name);
}

const listOf = (items: readonly string[]): string => items.join(", ") || "none";

/** Those with the names given, or all if none is. */
function chosen<Item>(
  items: readonly Item[],
  nameOf: (item: Item) => string,
  names: readonly string[],
): readonly Item[] {
  if (names.length === 0) return items;
  return names.map((name) => {
    const item = items.find((one) => nameOf(one) === name);
    if (item === undefined) throw badArgument("The table has no such entry", name);
    return item;
  });
}

function pdtText({ project, entries, anonymousPassword }: ProjectDefinition): string {
  const row = (entry: PdtEntry): string[] => [
    entry.person,
    `${entry.lowRing},${entry.highRing},${entry.startRing}`,
    entry.initialProcedure,
    entry.homeDirectory || "(default)",
    listOf(attributeNames(entry.attributes)),
  ];
  return [
    `The PDT of ${project}: ${counted(entries.length, "entry", "entries")}.`,
    ...(anonymousPassword === undefined ? [] : ["Anonymous users must give a password."]),
    ...columns([["personid", "ring", "initproc", "homedir", "attributes"], ...entries.map(row)]),
    "",
  ].join("\n");
}

const printPdt: Command = {
  names: ["print_pdt"],
  summary: "print a project's installed PDT",
  rank: "system",
  operands: "PROJECT {PERSON...}",
  controls: { "-pmf": "as a PMF that converts to the same table", ...OUTPUT_FILE },
  details:
    "In place of PROJECT, anyone may give the pathname of an X.pdt that cv_pmf wrote. " +
    'An anonymous password is never shown. In a PMF, "(as installed)" stands for it.',
  *run(shell, given) {
    const name = given.operand(0);
    const block = name.endsWith(".pdt")
      ? (yield* readContents(shell, name)).words
      : yield* shell.call(adminGate.read_pdt, name);
    const whole = yield* tableIn(decodePdt(block), name);
    const pdt = {
      ...whole,
      entries: chosen(whole.entries, ({ person }) => person, given.operands.slice(1)),
    };
    yield* deliver(shell, given, given.has("-pmf") ? yield* pmfSource(pdt) : pdtText(pdt));
  },
};

function satText({ limits, weights, administrators, projects }: SystemDefinition): string {
  const describe = (project: SatEntry): string[] => [
    "",
    `${project.project}, in ${project.directory}`,
    `  administrators: ${listOf(project.administrators.map(patternText))}`,
    `  ${counted(project.primaryLines, "primary line")}, quota ${project.quota}, rings ${project.lowRing} to ${project.highRing}`,
    `  mask: ${listOf(attributeNames(project.mask))}`,
  ];
  return [
    `Maxunits ${limits.maxUnits}, Maxusers ${limits.maxUsers}, Maxprim ${limits.maxPrimary}, Warning ${counted(limits.warningSeconds, "second")}`,
    `Weights: ${listOf(weights.map(({ procedure, weight }) => `${procedure} ${weight}`))}`,
    `System administrators: ${listOf(administrators.map(patternText))}`,
    ...projects.flatMap(describe),
    "",
  ].join("\n");
}

const printSat: Command = {
  names: ["print_sat"],
  summary: "print the installed SAT",
  rank: "system",
  operands: "{PROJECT...}",
  controls: { "-smf": "as an SMF that converts to the same table", ...OUTPUT_FILE },
  details: "Before the projects, anyone may give the pathname of an X.sat that cv_smf wrote.",
  *run(shell, given) {
    const names = [...given.operands];
    const path = names[0]?.endsWith(".sat") ? names.shift() : undefined;
    const block =
      path === undefined
        ? yield* shell.call(adminGate.read_sat)
        : (yield* readContents(shell, path)).words;
    const whole = yield* tableIn(decodeSat(block), path ?? "");
    const sat = {
      ...whole,
      projects: chosen(whole.projects, ({ project }) => project, names),
    };
    yield* deliver(shell, given, given.has("-smf") ? yield* smfSource(sat) : satText(sat));
  },
};

const listPersons: Command = {
  names: ["list_persons", "ison"],
  summary: "list the persons in the PNT",
  rank: "system",
  operands: "{PERSON...}",
  *run(shell, given) {
    const persons = chosen(
      yield* shell.call(adminGate.list_persons),
      ({ name }) => name,
      given.operands,
    );
    const rows = [["person", "default project", ""]];
    for (const { name, defaultProject, temporaryOn, expires } of persons) {
      const until =
        temporaryOn &&
        `temporary on ${temporaryOn}, until ${yield* shell.call(systemControl.format_time, expires)}`;
      rows.push([name, defaultProject || "none", until]);
      if (rows.length % ROWS_PER_STEP === 0) yield;
    }
    yield* shell.print(columns(rows));
  },
};

const printLog: Command = {
  names: ["print_log"],
  summary: "print the system log, oldest first",
  rank: "system",
  controls: {
    "-match -mh TEXT": "only the messages that hold this text",
    "-last -lt N": "only the last N of them",
  },
  *run(shell, given) {
    const last = numberIn(given.value("-last") ?? String(HALF_MASK), "The count", HALF_MASK);
    const lines = (yield* shell.call(adminGate.read_log)).filter((line) =>
      given.values("-match").every((text) => line.includes(text)),
    );
    if (lines.length === 0) throw new Refusal("no_entry", "No message matches");
    yield* shell.print(lines.slice(Math.max(0, lines.length - last)));
  },
};

export const TABLE_COMMANDS = [printPdt, printSat, listPersons, printLog];
