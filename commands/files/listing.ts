// Commands that tell what is in the hierarchy, and where in it you are.

import { columns, counted } from "../../base/phrases.js";
import { isRefusal } from "../../base/refusal.js";
import type { Native } from "../../emu/scheduler/event-channel.js";
import { listingLines } from "../../hierarchy/directories/listing.js";
import { hcs, type Status } from "../../hierarchy/gates.js";
import { childPath, isPathname } from "../../hierarchy/names/pathname.js";
import { bracketsText, modeText } from "../../rings/brackets.js";
import { systemControl } from "../../sysctl/gates.js";
import type { Command, Invocation } from "../command.js";
import { lineOf } from "../listener/command-line.js";
import type { Shell } from "../shell.js";
import {
  ANY_KIND,
  absoluteWithStars,
  endsInStarName,
  type Kinds,
  matchesOf,
  matchingNames,
  pathsOf,
} from "./stars.js";

const KIND_CONTROLS = { segment: "-segment", directory: "-directory", link: "-link" } as const;

function kindsWanted(given: Invocation, usual: Kinds): Kinds {
  if (given.has("-all")) return ANY_KIND;
  const named = ANY_KIND.filter((kind) => given.has(KIND_CONTROLS[kind]));
  return named.length > 0 ? named : usual;
}

/** With `-pathname`, the operands are names in that directory. */
function* pathsWanted(shell: Shell, given: Invocation): Native<readonly string[]> {
  const directory = given.value("-pathname");
  if (directory === undefined) return given.operands;
  if (given.values("-pathname").length > 1 || given.operands.some(isPathname))
    given.misused("With -pathname, give one directory and only names");
  const absolute = yield* shell.absolute(directory);
  return given.operands.length > 0
    ? given.operands.map((name) => childPath(absolute, name))
    : [absolute];
}

/** What a star name matches, or what a directory holds, or else the entry itself. */
function* entriesAt(shell: Shell, path: string): Native<readonly Status[]> {
  if (endsInStarName(path))
    return (yield* matchesOf(shell, path, ANY_KIND)).map((match) => match.status);
  try {
    return yield* shell.call(hcs.list_directory, path);
  } catch (error) {
    if (!isRefusal(error, "wrong_kind", "no_entry")) throw error;
    return [yield* shell.call(hcs.status, path)];
  }
}

const list: Command = {
  names: ["list", "ls", "files"],
  summary: "list a directory",
  operands: "{PATH...}",
  controls: {
    "-pathname -pn PATH": "list this directory, or the names given in it",
    "-segment -sm": "only segments",
    "-directory -dr": "only directories",
    "-link -lk": "only links",
    "-all -a": "every kind, as is the default",
    "-long -lg": "with modes, brackets and lengths, as is the default",
  },
  details:
    "With no PATH it lists the working directory. Each entry is shown with your own mode, its " +
    "ring brackets, its length in records and its names. A PATH may end in a star name: list *.alm. " +
    "As an active function, [files STAR_NAME] gives names, and by default only those of segments.",
  *run(shell, given) {
    const named = yield* pathsWanted(shell, given);
    const paths = named.length > 0 ? named : [(yield* shell.call(hcs.get_directories)).working];
    const kinds = kindsWanted(given, ANY_KIND);
    yield* given.each(paths, function* (path) {
      const entries = yield* entriesAt(shell, path);
      if (paths.length > 1) yield* shell.print(`${yield* absoluteWithStars(shell, path)}:`);
      yield* shell.print(listingLines(entries.filter(({ kind }) => kinds.includes(kind))));
    });
  },
  *evaluate(shell, given) {
    const named = yield* pathsWanted(shell, given);
    const paths = given.operands.length > 0 ? named : named.map((path) => childPath(path, "**"));
    return lineOf(yield* matchingNames(shell, paths, kindsWanted(given, ["segment"])));
  },
};

function* statusRows(shell: Shell, entry: Status): Native<string[][]> {
  const rows = [
    ["type", entry.kind],
    ["names", entry.names.join(", ")],
    ["author", entry.author],
    ["modified", yield* shell.call(systemControl.format_time, entry.modified)],
  ];
  if (entry.kind === "link") return [...rows, ["links to", entry.target]];
  rows.push(["your mode", modeText(entry.mode)], ["ring brackets", bracketsText(entry.brackets)]);
  rows.push(["records", String(entry.records)]);
  if (entry.kind === "segment") rows.push(["length", counted(entry.length, "character")]);
  if (entry.quota > 0)
    rows.push(["quota", `${counted(entry.quota, "record")}, ${entry.quotaUsed} used`]);
  return rows;
}

const status: Command = {
  names: ["status", "st"],
  summary: "describe an entry",
  operands: "PATH...",
  controls: { "-all -a -long -lg": "everything, as is the default" },
  details:
    "You need r on its directory, or some access to the entry. A link is described, not followed. PATH may end in a star name.",
  run: (shell, given) =>
    given.each(given.operands, function* (written) {
      yield* given.each(yield* pathsOf(shell, written, ANY_KIND), function* (path) {
        const rows = yield* statusRows(shell, yield* shell.call(hcs.status, path));
        const lines = columns(rows.map(([label, value]) => [`  ${label}:`, value ?? ""]));
        yield* shell.print([yield* shell.absolute(path), ...lines]);
      });
    }),
};

const changeWdir: Command = {
  names: ["change_wdir", "cwd", "changewdir"],
  summary: "change the working directory",
  operands: "{PATH}",
  details: "With no PATH it goes to your home directory. < is the directory above.",
  *run(shell, given) {
    const path = given.operands[0] ?? (yield* shell.call(hcs.get_directories)).home;
    yield* shell.call(hcs.set_working_directory, path);
  },
};

const printWdir: Command = {
  names: ["print_wdir", "pwd", "printwdir"],
  summary: "print the working directory's pathname",
  *run(shell) {
    yield* shell.print((yield* shell.call(hcs.get_directories)).working);
  },
};

export const LISTING_COMMANDS = [list, status, changeWdir, printWdir];
