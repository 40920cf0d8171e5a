// Commands that tell what is in the hierarchy, and where in it you are.

import { columns, counted } from "../../emu/phrases.js";
import { isRefusal } from "../../emu/refusal.js";
import type { Native } from "../../emu/scheduler/event-channel.js";
import { hcs, type Status } from "../../hierarchy/gates.js";
import { listingLines } from "../../hierarchy/listing.js";
import { bracketsText, modeText } from "../../rings/brackets.js";
import { systemControl } from "../../sysctl/gates.js";
import type { Command } from "../command.js";
import type { Shell } from "../shell.js";

const KIND_CONTROLS = { segment: "-segment", directory: "-directory", link: "-link" } as const;

/** What a directory holds, or else the entry itself. */
function* entriesAt(shell: Shell, path: string): Native<readonly Status[]> {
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
    "-pathname -pn PATH": "list this directory",
    "-segment -sm": "only segments",
    "-directory -dr": "only directories",
    "-link -lk": "only links",
    "-all -a": "every kind, as is the default",
  },
  details:
    "With no PATH it lists the working directory. Each entry is shown with your own mode, its " +
    "ring brackets, its length in records and its names.",
  *run(shell, given) {
    const named = [...given.values("-pathname"), ...given.operands];
    const paths = named.length > 0 ? named : [(yield* shell.call(hcs.get_directories)).working];
    const filtered =
      !given.has("-all") && Object.values(KIND_CONTROLS).some((name) => given.has(name));
    yield* given.each(paths, function* (path) {
      const entries = yield* entriesAt(shell, path);
      if (paths.length > 1) yield* shell.print(`${yield* shell.absolute(path)}:`);
      yield* shell.print(
        listingLines(entries.filter(({ kind }) => !filtered || given.has(KIND_CONTROLS[kind]))),
      );
    });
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
    "You need r on its directory, or some access to the entry. A link is described, not followed.",
  run: (shell, given) =>
    given.each(given.operands, function* (path) {
      const rows = yield* statusRows(shell, yield* shell.call(hcs.status, path));
      const lines = columns(rows.map(([label, value]) => [`  ${label}:`, value ?? ""]));
      yield* shell.print([yield* shell.absolute(path), ...lines]);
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
