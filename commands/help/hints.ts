// Fitting advice to its reader. Help texts and the errors of every command pass through here.
//
// A hint needs no special marking. A command's name counts as recommended when it follows a word
// such as "type", "use" or "see", or opens a quotation. If the reader cannot run that command, the
// sentence is left out. If the site has approved it under another name, that name is shown.

import type { Native } from "../../emu/scheduler/event-channel.js";
import type { Shell } from "../shell.js";
import { libraryNames, typedName } from "./availability.js";

const RECOMMENDED =
  /(?<=\b(?:[Tt]ype|[Uu]se|[Tt]ry|[Ss]ee|[Rr]un|then|until|Next):? |, and |(?:^|\s)")[a-z][a-z_]*(?![\w>]|\.\w)/g;

/** A sentence that says what an administrator can do recommends nothing to its reader. */
const FOR_SOMEONE_ELSE = /administrator (can|may) /;

/** The gap between two sentences, or the colon before a closing hint such as ": use delete_dir". */
const BREAK = /((?<=[.?]) (?=[A-Z"])|: (?=(?:use|see) ))/;

/** One sentence with the reader's names for its commands, or undefined if they lack any of them. */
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

/** The text without the sentences that recommend what this user cannot run. It may be left empty. */
export function* followable(shell: Shell, text: string): Native<string> {
  const lines: string[] = [];
  for (const line of text.split("\n")) {
    // An indented line, or one with columns, belongs to a table of a subsystem's own requests.
    const fitted = line.includes("  ") ? line : yield* fittedLine(shell, line, false);
    if (fitted !== "" || line === "") lines.push(fitted);
  }
  return lines.join("\n");
}

/** As `followable`, for the reason of a refusal. Its first sentence gives the cause, and always stays. */
export function* followableReason(shell: Shell, reason: string): Native<string> {
  if (reason.includes("\n")) return reason;
  const fitted = yield* fittedLine(shell, reason, true);
  return fitted === reason ? reason : fitted.replace(/\.$/, "");
}

/** The first of some alternative hints that this user can follow, or "" if there is none. */
export function* firstFollowable(shell: Shell, ...hints: readonly string[]): Native<string> {
  for (const hint of hints) {
    const fitted = yield* fittedSentence(shell, hint);
    if (fitted) return fitted;
  }
  return "";
}
