// This is the `help` command. Its text comes from the same declarations that are used to parse the
// commands' arguments.
//
// Help shows each command under the names that the user's listener offers, and leaves out any hint
// that the user could not follow.

import { printable } from "../../base/phrases.js";
import { Refusal } from "../../base/refusal.js";
import type { Native } from "../../emu/scheduler/event-channel.js";
import { childPath, entryNameProblem } from "../../hierarchy/names/pathname.js";
import { isStarName } from "../../hierarchy/names/star-names.js";
import type { Command, Invocation } from "../command.js";
import { readText } from "../segments.js";
import { type Shell, unlessMissing } from "../shell.js";
import { withAdvice } from "./advice.js";
import { holdsRank, offeredNames } from "./availability.js";
import { followable } from "./hints.js";
import { showPaged } from "./pager.js";
import { WHO_MAY } from "./rights.js";
import { commandHelp, definitionTable, INFO_DIRECTORY, wrapped } from "./text.js";
import { tourLines } from "./touring.js";

/** Groups of related commands, by the heading that `help` shows above each group. */
export type Families = Readonly<Record<string, readonly Command[]>>;

const FOOTER = 'Type "help NAME" for more on a command. Braces mark what may be left out.';
const BRIEF_FOOTER = 'Type "help NAME" for one, "help -all" for a line on each, or "help tour".';

const summaries = (commands: readonly Command[]): string[] =>
  definitionTable(
    commands.map(({ names: [name, short = name], summary }) => [
      short.length < name.length ? `${name}, ${short}` : name,
      summary,
    ]),
  );

const namesOnly = (commands: readonly Command[]): string[] =>
  wrapped(commands.map(({ names }) => names[0]).join(" "), 76).map((line) => `  ${line}`);

/**
 * Returns an array that holds the command, under the names that this user's listener offers. The
 * array is empty if the listener does not offer the command.
 */
function asOffered(shell: Shell, command: Command): Command[] {
  const [name, ...others] = offeredNames(shell, command.names);
  return name === undefined ? [] : [{ ...command, names: [name, ...others] }];
}

/**
 * Lists the commands of every family. A family's heading gets a note if the family has commands
 * that need more authority than the user has.
 */
function* overview(shell: Shell, families: Families, all: boolean): Native<string[]> {
  const lines: string[] = [];
  for (const [heading, commands] of Object.entries(families)) {
    const needed = commands.map(({ rank }) => rank).find(Boolean);
    const who = needed === "system" ? "system administrators" : "administrators";
    const note = (yield* holdsRank(shell, needed)) ? "" : ` (for ${who}, and you are not one)`;
    lines.push(heading + note, ...(all ? summaries : namesOnly)(commands));
  }
  return [...lines, "", all ? FOOTER : BRIEF_FOOTER];
}

/** Lists the commands for a user of the special listener, who sees only the approved ones. */
function* limitedOverview(shell: Shell, commands: readonly Command[]): Native<string[]> {
  const offered = commands.flatMap((command) => asOffered(shell, command));
  const local = [...(shell.approved?.keys() ?? [])].filter(
    (name) => !offered.some(({ names }) => names.includes(name)),
  );
  const others = local.length === 0 ? [] : wrapped(`Also approved here: ${local.join(", ")}`);
  return [...summaries(offered), ...others, "", yield* followable(shell, FOOTER)];
}

/**
 * Returns the help for one command, or undefined if the user's listener does not offer the command.
 */
function* helpOn(shell: Shell, command: Command): Native<string[] | undefined> {
  const [offered] = asOffered(shell, command);
  if (offered === undefined) return undefined;
  const details = yield* followable(shell, command.details ?? "");
  const lines = commandHelp({ ...offered, details });
  const needed = command.rank;
  if (needed === undefined || (yield* holdsRank(shell, needed))) return lines;
  return [...lines, "", ...wrapped(`This is for ${WHO_MAY[needed]}, and you are not one.`)];
}

/**
 * Returns the lines of the info segment `name`.info, or undefined if there is none. The special
 * listener shows no info segments.
 */
function* topic(shell: Shell, name: string): Native<string[] | undefined> {
  const entryName = `${name}.info`;
  if (shell.approved !== undefined || entryNameProblem(entryName) !== undefined) return undefined;
  const text = yield* unlessMissing(readText(shell, childPath(INFO_DIRECTORY, entryName)));
  return text?.trimEnd().split("\n");
}

function* helpLines(shell: Shell, given: Invocation, families: Families): Native<string[]> {
  const [name, step] = given.operands;
  const commands = Object.values(families).flat();
  if (name === "tour") return yield* tourLines(shell, step, given.has("-all"));
  if (step !== undefined) given.misused("Ask about one command at a time");
  if (name === undefined) {
    if (shell.approved !== undefined) return yield* limitedOverview(shell, commands);
    return yield* overview(shell, families, given.has("-all"));
  }

  const command =
    commands.find(({ names }) => offeredNames(shell, names).includes(name)) ??
    commands.find(({ names }) => names.includes(name));
  const lines = yield* command === undefined ? topic(shell, name) : helpOn(shell, command);
  if (lines !== undefined) return lines;
  if (name.length > 1 && isStarName(name)) given.misused("Star names are not supported by help");
  const refusal = new Refusal("no_command", `There is no help on ${printable(name)}`);
  throw yield* withAdvice(shell, name, refusal);
}

/**
 * Returns the `help` command. `families` is a function because `help` is itself in one of the
 * families, so they do not exist yet when this is called.
 */
export const helpCommand = (families: () => Families): Command => ({
  names: ["help"],
  summary: "list the commands, or explain one",
  operands: "{NAME {STEP}}",
  controls: { "-all -a": "list each command with what it does, or show the whole tour" },
  details:
    'In a usage line, braces mark what may be left out. "help tour" is a guided tour of the ' +
    'system, and "help tour 2" shows its second step. On a short screen, help waits after each page.',
  *run(shell, given) {
    yield* showPaged(shell, yield* helpLines(shell, given, families()));
  },
});
