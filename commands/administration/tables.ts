// The commands that print the system log and the installed tables: a project definition table
// (PDT), the system administrator's table (SAT) and the person name table (PNT).
//
// These commands do not check the user's authority. They call a gate whose access control list
// names only the system administrators, so for anyone else the call itself faults. A table that is
// not installed yet is an ordinary segment, which is read with the user's own access.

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

/** How many rows `list_persons` builds before it lets other processes run. */
const ROWS_PER_STEP = 64;

const OUTPUT_FILE = {
  "-output_file -of PATH": "write the output to a segment, replacing its contents",
};

/** Prints the text, or writes it to a segment if the user gave `-output_file`. */
function printOrWrite(shell: Shell, given: Invocation, text: string): Native<void> {
  const path = given.value("-output_file");
  return path === undefined ? shell.write(text) : writeText(shell, path, text);
}

/** Returns the decoded table, or throws a refusal that states its first problem. */
function* validTable<Table>(decoding: Work<Decoded<Table>>, name: string): Work<Table> {
  const { definition, problems } = yield* decoding;
  if (definition !== undefined) return definition;
  throw badArgument(problems[0] ?? "", name);
}

const listOf = (items: readonly string[]): string => items.join(", ") || "none";

/** Returns the items with these names, or every item if no name is given. Refuses unknown names. */
function selectByName<Item>(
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
  controls: {
    "-pmf": "print a project master file (PMF) that converts to the same table",
    ...OUTPUT_FILE,
  },
  details:
    "A project definition table (PDT) lists a project's users. If you name persons, only their " +
    "entries are printed. In place of PROJECT, anyone may give the pathname of an X.pdt that " +
    'cv_pmf wrote. The password for anonymous users is never shown: -pmf prints "(as ' +
    'installed)" in its place.',
  *run(shell, given) {
    const name = given.operand(0);
    const block = name.endsWith(".pdt")
      ? (yield* readContents(shell, name)).words
      : yield* shell.call(adminGate.read_pdt, name);
    const whole = yield* validTable(decodePdt(block), name);
    const pdt = {
      ...whole,
      entries: selectByName(whole.entries, ({ person }) => person, given.operands.slice(1)),
    };
    yield* printOrWrite(shell, given, given.has("-pmf") ? yield* pmfSource(pdt) : pdtText(pdt));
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
  controls: {
    "-smf": "print a system master file (SMF) that converts to the same table",
    ...OUTPUT_FILE,
  },
  details:
    "The system administrator's table (SAT) lists the projects and the site's limits. If you " +
    "name projects, the others are left out. To print a table that is not installed, anyone may " +
    "give the pathname of an X.sat that cv_smf wrote, as the first argument.",
  *run(shell, given) {
    const names = [...given.operands];
    const path = names[0]?.endsWith(".sat") ? names.shift() : undefined;
    const block =
      path === undefined
        ? yield* shell.call(adminGate.read_sat)
        : (yield* readContents(shell, path)).words;
    const whole = yield* validTable(decodeSat(block), path ?? "");
    const sat = {
      ...whole,
      projects: selectByName(whole.projects, ({ project }) => project, names),
    };
    yield* printOrWrite(shell, given, given.has("-smf") ? yield* smfSource(sat) : satText(sat));
  },
};

const listPersons: Command = {
  names: ["list_persons", "ison"],
  summary: "list the registered persons",
  rank: "system",
  operands: "{PERSON...}",
  details:
    "The list comes from the person name table (PNT). It shows each person's default project, " +
    "and when each temporary person expires. If you name persons, the others are left out.",
  *run(shell, given) {
    const persons = selectByName(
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
    "-match -mh TEXT": "print only the messages that contain TEXT",
    "-last -lt N": "print only the last N messages that match",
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
