// Implements the Basic workspace, in which the user types, edits and runs a program, as in
// Dartmouth BASIC. A typed line that begins with a number becomes part of the program. Any other
// line is a request, such as `run` or `list`.
//
// No request runs a command, or any program except the one in the workspace. A user who is confined
// to the special listener (a command level with only a few commands) therefore cannot escape
// through Basic.

import { Diagnostics } from "../../base/diagnostics.js";
import { asMeant, withLookAlikeNote } from "../../base/look-alike-characters.js";
import { counted, nearest, printable } from "../../base/phrases.js";
import { isRefusal, Refusal } from "../../base/refusal.js";
import type { Native } from "../../emu/scheduler/event-channel.js";
import { withSuffix } from "../../hierarchy/names/pathname.js";
import { badArgument, numberIn } from "../arguments.js";
import { sourceToCompile } from "../compiling/source.js";
import { showText } from "../files/contents.js";
import { writeText } from "../segments.js";
import { type Shell, unlessMissing } from "../shell.js";
import { LAST_LINE_NUMBER, numberedLines, splitNumber } from "./lines.js";
import { parse } from "./parser.js";
import { ProgramText, type Range } from "./program-text.js";
import { compileAndRun, showDiagnostics } from "./running.js";
import { readProgram } from "./source.js";

export const REQUESTS = `10 PRINT "HELLO"           add line 10, or replace it; 10 alone deletes it
run                        compile the program and run it
list {LINES}               print all lines, or some: 10, 10-50, 10- or -50
delete LINES               delete some lines; separate ranges with commas
resequence {FIRST {STEP}}  renumber the lines, by default from 100 by 10
new {PATH}                 begin another program
old PATH                   read the program in PATH.basic
save {PATH}                write the program to PATH.basic
bye                        leave Basic
help                       print this list`;

/** Returns the absolute pathname of a program, with the suffix `.basic` added if it is missing. */
export const sourcePath = (shell: Shell, name: string): Native<string> =>
  shell.absolute(withSuffix(name, "basic"));

/** Parses ranges of line numbers that are separated by commas, such as `10, 30-50, 90-`. */
function rangesIn(text: string): Range[] {
  return asMeant(text)
    .split(",")
    .map((range) => {
      const [, first = "", dash, last = ""] = /^(\d*)\s*(-)?\s*(\d*)$/.exec(range.trim()) ?? [];
      if (first + last === "")
        throw badArgument("Say which lines, as 10, or 10-50, or 10-, or -50", range.trim());
      const end = last || (dash === undefined ? first : LAST_LINE_NUMBER);
      return {
        first: numberIn(first || "0", "A line number", LAST_LINE_NUMBER),
        last: Math.min(Number(end), LAST_LINE_NUMBER),
      };
    });
}

export class Workspace {
  private program = new ProgramText();
  private path: string | undefined;
  /** The program's text when it was last read or saved, for detecting unsaved changes. */
  private saved = "";
  /**
   * What the segment held when the program was last read or saved. `save` replaces that text
   * without asking. The field is undefined for a new program, or if `old` left out some lines.
   */
  private stored: string | undefined;
  private done = false;

  private readonly requests = new Map<string, (operand: string) => Native<void>>([
    ["run", (operand) => this.run(operand)],
    ["list", (operand) => this.list(operand)],
    ["delete", (operand) => this.delete(operand)],
    ["resequence", (operand) => this.shell.hostMemory.releaseAfter(this.resequence(operand))],
    ["new", (operand) => this.begin(operand)],
    ["old", (operand) => this.read(operand)],
    ["save", (operand) => this.save(operand)],
    ["bye", () => this.leave()],
    ["help", () => this.shell.print(REQUESTS)],
  ]);

  constructor(private readonly shell: Shell) {}

  /** Reads and obeys typed lines until the user leaves the workspace. */
  *converse(): Native<void> {
    const { shell } = this;
    yield* shell.print(['Basic. Type "help" for the requests, or "bye" to leave.', "READY"]);
    for (; !this.done; yield) {
      let line = "";
      try {
        line = (yield* shell.readLine()).replace(/^[\s\p{Cf}]+/u, "").trimEnd();
        yield* this.obey(line);
      } catch (error) {
        if (!isRefusal(error)) throw error;
        yield* shell.complain("basic", withLookAlikeNote(error, line));
        yield* shell.print("READY");
      }
    }
  }

  /** Handles one typed line: stores or deletes a numbered line, or carries out a request. */
  private *obey(line: string): Native<void> {
    const [digits, statement] = splitNumber(line);
    const number = Number(digits);
    if (line === "") return;
    if (statement === "") return this.program.delete({ first: number, last: number });
    if (digits !== "") {
      this.shell.hostMemory.holdAtLeast(this.program.bytes + line.length);
      return this.program.enter(number, statement);
    }
    const [, name = "", operand = ""] = /^([a-z]+|\S+)\s*(.*)$/is.exec(line) ?? [];
    const request = this.requests.get(asMeant(name).toLowerCase());
    if (request === undefined) {
      const near = nearest(name, this.requests.keys());
      const advice =
        "A statement needs a line number. Type help for the requests, or bye to leave.";
      const reason = `There is no request ${printable(name)}`;
      throw new Refusal("bad_argument", reason, near ? `Did you mean ${near}?` : advice);
    }
    yield* request(operand);
    if (!this.done) yield* this.shell.print("READY");
  }

  private run(operand: string): Native<void> {
    const text = this.program.text();
    if (operand !== "") throw badArgument("Type run by itself. To read a program, use old");
    if (text === "") throw badArgument("There is no program. Type some numbered lines, or use old");
    return compileAndRun(this.shell, text);
  }

  private *list(operand: string): Native<void> {
    for (const range of operand === "" ? [undefined] : rangesIn(operand)) {
      yield* showText(this.shell, this.program.text(range));
      yield;
    }
  }

  private *delete(operand: string): Native<void> {
    for (const range of rangesIn(operand)) {
      if (this.program.text(range) === "")
        yield* this.shell.print(`There is no line from ${range.first} to ${range.last}.`);
      yield void this.program.delete(range);
    }
  }

  /**
   * Renumbers the lines. Refuses if the program has a syntax error or a jump to a missing line,
   * because such a jump could not be updated and might then lead to the wrong line.
   */
  private *resequence(operand: string): Native<void> {
    const [firstWord = "100", stepWord = "10", ...more] = operand.match(/[^\s,]+/g) ?? [];
    const first = numberIn(firstWord, "The first line number", LAST_LINE_NUMBER);
    const step = numberIn(stepWord, "The step", LAST_LINE_NUMBER);
    if (step === 0 || more.length > 0)
      throw badArgument("Give the first line number, and a step of 1 or more");
    const source = sourceToCompile(this.shell, this.program.text());
    const diagnostics = yield* Diagnostics.open(source);
    const lines = yield* parse(diagnostics);
    yield* showDiagnostics(this.shell, diagnostics.compilation(lines), source);
    if (diagnostics.total > 0) throw badArgument("Fix those lines first. Nothing was changed");
    this.program = yield* ProgramText.resequenced(source, lines, first, step);
  }

  private *begin(name: string): Native<void> {
    const path = name === "" ? undefined : yield* sourcePath(this.shell, name);
    if (yield* this.mayDiscard()) this.adopt(new ProgramText(), path, undefined);
  }

  private *read(name: string): Native<void> {
    const { shell } = this;
    if (name === "") throw badArgument("Say which program: old PATH");
    const path = yield* sourcePath(shell, name);
    const source = yield* readProgram(shell, path);
    const diagnostics = yield* Diagnostics.open(source);
    const { lines, omitted } = yield* numberedLines(diagnostics);
    const program = yield* ProgramText.of(lines, ({ number, start, end }) => [
      number,
      source.slice(start, end),
    ]);
    if (!(yield* this.mayDiscard())) return;
    yield* showDiagnostics(shell, diagnostics.compilation(lines), source, path);
    if (omitted > 0) yield* shell.print(`${counted(omitted, "line")} of ${path} left out.`);
    this.adopt(program, path, omitted === 0 ? source : undefined);
  }

  /** Saves the program. Asks first if the segment holds other text, which would be lost. */
  private *save(name: string): Native<void> {
    const { shell, program } = this;
    const path = name === "" ? this.path : yield* sourcePath(shell, name);
    if (path === undefined) throw badArgument("The program has no name yet. Type save PATH");
    const text = program.text();
    const there = (yield* unlessMissing(readProgram(shell, path))) ?? text;
    const isOwn = there === text || (path === this.path && there === this.stored);
    const question = `basic: ${path} holds something else. Do you wish to replace it?`;
    if (!isOwn && !(yield* shell.confirm(question))) return;
    yield* writeText(shell, path, text);
    this.adopt(program, path, text);
  }

  private *leave(): Native<void> {
    this.done = yield* this.mayDiscard();
  }

  /** Makes `program` the workspace's program, and records it as having no unsaved changes. */
  private adopt(program: ProgramText, path: string | undefined, stored: string | undefined): void {
    this.program = program;
    this.path = path;
    this.saved = program.text();
    this.stored = stored;
  }

  /** Returns true if the program is empty or saved, or if the user agrees to lose it. */
  private *mayDiscard(): Native<boolean> {
    if (["", this.saved].includes(this.program.text())) return true;
    return yield* this.shell.confirm("basic: Your program is not saved. Do you wish to lose it?");
  }
}
