// What Tab does to a command line: it finds the word at the cursor, and finishes it as far as it can.
//
// Names are other people's text. Whatever is put into the line is quoted so that it stays one word.

import { grouped } from "../../base/phrases.js";
import type { Native } from "../../emu/scheduler/event-channel.js";
import { hcs } from "../../hierarchy/gates.js";
import { ROOT } from "../../hierarchy/names/pathname.js";
import { CHOICE_LIMIT } from "../../terminals/gates.js";
import { splitPath } from "../files/stars.js";
import { lineOf, withQuotesDoubled } from "../listener/command-line.js";
import type { Shell } from "../shell.js";
import { commandNames, namesIn, type VisibleName } from "./visible-names.js";

export interface Completion {
  /** What is to stand before the cursor. */
  readonly text: string;
  /** It ends in a directory's `>`, which goes again if no name follows. */
  readonly provisional: boolean;
  readonly choices: readonly string[];
}

interface Word {
  /** Where it begins in the line. */
  readonly start: number;
  /** Without its quotes. */
  readonly text: string;
  readonly inQuotes: boolean;
  /** The name of the command that it is an argument of, unless it is that name itself. */
  readonly command: string | undefined;
}

/** A word, whose last quote may be open, or else one character of punctuation. */
const TOKEN = /((?:"[^"]*"?|[^\s;()[\]"])+)|[\s\S]/g;

/** Characters that would act on the screen, or reorder the line on it. */
const UNSAFE = /[\p{Cc}\p{Bidi_Control}\p{Zl}\p{Zp}]/u;

function lastWord(line: string): Word {
  /** The command, and the active functions that are open within it. */
  const commands: (string | undefined)[] = [undefined];
  for (const { 0: token, 1: word, index: start } of line.matchAll(TOKEN)) {
    const command = commands.at(-1);
    if (word !== undefined && start + word.length === line.length) {
      const text = word.replace(/"((?:[^"]|"")*)"?/g, (_, inner: string) =>
        inner.replaceAll('""', '"'),
      );
      return { start, text, inQuotes: word.split('"').length % 2 === 0, command };
    }
    if (word !== undefined) commands.splice(-1, 1, command ?? word);
    else if (token === ";") commands.splice(-1, 1, undefined);
    else if (token === "[") commands.push(undefined);
    else if (token === "]" && commands.length > 1) commands.pop();
  }
  return { start: line.length, text: "", inQuotes: false, command: commands.at(-1) };
}

const asWord = (text: string): string => lineOf([text]);
const openQuoted = (text: string): string => `"${withQuotesDoubled(text)}`;

function commonPrefix(names: readonly string[]): string {
  let prefix = "";
  for (const character of names[0] ?? "") {
    if (!names.every((name) => name.startsWith(prefix + character))) break;
    prefix += character;
  }
  return prefix;
}

/** `head` is the word up to its last `>` or `<`, and `prefix` the rest. */
function* candidates(
  shell: Shell,
  word: Word,
  head: string,
  prefix: string,
): Native<VisibleName[]> {
  const isCommand = word.command === undefined;
  if (head === "" && (isCommand || word.command === "help"))
    return yield* commandNames(shell, prefix);
  // A limited listener runs no pathname, and shows no more than its own commands would.
  const { approved } = shell;
  if (approved !== undefined && (isCommand || !approved.has("list"))) return [];
  const directory =
    head === ROOT
      ? ROOT
      : head.replace(/>$/, "") || (yield* shell.call(hcs.get_directories)).working;
  return yield* namesIn(shell, directory, prefix, isCommand ? "commands" : "entries");
}

function listed(matches: readonly VisibleName[]): string[] {
  const names = matches.map(({ name, isDirectory }) => asWord(name) + (isDirectory ? ">" : ""));
  const more = names.length - CHOICE_LIMIT;
  return [...names.sort().slice(0, CHOICE_LIMIT), ...(more > 0 ? [`(${grouped(more)} more)`] : [])];
}

/** `line` is what is before the cursor. The matches are listed only when nothing can be added. */
export function* complete(shell: Shell, line: string): Native<Completion> {
  const word = lastWord(line);
  const [head, prefix] = splitPath(word.text);
  const matches = (yield* candidates(shell, word, head, prefix)).filter(
    ({ name }) => !UNSAFE.test(name),
  );
  const common = commonPrefix(matches.map(({ name }) => name));
  const start = line.slice(0, word.start);
  const [only] = matches;
  if (only !== undefined && matches.length === 1) {
    const text = start + asWord(head + only.name) + (only.isDirectory ? ">" : " ");
    return { text, provisional: only.isDirectory, choices: [] };
  }
  if (common.length <= prefix.length)
    return { text: line, provisional: false, choices: listed(matches) };
  const text = start + (word.inQuotes ? openQuoted : asWord)(head + common);
  return { text, provisional: false, choices: [] };
}
