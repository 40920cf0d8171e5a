// The listener: print a ready message, read a line, run it, and again.
//
// QUIT, or a fault in machine code, suspends whatever is running and starts another listener on top
// of it, one level up. `start` ends that listener, so that what lies beneath goes on. `release`
// unwinds that too.

import { isRefusal } from "../../base/refusal.js";
import type { Native } from "../../emu/scheduler/event-channel.js";
import { octal } from "../../emu/words.js";
import { type Condition, Unwind } from "../../rings/native.js";
import { tty } from "../../terminals/gates.js";
import type { Shell } from "../shell.js";
import { readCommandLine } from "./command-input.js";
import { executeLine } from "./command-processor.js";
import { printReady } from "./ready.js";

/** Each level keeps a suspended computation, and with it the host's memory. */
const LEVEL_LIMIT = 32;

export class Start extends Unwind {}

export class Release extends Unwind {
  constructor(readonly toLevel: number) {
    super();
  }
}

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
   * It returns only if it was itself called from a listener, and told to `start`. The `opening` runs
   * as a first command line would, so that no error or QUIT in it can end the listener.
   */
  *run(opening?: Native<void>): Native<void> {
    this.shell.context.establish({
      quit: () => this.interrupt("QUIT"),
      condition: (condition) => this.interrupt(conditionText(condition)),
    });
    yield* this.listen(opening);
  }

  private *listen(opening?: Native<void>): Native<void> {
    const { shell } = this;
    const level = shell.level + 1;
    for (let work = opening ?? this.converse(); ; work = this.converse()) {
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

  private *converse(): Native<void> {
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

  private *interrupt(announcement: string): Native<void> {
    const { shell, awaitingCommand } = this;
    // On a line that has stalled, a QUIT may come while the last is still being announced.
    if (this.announcing) return;
    this.announcing = true;
    try {
      yield* this.announce(announcement);
    } finally {
      this.announcing = false;
    }
    // Whoever has interrupted something must see what he does next.
    const { diversions } = shell;
    shell.diversions = [];
    if (shell.level >= LEVEL_LIMIT) throw new Release(shell.level);
    yield* this.listen();
    shell.diversions = diversions;
    // If only a listener was interrupted, nothing else will say that the user is back in it.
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
