// The commands that list directories, describe entries, and show or change the working directory,
// which is the directory where relative pathnames start.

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

/**
 * Returns the kinds of entry that the control arguments ask for, or `usual` if they ask for none.
 */
function kindsWanted(given: Invocation, usual: Kinds): Kinds {
  if (given.has("-all")) return ANY_KIND;
  const named = ANY_KIND.filter((kind) => given.has(KIND_CONTROLS[kind]));
  return named.length > 0 ? named : usual;
}

/** Returns the pathnames to list. With `-pathname`, the operands are names in that directory. */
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

/**
 * Returns the entries to show for a pathname: the matches of a star name, the contents of a
 * directory, or else the one entry that it names.
 */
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
    "-pathname -pn PATH": "list this directory, or only the entries in it that you name",
    "-segment -sm": "list only segments",
    "-directory -dr": "list only directories",
    "-link -lk": "list only links",
    "-all -a": "list every kind of entry (the default)",
    "-long -lg": "show modes, ring brackets and lengths (the default)",
  },
  details:
    "With no PATH, the working directory is listed. Each entry is shown with your mode (the " +
    "access that you have), its ring brackets, its length in records of 1,024 words, and its " +
    "names. PATH may end in a star name, which is a pattern: list *.alm. As an active function, " +
    "[files STAR_NAME] returns the matching names, by default only those of segments.",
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
  controls: { "-all -a -long -lg": "show everything (the default)" },
  details:
    "You need r (list) access to the entry's directory, or some access to the entry itself. For " +
    "a link, the link is described and not its target. PATH may end in a star name, a pattern " +
    "such as *.alm.",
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
  details:
    "A pathname that does not begin with > starts from the working directory. With no PATH, you " +
    "go to your home directory. A PATH of < means the directory above.",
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
