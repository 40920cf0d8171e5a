// The listener is the loop that a user talks to. It prints a ready message, reads a command line,
// runs the line, and repeats.
//
// QUIT (the interrupt key), or a fault in machine code, suspends the running program and starts
// another listener on top of it, one command level higher. The `start` command ends the new
// listener, so that the suspended program continues. The `release` command ends the suspended
// program as well.

import { isRefusal } from "../../base/refusal.js";
import type { Native } from "../../emu/scheduler/event-channel.js";
import { octal } from "../../emu/words.js";
import { type Condition, Unwind } from "../../rings/native.js";
import { tty } from "../../terminals/gates.js";
import type { Shell } from "../shell.js";
import { readCommandLine } from "./command-input.js";
import { executeLine } from "./command-processor.js";
import { printReady } from "./ready.js";

/** The most command levels. Each level keeps a suspended program, which takes host memory. */
const LEVEL_LIMIT = 32;

/** Thrown by the `start` command, to end the top listener and resume the suspended program. */
export class Start extends Unwind {}

/** Thrown by the `release` command, to abandon everything above the listener at `toLevel`. */
export class Release extends Unwind {
  constructor(readonly toLevel: number) {
    super();
  }
}

/** Returns the message for a condition, which is an error that a running program has raised. */
export function conditionText({
  name,
  explanation,
  path,
  segment,
  offset,
  ring,
}: Condition): string {
  return `Error: ${name} condition at ${path}|${octal(offset)} (segment ${octal(segment)}, ring ${ring}).\n${explanation}`;
}

export class Listener {
  private awaitingCommand = false;
  private announcing = false;

  constructor(private readonly shell: Shell) {}

  /**
   * Runs the listener. This returns only if the listener was started as a command from another
   * listener, and the user then types `start`. `opening` is work to do first. It runs as if it were
   * the first command line, so an error or a QUIT during it cannot end the listener.
   */
  *run(opening?: Native<void>): Native<void> {
    this.shell.context.establish({
      quit: () => this.interrupt("QUIT"),
      condition: (condition) => this.interrupt(conditionText(condition)),
    });
    yield* this.listen(opening);
  }

  /** Reads and runs command lines at the next command level, until the user types `start`. */
  private *listen(opening?: Native<void>): Native<void> {
    const { shell } = this;
    const level = shell.level + 1;
    for (let work = opening ?? this.readAndRunLine(); ; work = this.readAndRunLine()) {
      shell.level = level;
      try {
        yield* shell.hostMemory.releaseAfter(work);
      } catch (error) {
        if (error instanceof Start) break;
        if (error instanceof Release && error.toLevel === level) continue;
        if (!isRefusal(error)) throw error;
        yield* shell.complain("listener", error);
      }
    }
    shell.level = level - 1;
  }

  private *readAndRunLine(): Native<void> {
    yield* this.ready();
    yield* executeLine(this.shell, yield* this.readCommand());
  }

  private *readCommand(): Native<string> {
    this.awaitingCommand = true;
    try {
      return yield* readCommandLine(this.shell);
    } finally {
      this.awaitingCommand = false;
    }
  }

  /**
   * Handles a QUIT or a condition: prints `announcement`, and listens at a new command level. The
   * interrupted program continues when this returns.
   */
  private *interrupt(announcement: string): Native<void> {
    const { shell, awaitingCommand } = this;
    // If the connection has stalled, a new QUIT may arrive while the previous one is still being
    // announced. The new QUIT is then ignored.
    if (this.announcing) return;
    this.announcing = true;
    try {
      yield* this.announce(announcement);
    } finally {
      this.announcing = false;
    }
    // The user must see the output of the next commands, so `file_output` is suspended too.
    const { diversions } = shell;
    shell.diversions = [];
    if (shell.level >= LEVEL_LIMIT) throw new Release(shell.level);
    yield* this.listen();
    shell.diversions = diversions;
    // If the QUIT interrupted a listener that was waiting for a command, print a ready message.
    // Nothing else would show the user that they are back at that level.
    this.awaitingCommand = awaitingCommand;
    if (awaitingCommand) yield* this.ready();
    else if (shell.tracing) yield* shell.call(tty.set_tracing, true);
  }

  private *announce(announcement: string): Native<void> {
    const { shell } = this;
    if (shell.tracing) yield* shell.call(tty.set_tracing, false);
    yield* shell.call(tty.fresh_line);
    yield* shell.call(tty.write, `${announcement}\n`);
    if (shell.level < LEVEL_LIMIT) return;
    const reason = `There are at most ${LEVEL_LIMIT} command levels, so what was interrupted is released.`;
    yield* shell.call(tty.write, `${reason}\n`);
  }

  private *ready(): Native<void> {
    const { shell } = this;
    if (shell.tracing) yield* shell.call(tty.set_tracing, false);
    yield* shell.readyMessages ? printReady(shell) : shell.call(tty.fresh_line);
  }
}
