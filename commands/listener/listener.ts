// The listener: print a ready message, read a line, run it, and again.
//
// QUIT, or a fault in machine code, suspends whatever is running and starts another listener on top
// of it, one level up. `start` ends that listener, so that what lies beneath goes on. `release`
// unwinds that too.

import { isRefusal } from "../../emu/refusal.js";
import type { Native } from "../../emu/scheduler/event-channel.js";
import { octal } from "../../emu/words.js";
import { type Condition, Unwind } from "../../rings/native.js";
import { systemControl } from "../../sysctl/gates.js";
import { tty } from "../../terminals/gates.js";
import type { Shell } from "../shell.js";
import { readCommandLine } from "./command-input.js";
import { executeLine } from "./command-processor.js";

/** Each level keeps a suspended computation, and with it the host's memory. */
export const LEVEL_LIMIT = 32;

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
  /** The meters at the last ready message. */
  private last = { processorMicroseconds: 0, pageFaults: 0 };
  private awaitingCommand = false;

  constructor(private readonly shell: Shell) {}

  /** It returns only if it was itself called from a listener, and told to `start`. */
  *run(): Native<void> {
    this.shell.context.establish({
      quit: () => this.interrupt("QUIT"),
      condition: (condition) => this.interrupt(conditionText(condition)),
    });
    yield* this.listen();
  }

  private *listen(): Native<void> {
    const { shell } = this;
    const level = shell.level + 1;
    for (;;) {
      shell.level = level;
      try {
        yield* this.ready();
        yield* executeLine(shell, yield* this.readCommand());
      } catch (error) {
        if (error instanceof Start) break;
        if (error instanceof Release && error.toLevel === level) continue;
        if (!isRefusal(error)) throw error;
        yield* shell.complain("listener", error);
      }
    }
    shell.level = level - 1;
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
    if (shell.tracing) yield* shell.call(tty.set_tracing, false);
    yield* shell.call(tty.fresh_line);
    yield* shell.call(tty.write, `${announcement}\n`);
    if (shell.level >= LEVEL_LIMIT) {
      yield* shell.call(
        tty.write,
        `There are at most ${LEVEL_LIMIT} command levels, so what was interrupted is released.\n`,
      );
      throw new Release(shell.level);
    }
    yield* this.listen();
    // If only a listener was interrupted, nothing else will say that the user is back in it.
    this.awaitingCommand = awaitingCommand;
    if (awaitingCommand) yield* this.ready();
    else if (shell.tracing) yield* shell.call(tty.set_tracing, true);
  }

  private *ready(): Native<void> {
    const { shell, last } = this;
    if (shell.tracing) yield* shell.call(tty.set_tracing, false);
    const now = yield* shell.call(systemControl.own_status);
    const time = (yield* shell.call(systemControl.format_time, now.time)).slice(11, 16);
    const seconds = (
      Math.max(0, now.processorMicroseconds - last.processorMicroseconds) / 1e6
    ).toFixed(3);
    const level = shell.level > 1 ? ` level ${shell.level}` : "";
    this.last = now;
    yield* shell.call(tty.fresh_line);
    yield* shell.call(
      tty.write,
      `r ${time} ${seconds} ${now.pageFaults - last.pageFaults}${level}\n\n`,
    );
  }
}
