// A `Shell` holds the state that the commands of one process share, such as the command level and
// the place where output goes. It also has the methods that commands use to print, to ask questions
// and to call gates.
//
// A shell runs in the user's own ring. It reaches the system only through its `Context`, which
// offers memory and gates. The shell protects nothing: the supervisor is what limits the special
// listener to its approved commands (see rings/confinement.ts).

import { isRefusal, Refusal } from "../base/refusal.js";
import type { Native } from "../emu/scheduler/event-channel.js";
import { hcs } from "../hierarchy/gates.js";
import { absolutePath } from "../hierarchy/names/pathname.js";
import type { ApprovedCommands, Context, HostMemory } from "../rings/native.js";
import { tty } from "../terminals/gates.js";

/**
 * One call of a command as an active function (in brackets). The command stores its result in
 * `value`.
 */
export interface FunctionCall {
  value?: string;
}

/** Adds advice to the refusals of the command called `name`. */
export interface Adviser {
  readonly name: string;
  explain(refusal: Refusal): Native<Refusal>;
}

const shells = new WeakMap<Context, Shell>();

export class Shell {
  readonly call: Context["call"];
  readonly hostMemory: HostMemory;
  /**
   * The command level. It is 1 in the first listener, and rises by one for each program that is
   * suspended.
   */
  level = 0;
  /**
   * Whether to show the ring crossings and faults of each command. Those of the listener itself are
   * never shown.
   */
  tracing = false;
  readyMessages = true;
  /**
   * The process's meter readings at the last ready message. The next one prints the differences.
   */
  metersAtReady = { processorMicroseconds: 0, pageFaults: 0 };
  /**
   * A stack of output functions, one for each `file_output` in force. The last one receives what
   * commands print. When the stack is empty, output goes to the terminal.
   */
  diversions: ((text: string) => Native<void>)[] = [];
  /** The number of exec_coms (scripts) that are running or suspended, at all command levels. */
  execComDepth = 0;
  /**
   * The calls that were made as active functions. The key is the very array of arguments that was
   * passed to the command, so an ordinary call cannot be mistaken for one of these.
   */
  readonly functionCalls = new WeakMap<readonly string[], FunctionCall>();

  /** Adds advice to the refusals that the running command reports under its own name. */
  adviser: Adviser | undefined;

  private constructor(readonly context: Context) {
    this.call = context.call;
    this.hostMemory = context.hostMemory;
  }

  /** Returns the shell of a context, and creates the shell on first use. */
  static of(context: Context): Shell {
    const shell = shells.get(context) ?? new Shell(context);
    shells.set(context, shell);
    return shell;
  }

  /**
   * Returns the commands that the special listener offers, or undefined in any other listener. Use
   * this to suit help and hints to the user. A command need not check it before running something,
   * because the supervisor checks.
   */
  get approved(): ApprovedCommands | undefined {
    return this.context.approvedCommands();
  }

  /** Writes text to the terminal, or to a segment if `file_output` is in force. */
  write(text: string): Native<void> {
    return this.diversions.at(-1)?.(text) ?? this.call(tty.write, text);
  }

  *print(lines: string | readonly string[]): Native<void> {
    const text =
      typeof lines === "string" ? `${lines}\n` : lines.map((line) => `${line}\n`).join("");
    yield* this.write(text);
  }

  /**
   * Prints a refusal at the terminal, in the form `name: reason. subject`. Other processes then get
   * a turn, so a loop that is refused again and again does not delay other users.
   */
  *complain(name: string, refusal: Refusal): Native<void> {
    const { message } =
      this.adviser?.name === name ? yield* this.adviser.explain(refusal) : refusal;
    yield* this.call(tty.fresh_line);
    yield* this.call(tty.write, `${name}: ${message}\n`);
    yield;
  }

  readLine(prompt = ""): Native<string> {
    return this.call(tty.read_line, prompt, false);
  }

  /**
   * Asks a question and returns the answer. The question appears at the terminal even if
   * `file_output` is in force.
   */
  *ask(question: string, prompt = ""): Native<string> {
    yield* this.call(tty.write, `${question} `);
    return yield* this.readLine(prompt);
  }

  /**
   * Asks for a new password twice, without showing what is typed. Refuses if the two answers
   * differ.
   */
  *askNewPassword(): Native<string> {
    const password = yield* this.call(tty.read_line, "Password:\n", true);
    if (password === (yield* this.call(tty.read_line, "Password again:\n", true))) return password;
    throw new Refusal("bad_argument", "The two passwords differ, so nothing was changed");
  }

  /** Asks a question until the user answers yes or no. Returns true for yes. */
  *confirm(question: string): Native<boolean> {
    let answer = yield* this.ask(question, "(yes or no) ");
    while (!/^(y|yes|n|no)$/i.test(answer.trim()))
      answer = yield* this.readLine("Please answer yes or no: ");
    return /y/i.test(answer);
  }

  /** Returns the absolute form of a pathname, which may be relative to the working directory. */
  *absolute(path: string): Native<string> {
    return absolutePath(path, (yield* this.call(hcs.get_directories)).working);
  }
}

/**
 * Returns the result of `work`, or undefined if `work` is refused because an entry does not exist.
 */
export function* unlessMissing<Result>(work: Native<Result>): Native<Result | undefined> {
  try {
    return yield* work;
  } catch (error) {
    if (isRefusal(error, "no_entry")) return undefined;
    throw error;
  }
}

/** Returns the result of `work`, or undefined if `work` is refused for any reason. */
export function* unlessRefused<Result>(work: Native<Result>): Native<Result | undefined> {
  try {
    return yield* work;
  } catch (error) {
    if (isRefusal(error)) return undefined;
    throw error;
  }
}
