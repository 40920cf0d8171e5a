// edm, the line editor of 1969.
//
// In input mode every line is text; in edit mode every line is a request; a lone full stop switches.
// The segment is untouched until `w`, which replaces it whole or not at all. No request runs a
// command, so the editor is no way out of the special listener.

import { lookAlikeNote } from "../../base/look-alike-characters.js";
import { printable } from "../../base/phrases.js";
import { isRefusal, Refusal } from "../../base/refusal.js";
import { encodeText } from "../../base/utf8.js";
import type { Native } from "../../emu/scheduler/event-channel.js";
import { packBytes, SEGMENT_CHARACTERS } from "../../emu/words.js";
import { textOf } from "../../hierarchy/segments/text.js";
import { badArgument } from "../arguments.js";
import type { Command } from "../command.js";
import { showText } from "../files/contents.js";
import { readContents, readText, writeText } from "../segments.js";
import { type Shell, unlessMissing } from "../shell.js";
import { TextBuffer, tooLong } from "./buffer.js";

const REQUESTS = `.            switch between input and edit mode
n {N}        go down N lines           - {N}    go up N lines
t            go above the first line   b        go to the last line
p {N}        print N lines             =        print the line's number
l {TEXT}     go to the next line that holds TEXT, or the last TEXT
f {TEXT}     go to the next line that begins with it
c {N} /A/B/  change A to B in N lines; s is the same; any mark may be the /
i TEXT       insert a line after this  r TEXT   retype this line
d {N}        delete N lines
v, k         do, or do not, print each line that is reached or changed
w {PATH}     write                     q, qf    quit; qf without asking`;

/** The host's search takes as long as both texts' lengths multiplied, beyond this many characters. */
const SOUGHT_LIMIT = 250;

class Editor {
  private readonly buffer: TextBuffer;
  private inputMode: boolean;
  private verbose = true;
  private sought = "";
  private done = false;

  /** @param stored What the segment held when it was last read or written, if it exists. */
  constructor(
    private readonly shell: Shell,
    private path: string | undefined,
    private stored: string | undefined,
  ) {
    this.buffer = new TextBuffer(stored ?? "", (bytes) => shell.hostMemory.holdAtLeast(bytes));
    this.inputMode = stored === undefined;
  }

  *run(): Native<void> {
    yield* this.announceMode();
    while (!this.done) {
      try {
        const line = yield* this.shell.readLine();
        if (line === ".") {
          this.inputMode = !this.inputMode;
          yield* this.announceMode();
        } else if (this.inputMode) this.buffer.insert(line);
        else yield* this.request(line.trimStart());
      } catch (error) {
        if (!isRefusal(error)) throw error;
        yield* this.shell.complain("edm", error);
      }
    }
  }

  private announceMode(): Native<void> {
    return this.shell.print(this.inputMode ? "Input." : "Edit.");
  }

  /** A request is a letter or mark. One blank parts it from its text, and a count needs none. */
  private *request(line: string): Native<void> {
    const { buffer, shell } = this;
    const [, name, text = ""] = /^(qf|[a-z]+|.?) ?(.*)$/s.exec(line) ?? [];
    switch (name) {
      case "":
        return;
      case "n":
        return yield* this.arrive(buffer.moveBy(countIn(text)), "EOF");
      case "-":
        return yield* this.arrive(buffer.moveBy(-countIn(text)), "No line.");
      case "t":
        return void buffer.moveTo(0);
      case "b":
        return yield* this.arrive(buffer.moveTo(buffer.length), "No line.");
      case "p":
        return yield* this.printLines(countIn(text));
      case "=":
        return yield* shell.print(String(buffer.number));
      case "l":
      case "f":
        return yield* this.search(name === "f", text);
      case "c":
      case "s":
        return yield* this.change(text);
      case "i":
        return buffer.insert(text);
      case "r":
        return buffer.replace(text);
      case "d":
        return yield* shell.print(buffer.delete(countIn(text)) < countIn(text) ? ["EOF"] : []);
      case "v":
      case "k":
        this.verbose = name === "v";
        return;
      case "w":
        return yield* this.write(text.trim());
      case "q":
      case "qf":
        this.done =
          name === "qf" ||
          !buffer.changed ||
          (yield* shell.confirm("edm: Your changes are not written. Do you wish to quit?"));
        return;
      case "?":
      case "help":
        return yield* shell.print(REQUESTS);
      default:
        throw new Refusal(
          "bad_argument",
          `There is no request ${printable(name ?? "")}`,
          lookAlikeNote(name ?? "") ?? "Type ? for the list, or . to type text.",
        );
    }
  }

  private *arrive(found: boolean, otherwise: string): Native<void> {
    if (!found) yield* this.shell.print(otherwise);
    else if (this.verbose) yield* this.show();
  }

  private show(): Native<void> {
    return showText(this.shell, `${this.buffer.current}\n`);
  }

  /** Visits up to `count` lines from the current one, and tells whether there were so many. */
  private *eachLine(count: number, visit: (line: string) => Native<void>): Native<boolean> {
    const { buffer } = this;
    for (let done = 0; done < count; done++) {
      if (!(done === 0 ? buffer.settle() : buffer.moveBy(1))) return false;
      yield* visit(buffer.current ?? "");
      yield;
    }
    return true;
  }

  private *printLines(count: number): Native<void> {
    if (count === 1 && this.buffer.current === undefined) yield* this.shell.print("No line.");
    else if (!(yield* this.eachLine(count, () => this.show()))) yield* this.shell.print("EOF");
  }

  private *search(atStart: boolean, text: string): Native<void> {
    requireFindable(text);
    this.sought = text || this.sought;
    const { sought } = this;
    if (sought === "") throw badArgument("Say what to look for");
    yield* this.arrive(
      this.buffer.seek((line) => (atStart ? line.startsWith(sought) : line.includes(sought))),
      "Search failed.",
    );
  }

  private *change(text: string): Native<void> {
    const [, count = "", mark = "", rest = ""] = /^\s*(\d*)\s*(\S)(.*)$/su.exec(text) ?? [];
    const [old = "", fresh, after = "", ...more] = rest.split(mark);
    if (mark === "" || fresh === undefined || after.trim() !== "" || more.length > 0) {
      throw badArgument("A change is written c /old/new/, with any mark that neither holds for /");
    }
    requireFindable(old);
    let changes = 0;
    const changeLine = function* (this: Editor, line: string): Native<void> {
      const pieces = old === "" ? ["", line] : line.split(old);
      if (pieces.length === 1) return;
      if (pieces.length * fresh.length > 2 * SEGMENT_CHARACTERS) throw tooLong();
      this.buffer.replace(pieces.join(fresh));
      changes++;
      if (this.verbose) yield* this.show();
    };
    const whole = yield* this.eachLine(countIn(count), changeLine.bind(this));
    yield* this.shell.print([
      ...(changes === 0 ? ["Substitution failed."] : []),
      ...(whole ? [] : ["EOF"]),
    ]);
  }

  private *write(named: string): Native<void> {
    const { shell, buffer } = this;
    const path = named === "" ? this.path : yield* shell.absolute(named);
    if (path === undefined) throw badArgument("Say where to write: w PATH");
    if (path === this.path) {
      const now = yield* unlessMissing(readText(shell, path));
      const question = `edm: ${path} has been changed since you read it. Do you wish to overwrite it?`;
      if (now !== undefined && now !== this.stored && !(yield* shell.confirm(question))) return;
    }
    const { text } = buffer;
    try {
      yield* writeText(shell, path, text);
    } catch (error) {
      // The segment has the text, though the disk does not: the change is this user's own.
      if (isRefusal(error, "disk_failure") && path === this.path) this.stored = text;
      throw error;
    }
    buffer.changed = false;
    this.path ??= path;
    if (path === this.path) this.stored = text;
  }
}

function requireFindable(text: string): void {
  if (text.length <= SOUGHT_LIMIT) return;
  throw new Refusal("limit_reached", `The text to look for has at most ${SOUGHT_LIMIT} characters`);
}

function countIn(text: string): number {
  if (!/^\s*([1-9]\d*)?\s*$/.test(text))
    throw badArgument("A count of lines is a number from 1 up", text);
  return Number(text.trim() || 1);
}

/** Words that are not text would not survive being written back. */
function* readForEditing(shell: Shell, path: string): Native<string> {
  const contents = yield* readContents(shell, path);
  const text = textOf(contents);
  const words = packBytes(encodeText(text));
  if (
    words.length === contents.words.length &&
    words.every((word, index) => word === contents.words[index])
  )
    return text;
  throw new Refusal("wrong_kind", "The segment is not text, so editing would spoil it", path);
}

export const edm: Command = {
  names: ["edm"],
  summary: "edit a text segment",
  operands: "{PATH}",
  details: `A new segment starts in input mode, where each line that you type is added. An old one starts in edit mode, which takes these requests:\n\n${REQUESTS}`,
  *run(shell, given) {
    const [named] = given.operands;
    const path = named === undefined ? undefined : yield* shell.absolute(named);
    const stored =
      path === undefined ? undefined : yield* unlessMissing(readForEditing(shell, path));
    if (path !== undefined && stored === undefined) yield* shell.print("Segment not found.");
    yield* new Editor(shell, path, stored).run();
  },
};
