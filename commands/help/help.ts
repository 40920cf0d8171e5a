// `help`, drawn from the same declarations that parse the commands' arguments.
//
// It shows each command under the names that the reader's listener offers, and leaves out any hint
// that the reader could not follow.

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
import { commandHelp, described, INFO_DIRECTORY, wrapped } from "./text.js";
import { tourLines } from "./touring.js";

export type Families = Readonly<Record<string, readonly Command[]>>;

const FOOTING = 'Type "help NAME" for more on one. Braces mark what may be left out.';
const BRIEF_FOOTING = 'Type "help NAME" for one, "help -all" for a line on each, or "help tour".';

const summaries = (commands: readonly Command[]): string[] =>
  described(
    commands.map(({ names: [name, short = name], summary }) => [
      short.length < name.length ? `${name}, ${short}` : name,
      summary,
    ]),
  );

const namesOnly = (commands: readonly Command[]): string[] =>
  wrapped(commands.map(({ names }) => names[0]).join(" "), 76).map((line) => `  ${line}`);

/** The command under the names that this listener offers. The list is empty if it offers none. */
function asOffered(shell: Shell, command: Command): Command[] {
  const [name, ...others] = offeredNames(shell, command.names);
  return name === undefined ? [] : [{ ...command, names: [name, ...others] }];
}

/** Every family, with a note on those that hold commands for which the reader lacks the authority. */
function* overview(shell: Shell, families: Families, all: boolean): Native<string[]> {
  const lines: string[] = [];
  for (const [heading, commands] of Object.entries(families)) {
    const needed = commands.map(({ rank }) => rank).find(Boolean);
    const who = needed === "system" ? "system administrators" : "administrators";
    const note = (yield* holdsRank(shell, needed)) ? "" : ` (for ${who}, and you are not one)`;
    lines.push(heading + note, ...(all ? summaries : namesOnly)(commands));
  }
  return [...lines, "", all ? FOOTING : BRIEF_FOOTING];
}

function* limitedOverview(shell: Shell, commands: readonly Command[]): Native<string[]> {
  const offered = commands.flatMap((command) => asOffered(shell, command));
  const local = [...(shell.approved?.keys() ?? [])].filter(
    (name) => !offered.some(({ names }) => names.includes(name)),
  );
  const others = local.length === 0 ? [] : wrapped(`Also approved here: ${local.join(", ")}`);
  return [...summaries(offered), ...others, "", yield* followable(shell, FOOTING)];
}

/** Undefined if the listener offers no such command. */
function* helpOn(shell: Shell, command: Command): Native<string[] | undefined> {
  const [offered] = asOffered(shell, command);
  if (offered === undefined) return undefined;
  const details = yield* followable(shell, command.details ?? "");
  const lines = commandHelp({ ...offered, details });
  const needed = command.rank;
  if (needed === undefined || (yield* holdsRank(shell, needed))) return lines;
  return [...lines, "", ...wrapped(`This is for ${WHO_MAY[needed]}, and you are not one.`)];
}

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

/** `families` is asked for late, since `help` is in one of them. */
export const helpCommand = (families: () => Families): Command => ({
  names: ["help"],
  summary: "list the commands, or explain one",
  operands: "{NAME {STEP}}",
  controls: { "-all -a": "list each command with what it does, or show the whole tour" },
  details:
    'In a usage line, braces mark what may be left out. "help tour" shows you round the system, ' +
    'and "help tour 2" shows its second step. On a short screen, help waits after each page.',
  *run(shell, given) {
    yield* showPaged(shell, yield* helpLines(shell, given, families()));
  },
});
