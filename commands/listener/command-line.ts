// From a typed line to commands, each a list of words.
//
// Blanks part words and `;` parts commands. Double quotes protect both, and a doubled quote within
// them stands for one.

import { Refusal } from "../../emu/refusal.js";

const TOKEN = /;|(?:"(?:[^"]|"")*"|[^\s;"])+|"/g;

export function parseCommandLine(line: string): string[][] {
  const commands: string[][] = [[]];
  for (const [token] of line.matchAll(TOKEN)) {
    if (token === '"') throw new Refusal("bad_argument", "A quote is not closed");
    if (token === ";") commands.push([]);
    else commands.at(-1)?.push(unquoted(token));
  }
  return commands.filter((words) => words.length > 0);
}

const unquoted = (word: string): string =>
  word.replace(/"((?:[^"]|"")*)"/g, (_, inner: string) => inner.replaceAll('""', '"'));
