// The workspace, as at Dartmouth: a line with a number is part of the program, and any other is a
// request. No request runs a command, or any program but this one, so it is no way out of the
// special listener.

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
list {LINES}               print it, or some lines: 10, or 10-50, or 10-, or -50
delete LINES               delete some lines; commas part several ranges
resequence {FIRST {STEP}}  number the lines afresh, from 100 by 10 if not told
new {PATH}                 begin another program
old PATH                   read the program in PATH.basic
save {PATH}                write the program to PATH.basic
bye                        leave Basic
help                       print this list`;

export const sourcePath = (shell: Shell, name: string): Native<string> =>
  shell.absolute(withSuffix(name, "basic"));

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
  /** The program as it was last read or written, and what its segment then held, if that is as good. */
  private saved = "";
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

  /** A reference that could not be read, or that leads nowhere, would come to mean another line. */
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
    if (diagnostics.total > 0) throw badArgument("Mend those lines first. Nothing was changed");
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

  private adopt(program: ProgramText, path: string | undefined, stored: string | undefined): void {
    this.program = program;
    this.path = path;
    this.saved = program.text();
    this.stored = stored;
  }

  private *mayDiscard(): Native<boolean> {
    if (["", this.saved].includes(this.program.text())) return true;
    return yield* this.shell.confirm("basic: Your program is not saved. Do you wish to lose it?");
  }
}
