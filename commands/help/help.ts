// `help`, drawn from the same declarations that parse the commands' arguments.

import { columns, nearest, printable } from "../../emu/phrases.js";
import { Refusal } from "../../emu/refusal.js";
import { usageOf } from "../arguments.js";
import type { Command } from "../command.js";

export type Families = Readonly<Record<string, readonly Command[]>>;

const WIDTH = 78;

/** A line that already fits is left as it is, so that a table keeps its columns. */
function wrapped(text: string): string[] {
  const filled = new RegExp(`\\S.{0,${WIDTH - 1}}(?=\\s|$)|\\S+`, "g");
  return text
    .split("\n")
    .flatMap((line) => (line.length <= WIDTH ? line : (line.match(filled) ?? [])));
}

function describe(command: Command): string[] {
  const { names, summary, details, controls = {} } = command;
  const rows = Object.entries(controls).map(([declared, meaning]) => [
    "",
    declared.replaceAll(" -", ", -"),
    meaning,
  ]);
  return [
    `${names.join(", ")}: ${summary}`,
    "",
    `Usage: ${usageOf(command)}`,
    ...columns(rows),
    ...(details === undefined ? [] : ["", ...wrapped(details)]),
  ];
}

function overview(
  families: Families,
  offered: (command: Command) => boolean,
  local: readonly string[],
): string[] {
  const lines = Object.entries(families).flatMap(([heading, commands]) => {
    const rows = commands.filter(offered).map(({ names, summary }) => {
      const [name, short = ""] = names;
      return `  ${(short.length < name.length && short !== "" ? `${name}, ${short}` : name).padEnd(25)} ${summary}`;
    });
    return rows.length === 0 ? [] : [heading, ...rows];
  });
  const others =
    local.length === 0
      ? []
      : ["Also approved here", ...wrapped(local.join(", ")).map((line) => `  ${line}`)];
  return [
    ...lines,
    ...others,
    "",
    'Type "help NAME" for more on one. Braces mark what may be left out.',
  ];
}

/** `families` is asked for late, since `help` is in one of them. */
export const helpCommand = (families: () => Families): Command => ({
  names: ["help"],
  summary: "list the commands, or explain one",
  operands: "{NAME}",
  *run(shell, given) {
    const { approved } = shell.repertoire;
    const offered = ({ names }: Command): boolean =>
      approved === undefined || names.some((name) => approved.has(name));
    const [name] = given.operands;
    const commands = Object.values(families()).flat().filter(offered);
    const local = [...(approved ?? [])].filter(
      (one) => !commands.some(({ names }) => names.includes(one)),
    );
    if (name === undefined) return yield* shell.print(overview(families(), offered, local));

    const command = commands.find(({ names }) => names.includes(name));
    if (command !== undefined) return yield* shell.print(describe(command));
    const near = nearest(
      name,
      commands.flatMap(({ names }) => names),
    );
    const hint = near === undefined ? "Type help for a list." : `Did you mean ${near}?`;
    throw new Refusal("no_entry", `There is no help on ${printable(name)}`, hint);
  },
});
