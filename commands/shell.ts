// What the commands of one process share: its terminal, and the listener that is running them.
//
// A shell runs in the user's own ring, and reaches the system only through the context: memory and
// gates. The shell protects nothing. The supervisor confines the special listener (see
// rings/confinement.ts).

import { isRefusal, Refusal } from "../base/refusal.js";
import type { Native } from "../emu/scheduler/event-channel.js";
import { hcs } from "../hierarchy/gates.js";
import { absolutePath } from "../hierarchy/names/pathname.js";
import type { ApprovedCommands, Context, HostMemory } from "../rings/native.js";
import { tty } from "../terminals/gates.js";

/** A call of a command as an active function, which leaves its value here. */
export interface FunctionCall {
  value?: string;
}

export interface Adviser {
  readonly name: string;
  explain(refusal: Refusal): Native<Refusal>;
}

const shells = new WeakMap<Context, Shell>();

export class Shell {
  readonly call: Context["call"];
  readonly hostMemory: HostMemory;
  /** The command level: 1 in the first listener, and one more for each QUIT not yet released. */
  level = 0;
  /** Whether the crossings and faults of each command are shown. The listener's own never are. */
  tracing = false;
  readyMessages = true;
  metersAtReady = { processorMicroseconds: 0, pageFaults: 0 };
  /** What file_output has put in the terminal's place. The last one takes what commands print. */
  diversions: ((text: string) => Native<void>)[] = [];
  /** The exec_coms that have begun and not ended, at all levels. */
  execComDepth = 0;
  /** By the very list of words that was passed, so that no other call can be taken for one. */
  readonly functionCalls = new WeakMap<readonly string[], FunctionCall>();

  /** Adds advice to the refusals that the running command reports under its own name. */
  adviser: Adviser | undefined;

  private constructor(readonly context: Context) {
    this.call = context.call;
    this.hostMemory = context.hostMemory;
  }

  static of(context: Context): Shell {
    const shell = shells.get(context) ?? new Shell(context);
    shells.set(context, shell);
    return shell;
  }

  /**
   * The commands that the special listener offers, or undefined in any other listener. Use this to
   * fit help and hints to the user. A command need not check it before running something.
   */
  get approved(): ApprovedCommands | undefined {
    return this.context.approvedCommands();
  }

  write(text: string): Native<void> {
    return this.diversions.at(-1)?.(text) ?? this.call(tty.write, text);
  }

  *print(lines: string | readonly string[]): Native<void> {
    const text =
      typeof lines === "string" ? `${lines}\n` : lines.map((line) => `${line}\n`).join("");
    yield* this.write(text);
  }

  /** As `name: reason. Path`. It yields, so a loop that is refused again and again holds up nobody. */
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

  /** The question is put at the terminal, wherever output is going. */
  *ask(question: string, prompt = ""): Native<string> {
    yield* this.call(tty.write, `${question} `);
    return yield* this.readLine(prompt);
  }

  /** Asks twice, without echo. */
  *askNewPassword(): Native<string> {
    const password = yield* this.call(tty.read_line, "Password:\n", true);
    if (password === (yield* this.call(tty.read_line, "Password again:\n", true))) return password;
    throw new Refusal("bad_argument", "The two passwords differ, so nothing was changed");
  }

  *confirm(question: string): Native<boolean> {
    let answer = yield* this.ask(question, "(yes or no) ");
    while (!/^(y|yes|n|no)$/i.test(answer.trim()))
      answer = yield* this.readLine("Please answer yes or no: ");
    return /y/i.test(answer);
  }

  *absolute(path: string): Native<string> {
    return absolutePath(path, (yield* this.call(hcs.get_directories)).working);
  }
}

/** The result of some work, or undefined if there is no such entry as it needs. */
export function* unlessMissing<Result>(work: Native<Result>): Native<Result | undefined> {
  try {
    return yield* work;
  } catch (error) {
    if (isRefusal(error, "no_entry")) return undefined;
    throw error;
  }
}

/** The result of some work, or undefined if it is refused for any reason. */
export function* unlessRefused<Result>(work: Native<Result>): Native<Result | undefined> {
  try {
    return yield* work;
  } catch (error) {
    if (isRefusal(error)) return undefined;
    throw error;
  }
}
