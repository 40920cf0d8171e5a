// Implements the `basic` command. With a pathname, the command compiles and runs the program in
// that segment. Without one, it opens the workspace, where the user types a program line by line.

import { entryNameOf } from "../../hierarchy/names/pathname.js";
import type { Command } from "../command.js";
import { compileAndRun } from "./running.js";
import { readProgram } from "./source.js";
import { REQUESTS, sourcePath, Workspace } from "./workspace.js";

const LANGUAGE =
  "The language is Minimal BASIC (ECMA-55). Letter case and blanks matter only in strings. Its " +
  "statements are LET, PRINT, INPUT, READ, DATA, RESTORE, GOTO, GOSUB, RETURN, IF, ON, FOR, NEXT, " +
  "DIM, OPTION BASE, DEF, RANDOMIZE, REM, STOP and END. Its functions are ABS, ATN, COS, COT, EXP, " +
  "INT, LOG, RND, SGN, SIN, SQR and TAN. QUIT (control-C) interrupts a program. You can then " +
  "type start to resume it, or release to abandon it.";

export const basic: Command = {
  names: ["basic"],
  summary: "run a Basic program, or write one in the workspace",
  operands: "{PATH}",
  details: `With PATH, basic compiles PATH.basic to machine code and runs it. Without PATH, it opens a workspace, which takes these requests:\n\n${REQUESTS}\n\n${LANGUAGE}`,
  *run(shell, given) {
    const [name] = given.operands;
    if (name === undefined) return yield* new Workspace(shell).converse();
    const path = yield* sourcePath(shell, name);
    yield* compileAndRun(shell, yield* readProgram(shell, path), entryNameOf(path));
  },
};
