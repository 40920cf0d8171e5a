// These active functions look something up: in the directory hierarchy, from the clock, or by
// asking the user. An active function is a command whose value can be used in a command line, by
// writing the command in [brackets].

import { printable } from "../../base/phrases.js";
import type { Native } from "../../emu/scheduler/event-channel.js";
import { hcs } from "../../hierarchy/gates.js";
import { entryNameOf, parentPath } from "../../hierarchy/names/pathname.js";
import { systemControl } from "../../sysctl/gates.js";
import type { Command } from "../command.js";
import { showText } from "../files/contents.js";
import { ANY_KIND, type Kinds, matchingNames, searchFor } from "../files/stars.js";
import { type Shell, unlessMissing } from "../shell.js";
import { activeFunction } from "./active-function.js";

const string: Command = {
  names: ["string"],
  summary: "its arguments, separated by blanks",
  operands: "{WORD...}",
  details:
    'Unlike other active functions, string does not quote its value, so [string "a b"] is two ' +
    "words.",
  run: (shell, { operands }) => showText(shell, `${operands.join(" ")}\n`),
  *evaluate(_shell, { operands }) {
    return operands.join(" ");
  },
};

const ownDirectory = (names: Command["names"], which: "working" | "home" | "process"): Command =>
  activeFunction({
    names,
    summary: `your ${which} directory`,
    *words(shell) {
      return [(yield* shell.call(hcs.get_directories))[which]];
    },
  });

const ofPathname = (name: string, summary: string, part: (path: string) => string): Command =>
  activeFunction({
    names: [name],
    summary,
    operands: "PATH",
    takesAnyWord: true,
    *words(shell, given) {
      return [part(yield* shell.absolute(given.operand(0)))];
    },
  });

const namesOfKind = (names: Command["names"], kinds: Kinds): Command =>
  activeFunction({
    names,
    summary: `the ${names[0]} that star names match`,
    operands: "{STAR_NAME...}",
    details:
      "The value has one name for each matching entry, without its directory. With no STAR_NAME, " +
      "every entry of this kind in the working directory matches.",
    words: (shell, { operands }) => matchingNames(shell, operands, kinds),
  });

const KINDS_BY_KEY = new Map<string, Kinds>([
  ["entry", ANY_KIND],
  ["segment", ["segment"]],
  ["file", ["segment"]],
  ["directory", ["directory"]],
  ["link", ["link"]],
]);
const KEYS = [...KINDS_BY_KEY.keys()].join(", ");

const exists = activeFunction({
  names: ["exists"],
  summary: "whether an entry exists",
  operands: "KEY {PATH...}",
  takesAnyWord: true,
  details:
    `KEY says what kind of entry to look for, and is one of ${KEYS}. PATH may end in a star ` +
    "name, and a link is not followed. KEY may also be the word argument: the value is then true " +
    "if any word follows it.",
  *words(shell, given) {
    const [key = "", ...paths] = given.operands;
    if (key === "argument") return [String(paths.length > 0)];
    const kinds = KINDS_BY_KEY.get(key) ?? given.misused(`KEY is one of ${KEYS}, argument`);
    if (paths.length === 0) given.misused("The pathname is missing");
    for (const path of paths) {
      if ((yield* unlessMissing(searchFor(shell, path, kinds)))?.length) return ["true"];
      yield;
    }
    return ["false"];
  },
});

function* now(shell: Shell): Native<string> {
  const { time } = yield* shell.call(systemControl.own_status);
  return yield* shell.call(systemControl.format_time, time);
}

/** Declares an active function whose value is a slice of the formatted date and time. */
const ofClock = (name: string, summary: string, start: number, end?: number): Command =>
  activeFunction({
    names: [name],
    summary,
    *words(shell) {
      return [(yield* now(shell)).slice(start, end)];
    },
  });

const user = activeFunction({
  names: ["user"],
  summary: "who you are, as Person.Project",
  operands: "{KEY}",
  details:
    "With a KEY, the value is a single fact. KEY is name, project, ring or cpu_secs (the " +
    "processor seconds that this process has used).",
  *words(shell, given) {
    const { person, project, processorMicroseconds } = yield* shell.call(systemControl.own_status);
    const facts = new Map([
      [undefined, `${person}.${project}`],
      ["name", person],
      ["project", project],
      ["ring", String(yield* shell.call(hcs.get_validation_level))],
      ["cpu_secs", (processorMicroseconds / 1e6).toFixed(3)],
    ]);
    return [
      facts.get(given.operands[0]) ?? given.misused("KEY is name, project, ring or cpu_secs"),
    ];
  },
});

const query = activeFunction({
  names: ["query"],
  summary: "whether you answer yes to a question",
  operands: "QUESTION...",
  *words(shell, { operands }) {
    return [String(yield* shell.confirm(printable(operands.join(" "))))];
  },
});

const response = activeFunction({
  names: ["response"],
  summary: "your answer to a question, as one word",
  operands: "QUESTION...",
  *words(shell, { operands }) {
    return [(yield* shell.ask(printable(operands.join(" ")))).trim()];
  },
});

export const INQUIRING_FUNCTIONS = [
  string,
  ownDirectory(["wd", "working_dir"], "working"),
  ownDirectory(["home_dir", "hd"], "home"),
  ownDirectory(["process_dir", "pd"], "process"),
  ofPathname("path", "the absolute form of a pathname", (path) => path),
  ofPathname("directory", "a pathname without its last name", parentPath),
  ofPathname("entry", "the last name of a pathname", entryNameOf),
  namesOfKind(["segments", "segs"], ["segment"]),
  namesOfKind(["directories", "dirs"], ["directory"]),
  namesOfKind(["links"], ["link"]),
  exists,
  ofClock("date", "the date, such as 2026-12-20", 0, 10),
  ofClock("time", "the time, such as 14:05", 11, 16),
  ofClock("date_time", "the date and time, with seconds and zone", 0),
  user,
  query,
  response,
];
