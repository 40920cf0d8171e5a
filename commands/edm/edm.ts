// edm, the line editor of 1969 Multics.
//
// The editor has two modes. In input mode, each typed line is added to the text. In edit mode, each
// typed line is a request. A line with only a full stop switches to the other mode.
//
// The editor works on a copy of the text. The segment does not change until the request `w`, which
// replaces either all of it or none of it. No request runs a command, so a user of the special
// listener cannot use the editor to run a command that is not approved.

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
l {TEXT}     go to the next line that contains TEXT
f {TEXT}     go to the next line that begins with TEXT
c {N} /A/B/  change every A to B in N lines; s does the same
i TEXT       insert a line below       r TEXT   replace this line
d {N}        delete N lines
v            print each line that you move to or change (the default)
k            stop printing those lines
w {PATH}     write (save) the text to the segment, or to PATH
q            quit                      qf       quit, even if not saved
N is 1 if you leave it out. Without TEXT, l and f look for the previous TEXT.
In c, you may replace each / with another mark that is not in A or B.`;

/**
 * The longest text that a request may search for, in characters. Beyond this length, the time that
 * the host's string search takes can grow as the product of the two texts' lengths.
 */
const SEARCH_TEXT_LIMIT = 250;

class Editor {
  private readonly buffer: TextBuffer;
  private inputMode: boolean;
  private verbose = true;
  private searchText = "";
  private done = false;

  /**
   * @param stored The text that the segment had when the editor last read or wrote it, or undefined
   * for a new segment. `write` uses it to notice changes made by someone else.
   */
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

  /**
   * Carries out one request. Its name is a word or a single mark. One space separates the name from
   * any text, but a count may follow the name directly, as in `p5`.
   */
  private *request(line: string): Native<void> {
    const { buffer, shell } = this;
    const [, name, text = ""] = /^(qf|[a-z]+|.?) ?(.*)$/s.exec(line) ?? [];
    switch (name) {
      case "":
        return;
      case "n":
        return yield* this.reportMove(buffer.moveBy(countIn(text)), "EOF");
      case "-":
        return yield* this.reportMove(buffer.moveBy(-countIn(text)), "No line.");
      case "t":
        return void buffer.moveTo(0);
      case "b":
        return yield* this.reportMove(buffer.moveTo(buffer.length), "No line.");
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

  /**
   * Shows the line that the pointer moved to, if verbose, or prints `otherwise` if none was found.
   */
  private *reportMove(found: boolean, otherwise: string): Native<void> {
    if (!found) yield* this.shell.print(otherwise);
    else if (this.verbose) yield* this.show();
  }

  private show(): Native<void> {
    return showText(this.shell, `${this.buffer.current}\n`);
  }

  /** Visits up to `count` lines, starting at the pointer. Returns false if the text ends first. */
  private *eachLine(count: number, visit: (line: string) => Native<void>): Native<boolean> {
    const { buffer } = this;
    for (let done = 0; done < count; done++) {
      if (!(done === 0 ? buffer.leaveGap() : buffer.moveBy(1))) return false;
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
    checkSearchLength(text);
    this.searchText = text || this.searchText;
    const { searchText } = this;
    if (searchText === "") throw badArgument("Say what to look for");
    yield* this.reportMove(
      this.buffer.seek((line) =>
        atStart ? line.startsWith(searchText) : line.includes(searchText),
      ),
      "Search failed.",
    );
  }

  private *change(text: string): Native<void> {
    const [, count = "", mark = "", rest = ""] = /^\s*(\d*)\s*(\S)(.*)$/su.exec(text) ?? [];
    const [old = "", replacement, after = "", ...more] = rest.split(mark);
    if (mark === "" || replacement === undefined || after.trim() !== "" || more.length > 0) {
      throw badArgument(
        "A change is written c /old/new/, where / may be any mark that is in neither text",
      );
    }
    checkSearchLength(old);
    let changes = 0;
    const changeLine = function* (this: Editor, line: string): Native<void> {
      const pieces = old === "" ? ["", line] : line.split(old);
      if (pieces.length === 1) return;
      // Refuse a line that is far too long before the host spends memory on building it.
      if (pieces.length * replacement.length > 2 * SEGMENT_CHARACTERS) throw tooLong();
      this.buffer.replace(pieces.join(replacement));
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
      // The segment in memory has the new text, although the disk does not. Remember the text, so
      // that the next `w` does not mistake it for a change made by someone else.
      if (isRefusal(error, "disk_failure") && path === this.path) this.stored = text;
      throw error;
    }
    buffer.changed = false;
    this.path ??= path;
    if (path === this.path) this.stored = text;
  }
}

function checkSearchLength(text: string): void {
  if (text.length <= SEARCH_TEXT_LIMIT) return;
  throw new Refusal(
    "limit_reached",
    `The text to look for has at most ${SEARCH_TEXT_LIMIT} characters`,
  );
}

function countIn(text: string): number {
  if (!/^\s*([1-9]\d*)?\s*$/.test(text))
    throw badArgument("A count of lines is a number from 1 up", text);
  return Number(text.trim() || 1);
}

/**
 * Returns a segment's text. Refuses a segment whose words are not exactly the encoding of that
 * text, such as a compiled program, because writing it back would change it.
 */
function* readForEditing(shell: Shell, path: string): Native<string> {
  const contents = yield* readContents(shell, path);
  const text = textOf(contents);
  const words = packBytes(encodeText(text));
  if (
    words.length === contents.words.length &&
    words.every((word, index) => word === contents.words[index])
  )
    return text;
  throw new Refusal("wrong_kind", "The segment is not text, so editing would damage it", path);
}

export const edm: Command = {
  names: ["edm"],
  summary: "edit a text segment",
  operands: "{PATH}",
  details:
    "For a new segment, edm starts in input mode, where each line that you type is added to the " +
    "text. For an existing segment, it starts in edit mode, where each line is one of these " +
    "requests:" +
    `\n\n${REQUESTS}`,
  *run(shell, given) {
    const [named] = given.operands;
    const path = named === undefined ? undefined : yield* shell.absolute(named);
    const stored =
      path === undefined ? undefined : yield* unlessMissing(readForEditing(shell, path));
    if (path !== undefined && stored === undefined) yield* shell.print("Segment not found.");
    yield* new Editor(shell, path, stored).run();
  },
};
