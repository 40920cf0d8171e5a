// The `basic` command: one program from a segment, or the workspace.

import { entryNameOf } from "../../hierarchy/names/pathname.js";
import type { Command } from "../command.js";
import { compileAndRun } from "./running.js";
import { readProgram } from "./source.js";
import { REQUESTS, sourcePath, Workspace } from "./workspace.js";

const LANGUAGE =
  "The language is Minimal BASIC (ECMA-55), in either case and with blanks optional. Its " +
  "statements are LET, PRINT, INPUT, READ, DATA, RESTORE, GOTO, GOSUB, RETURN, IF, ON, FOR, NEXT, " +
  "DIM, OPTION BASE, DEF, RANDOMIZE, REM, STOP and END. Its functions are ABS, ATN, COS, COT, EXP, " +
  "INT, LOG, RND, SGN, SIN, SQR and TAN. QUIT (control-C) interrupts a program; then start " +
  "resumes it, and release abandons it.";

export const basic: Command = {
  names: ["basic"],
  summary: "run a Basic program, or write one in the workspace",
  operands: "{PATH}",
  details: `With PATH, it compiles PATH.basic to machine code and runs it. Without, it opens a workspace, which takes these requests:\n\n${REQUESTS}\n\n${LANGUAGE}`,
  *run(shell, given) {
    const [name] = given.operands;
    if (name === undefined) return yield* new Workspace(shell).converse();
    const path = yield* sourcePath(shell, name);
    yield* compileAndRun(shell, yield* readProgram(shell, path), entryNameOf(path));
  },
};
