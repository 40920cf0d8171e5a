// This module adds advice to a refusal, when a command is not found or cannot do its work.
//
// Advice names only commands that the user can run. hints.ts removes the sentences that recommend
// any other command.

import { printable } from "../../base/phrases.js";
import { isRefusal, Refusal } from "../../base/refusal.js";
import type { Native } from "../../emu/scheduler/event-channel.js";
import { hcs } from "../../hierarchy/gates.js";
import { entryNameOf, SYSTEM_LIBRARY } from "../../hierarchy/names/pathname.js";
import { isStarName } from "../../hierarchy/names/star-names.js";
import type { Shell } from "../shell.js";
import { holdsRank, libraryNames, rankNeeded, typedName } from "./availability.js";
import { firstFollowable, followable, followableReason } from "./hints.js";
import { ABSENT_COMMANDS, UNIX_COMMANDS } from "./other-systems.js";
import { rightsAdvice } from "./rights.js";
import { sourceAdvice } from "./sources.js";
import { guessesFor } from "./spelling.js";
import type { HelpSource } from "./text.js";

/**
 * Returns a map from each command name that the listener offers to the long name of that command.
 */
function* offeredCommands(shell: Shell): Native<Map<string, string>> {
  const library = (yield* shell.call(hcs.list_directory, SYSTEM_LIBRARY))
    .filter(({ names: [long = ""] }) => !/_$|^special_listener$/.test(long))
    .flatMap(({ names }) => names.map((name): [string, string] => [name, names[0] ?? name]));
  const longNames = new Map(library);
  const { approved } = shell;
  if (approved === undefined) return longNames;
  return new Map(
    [...approved].map(([name, path]) => [name, longNames.get(entryNameOf(path)) ?? name]),
  );
}

/**
 * Returns "Did you mean ...?" with the likeliest command that the user may run, or "" if there is
 * none.
 */
function* spellingAdvice(shell: Shell, name: string): Native<string> {
  const offered = yield* offeredCommands(shell);
  for (const guess of guessesFor(name, offered)) {
    if (yield* holdsRank(shell, rankNeeded(offered.get(guess) ?? "")))
      return `Did you mean ${guess}?`;
  }
  return "";
}

/**
 * Returns advice for a user who typed a name that the listener cannot run, or "" if there is no
 * advice.
 */
function* nameAdvice(shell: Shell, name: string): Native<string> {
  if ((yield* libraryNames(shell, name)).length > 0) {
    const typed = yield* typedName(shell, name);
    return typed === undefined ? "" : `Type ${typed} instead.`;
  }
  const source = yield* sourceAdvice(shell, name);
  if (source !== "") return source;
  const nearestHere = ABSENT_COMMANDS.get(name);
  if (nearestHere !== undefined) {
    const instead = nearestHere === "" ? "" : ` Try ${nearestHere}.`;
    return yield* followable(
      shell,
      `The real Multics had ${name}, but this one does not.${instead}`,
    );
  }
  const equivalent = UNIX_COMMANDS.get(name);
  if (equivalent !== undefined) return yield* followable(shell, `In Multics, use ${equivalent}.`);
  if (name === "login")
    return yield* followable(shell, "To log in as someone else, first type logout -hold.");
  if (name.includes("/")) return shell.approved === undefined ? slashAdvice(name) : "";
  return yield* spellingAdvice(shell, name);
}

/** Takes the refusal to run the command `name`, and returns it with any useful advice added. */
export function* withAdvice(shell: Shell, name: string, refusal: Refusal): Native<Refusal> {
  const { code, reason, subject } = refusal;
  if (code === "no_command") {
    const advice =
      (yield* nameAdvice(shell, name)) ||
      (yield* firstFollowable(shell, subject || "Type help for a list."));
    return new Refusal(code, reason, advice);
  }
  // The user may have typed the pathname of a program that is not assembled yet, or the name of a
  // source segment.
  const meansSource = code === "no_entry" || /\.(alm|basic|ec)$/.test(name);
  const source = meansSource ? yield* sourceAdvice(shell, name) : "";
  return source === "" ? refusal : new Refusal(code, reason, `${subject}\n${source}`);
}

/**
 * Takes a refusal that a command met during its work, and returns it with advice added. Hints in
 * the refusal that the user cannot follow are removed.
 */
export function* withCommandAdvice(
  shell: Shell,
  command: HelpSource,
  words: readonly string[],
  refusal: Refusal,
): Native<Refusal> {
  const advice = [
    ...pathAdvice(words, refusal),
    ...starAdvice(command, words, refusal),
    ...(yield* rightsAdvice(shell, command.names[0], words, refusal)),
  ];
  const reason = yield* followableReason(shell, refusal.reason);
  if (reason === refusal.reason && advice.length === 0) return refusal;
  const fitted = new Refusal(refusal.code, reason, refusal.subject);
  fitted.message = [fitted.message, ...advice].join("\n");
  return fitted;
}

/**
 * Returns advice for a user who gave a star name (a pattern such as `*.pmf`) to a command that
 * treated it as a plain name. A command is taken to support star names if its help mentions them.
 */
function starAdvice(
  { names: [name], operands = "", details = "" }: HelpSource,
  words: readonly string[],
  { message }: Refusal,
): string[] {
  if (/star.name/i.test(operands + details)) return [];
  const blamed = (word: string, index: number): boolean =>
    isStarName(word) && (index === 0 || message.includes(printable(word)));
  const aboutName = /\bname\b|no such|no project|not found|not registered|is not on/i.test(message);
  return aboutName && words.some(blamed) ? [`Star names are not supported by ${name}.`] : [];
}

/**
 * Returns advice for a user who wrote a pathname in the Unix way. The advice shows the Multics
 * spelling.
 */
function pathAdvice(words: readonly string[], refusal: Refusal): string[] {
  if (!isRefusal(refusal, "no_entry", "bad_pathname")) return [];
  const unix = words.find((word) => /\/|^\.\.?$|^~$/.test(word) && refusal.subject.endsWith(word));
  return unix === undefined ? [] : [slashAdvice(unix)];
}

function slashAdvice(path: string): string {
  const spelt = path
    .replace(/^~(?=\/|$)/, "[home_dir]")
    .replace(/^\.(\/|$)/, "")
    .replace(/^(\.\.(\/|$))+/, (ups) => "<".repeat(Math.ceil(ups.length / 3)))
    .replace(/(?<=.)\/$/, "")
    .replaceAll("/", ">");
  return `In Multics, > separates the names in a pathname, and < goes up: ${spelt || "[wd]"}`;
}
