// `help`, drawn from the same declarations that parse the commands' arguments.

import { printable } from "../../emu/phrases.js";
import { Refusal } from "../../emu/refusal.js";
import type { Native } from "../../emu/scheduler/event-channel.js";
import { childPath, entryNameFault } from "../../hierarchy/pathname.js";
import type { Command } from "../command.js";
import { readText } from "../segments.js";
import { type Shell, unlessMissing } from "../shell.js";
import { withAdvice } from "./advice.js";
import { commandHelp, described, INFO_DIRECTORY, wrapped } from "./text.js";

export type Families = Readonly<Record<string, readonly Command[]>>;

const FOOTING = 'Type "help NAME" for more on one. Braces mark what may be left out.';

const summaries = (commands: readonly Command[]): string[] =>
  described(
    commands.map(({ names: [name, short = name], summary }) => [
      short.length < name.length ? `${name}, ${short}` : name,
      summary,
    ]),
  );

/** All the names, in a screenful. */
function overview(families: Families): string[] {
  const lines = Object.entries(families).flatMap(([heading, commands]) => [
    heading,
    ...wrapped(commands.map(({ names }) => names[0]).join(" "), 76).map((line) => `  ${line}`),
  ]);
  return [
    ...lines,
    "",
    'Type "help NAME" for one, "help -all" for a line on each, or "help tour".',
  ];
}

/** A line on each. */
const fullOverview = (families: Families): string[] => [
  ...Object.entries(families).flatMap(([heading, commands]) => [heading, ...summaries(commands)]),
  "",
  FOOTING,
];

/** `local` are the approved commands that are not the system's. */
function limitedOverview(commands: readonly Command[], local: readonly string[]): string[] {
  const others = local.length === 0 ? [] : wrapped(`Also approved here: ${local.join(", ")}`);
  return [...summaries(commands), ...others, "", FOOTING];
}

function* topic(shell: Shell, name: string): Native<string | undefined> {
  const entryName = `${name}.info`;
  if (shell.repertoire.approved !== undefined || entryNameFault(entryName) !== undefined)
    return undefined;
  return yield* unlessMissing(readText(shell, childPath(INFO_DIRECTORY, entryName)));
}

/** `families` is asked for late, since `help` is in one of them. */
export const helpCommand = (families: () => Families): Command => ({
  names: ["help"],
  summary: "list the commands, or explain one",
  operands: "{NAME}",
  controls: { "-all -a": "list each command with what it does" },
  details:
    'In a usage line, braces mark what may be left out. "help tour" is ten minutes round the system.',
  *run(shell, given) {
    const { approved } = shell.repertoire;
    const commands = Object.values(families())
      .flat()
      .filter(({ names }) => approved === undefined || names.some((name) => approved.has(name)));
    const named = (name: string): Command | undefined =>
      commands.find(({ names }) => names.includes(name));
    const [name] = given.operands;
    if (name === undefined) {
      if (approved === undefined)
        return yield* shell.print((given.has("-all") ? fullOverview : overview)(families()));
      const local = [...approved].filter((one) => named(one) === undefined);
      return yield* shell.print(limitedOverview(commands, local));
    }

    const command = named(name);
    if (command !== undefined) return yield* shell.print(commandHelp(command));
    const text = yield* topic(shell, name);
    if (text !== undefined) return yield* shell.write(text);
    throw yield* withAdvice(
      shell,
      name,
      new Refusal("no_command", `There is no help on ${printable(name)}`),
    );
  },
});
