// This module removes the hints that a user cannot follow. Help texts and the refusals of every
// command pass through it.
//
// A hint needs no special marking. A sentence is taken to recommend a command when the command's
// name follows a word such as "type", "use" or "see", or begins a quotation. If the user cannot run
// that command, the sentence is left out. If the site has approved the command under another name,
// that name is shown instead.

import type { Native } from "../../emu/scheduler/event-channel.js";
import type { Shell } from "../shell.js";
import { libraryNames, typedName } from "./availability.js";

/** Matches a word in a position where it may be the name of a recommended command. */
const RECOMMENDED =
  /(?<=\b(?:[Tt]ype|[Uu]se|[Tt]ry|[Ss]ee|[Rr]un|then|until|Next):? |, and |(?:^|\s)")[a-z][a-z_]*(?![\w>]|\.\w)/g;

/**
 * Matches a sentence that says what an administrator can do. Such a sentence recommends nothing to
 * the user, so it is always kept.
 */
const FOR_SOMEONE_ELSE = /administrator (can|may) /;

/**
 * Matches the places where a line is split: the space between two sentences, and the colon before a
 * final hint such as ": use delete_dir".
 */
const BREAK = /((?<=[.?]) (?=[A-Z"])|: (?=(?:use|see) ))/;

/**
 * Returns the sentence, with each recommended command under the name that this user must type.
 * Returns undefined if the user cannot run one of those commands.
 */
function* fittedSentence(shell: Shell, sentence: string): Native<string | undefined> {
  if (FOR_SOMEONE_ELSE.test(sentence)) return sentence;
  const typed = new Map<string, string>();
  for (const word of new Set(sentence.match(RECOMMENDED))) {
    if ((yield* libraryNames(shell, word)).length === 0) continue;
    const name = yield* typedName(shell, word);
    if (name === undefined) return undefined;
    typed.set(word, name);
  }
  return sentence.replace(RECOMMENDED, (word) => typed.get(word) ?? word);
}

/**
 * Applies `fittedSentence` to each sentence of a line. If `keepsFirst` is true, the first sentence
 * is left unchanged.
 */
function* fittedLine(shell: Shell, line: string, keepsFirst: boolean): Native<string> {
  const parts = line.split(BREAK);
  let kept = "";
  for (let index = 0; index < parts.length; index += 2) {
    const [gap = "", sentence = ""] = [parts[index - 1], parts[index]];
    const fitted = keepsFirst && index === 0 ? sentence : yield* fittedSentence(shell, sentence);
    if (fitted !== undefined) kept += (kept === "" ? "" : gap) + fitted;
    else if (gap === ": " && kept !== "" && sentence.endsWith(".")) kept += ".";
  }
  return kept;
}

/**
 * Returns the text without the sentences that recommend a command that this user cannot run. The
 * result may be empty.
 */
export function* followable(shell: Shell, text: string): Native<string> {
  const lines: string[] = [];
  for (const line of text.split("\n")) {
    // A line with two spaces together is part of a table, such as the list of an editor's requests.
    // Those requests are not commands, so the line is kept.
    const fitted = line.includes("  ") ? line : yield* fittedLine(shell, line, false);
    if (fitted !== "" || line === "") lines.push(fitted);
  }
  return lines.join("\n");
}

/**
 * Does the same as `followable`, for the reason in a refusal. The first sentence states the cause,
 * so it is always kept.
 */
export function* followableReason(shell: Shell, reason: string): Native<string> {
  if (reason.includes("\n")) return reason;
  const fitted = yield* fittedLine(shell, reason, true);
  return fitted === reason ? reason : fitted.replace(/\.$/, "");
}

/** Returns the first of the hints that this user can follow, or "" if there is none. */
export function* firstFollowable(shell: Shell, ...hints: readonly string[]): Native<string> {
  for (const hint of hints) {
    const fitted = yield* fittedSentence(shell, hint);
    if (fitted) return fitted;
  }
  return "";
}
