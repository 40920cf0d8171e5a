// Advises a user whose command line leaves out the subcommand, as in `mx645 --port 0` or `mx645
// site.img`.

import type { Command } from "commander";

/** Returns every subcommand beneath `command`, each with its full name, such as "image put". */
const subcommandsOf = (command: Command): [words: string, command: Command][] =>
  command.commands.flatMap((child) =>
    child.commands.length === 0
      ? [[child.name(), child]]
      : subcommandsOf(child).map(([words, leaf]): [string, Command] => [
          `${child.name()} ${words}`,
          leaf,
        ]),
  );

/** Returns a better message than "unknown option" or "unknown command", if there is one. */
export function usageAdvice(program: Command, [first = ""]: readonly string[]): string | undefined {
  if (program.commands.some((command) => command.name() === first)) return undefined;
  const [flag] = first.split("=");
  for (const [words, command] of subcommandsOf(program)) {
    if (command.options.some(({ long }) => long === flag))
      return `error: ${flag} is an option of ${words}. Type "mx645 ${words}" before it.\n`;
    if (command.name() === first)
      return `error: ${first} is not a command by itself. Type "mx645 ${words}".\n`;
  }
  return /\.img$/i.test(first) || ["start", "run", "serve"].includes(first)
    ? `error: ${first} is not a command. To start a system, type "mx645 boot" or "mx645 boot IMAGE".\n`
    : undefined;
}
