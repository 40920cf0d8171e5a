// This module completes a word when the user presses Tab in a command line. It finds the word at
// the cursor, and extends the word as far as the matching names agree.
//
// A name may have been chosen by another user, and may contain blanks or semicolons. Each name that
// is put into the line is therefore quoted where needed, so that it stays one word.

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
  /** The new text for the part of the line before the cursor. */
  readonly text: string;
  /**
   * Whether `text` ends in a `>` that was added after a directory's name. The line editor removes
   * that `>` again if the user types no name after it.
   */
  readonly provisional: boolean;
  /** The matching names to list for the user, when the word could not be extended. */
  readonly choices: readonly string[];
}

interface Word {
  /** The index in the line at which the word begins. */
  readonly start: number;
  /** The word with its quotes removed. */
  readonly text: string;
  readonly inQuotes: boolean;
  /**
   * The name of the command that this word is an argument of, or undefined if the word is itself a
   * command's name.
   */
  readonly command: string | undefined;
}

/**
 * Matches a word, whose last quote need not be closed yet, or else one blank or punctuation mark.
 */
const TOKEN = /((?:"[^"]*"?|[^\s;()[\]"])+)|[\s\S]/g;

/** Matches characters that would control the screen, or change the order of the text on it. */
const UNSAFE = /[\p{Cc}\p{Bidi_Control}\p{Zl}\p{Zp}]/u;

/** Returns the word at the end of the line. The word is empty if the line ends between words. */
function lastWord(line: string): Word {
  /**
   * A stack of names: the current command, and then each active function whose bracket is still
   * open.
   */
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

/**
 * Returns the names that could complete a word. `head` is the word up to its last `>` or `<`, and
 * `prefix` is the rest of the word.
 */
function* candidates(
  shell: Shell,
  word: Word,
  head: string,
  prefix: string,
): Native<VisibleName[]> {
  const isCommand = word.command === undefined;
  if (head === "" && (isCommand || word.command === "help"))
    return yield* commandNames(shell, prefix);
  // The special listener cannot run a command by its pathname, so none is offered. Entry names are
  // offered only if `list` is approved, so that Tab reveals no more than the approved commands do.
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

/**
 * Completes the last word of `line`, which is the text before the cursor. The matching names are
 * listed only when nothing can be added to the word.
 */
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
