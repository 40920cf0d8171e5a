// Which terminal each process has, and the bodies of the `tty_` gates, by which a process uses it.
//
// A process may have no terminal, and its terminal may be replaced at any time. A process that
// calls a `tty_` gate while it has no terminal waits in the gate until one is attached. A read or
// write that was waiting when its terminal was detached starts again, from its beginning, on the
// next terminal. A detached terminal receives nothing more from the process, and gives it nothing
// more.
//
// Modes, command history and half-typed input belong to the terminal, and do not move to the next.

import { printable } from "../base/phrases.js";
import { Refusal } from "../base/refusal.js";
import { EventChannel, type Native, type Pause } from "../emu/scheduler/event-channel.js";
import type { GateBodies } from "../rings/gatekeeper.js";
import type { Process } from "../rings/process.js";
import { NARROWEST_SCREEN, type tty } from "./gates.js";
import type { Terminal } from "./terminal.js";

/** Returns the code of a read or a write on a terminal. */
type Begin<Result> = (terminal: Terminal) => Native<Result>;

/** A read or a write that is in progress, and the outcome of its latest step. */
interface Transfer<Result> {
  readonly terminal: Terminal;
  readonly code: Native<Result>;
  step: IteratorResult<Pause, Result>;
}

export class Attachments {
  private readonly terminals = new WeakMap<Process, Terminal>();

  /** Gives a terminal to a process that has none. */
  attach(process: Process, terminal: Terminal): void {
    this.terminals.set(process, terminal);
    terminal.onQuit = () => process.quit();
    // The process may be waiting for a terminal, or still waiting on its previous one. Every wait
    // tests its condition again after a wakeup, so this is harmless if it waits for something else.
    process.task.wake();
  }

  /** Takes away the terminal of a process, if it has one. */
  detach(process: Process): void {
    const terminal = this.terminals.get(process);
    if (terminal === undefined) return;
    terminal.onQuit = undefined;
    terminal.abandonRead();
    this.terminals.delete(process);
  }

  terminalOf(process: Process): Terminal | undefined {
    return this.terminals.get(process);
  }

  /** Does an action that never blocks on the terminal of a process, as soon as it has one. */
  withTerminal<Result>(
    process: Process,
    action: (terminal: Terminal) => Result,
  ): Result | Native<Result> {
    const terminal = this.terminals.get(process);
    return terminal === undefined ? this.whenAttached(process, action) : action(terminal);
  }

  /**
   * Runs a read or a write on the terminal of a process. Most writes finish in their first step, so
   * that step is taken here, which saves the cost of a second generator.
   */
  transfer<Result>(process: Process, begin: Begin<Result>): Result | Native<Result> {
    const transfer = this.startTransfer(process, begin);
    return transfer?.step.done
      ? transfer.step.value
      : this.finishTransfer(process, begin, transfer);
  }

  /** Takes the first step of a read or write. Returns undefined if the process has no terminal. */
  private startTransfer<Result>(
    process: Process,
    begin: Begin<Result>,
  ): Transfer<Result> | undefined {
    const terminal = this.terminals.get(process);
    if (terminal === undefined) return undefined;
    const code = begin(terminal);
    return { terminal, code, step: code.next() };
  }

  /**
   * Runs a read or write to its end. After each pause it checks that the process still has the same
   * terminal. If not, it abandons the transfer, and starts it again on the next terminal.
   */
  private *finishTransfer<Result>(
    process: Process,
    begin: Begin<Result>,
    started: Transfer<Result> | undefined,
  ): Native<Result> {
    for (let transfer = started; ; transfer = this.startTransfer(process, begin)) {
      while (transfer !== undefined && transfer.terminal === this.terminals.get(process)) {
        if (transfer.step.done) return transfer.step.value;
        try {
          yield transfer.step.value;
        } catch (error) {
          // The `release` command unwinds an interrupted read. Let the read clean up after itself.
          transfer.code.throw(error);
          throw error;
        }
        if (transfer.terminal === this.terminals.get(process)) transfer.step = transfer.code.next();
      }
      yield* this.awaitTerminal(process);
    }
  }

  private *whenAttached<Result>(
    process: Process,
    action: (terminal: Terminal) => Result,
  ): Native<Result> {
    return action(yield* this.awaitTerminal(process));
  }

  private *awaitTerminal(process: Process): Native<Terminal> {
    for (;;) {
      const terminal = this.terminals.get(process);
      if (terminal !== undefined) return terminal;
      // Nothing notifies this channel: `attach` wakes the process directly.
      yield new EventChannel("output");
    }
  }
}

/**
 * Removes control characters other than tab, so that a program can offer only what can be typed.
 */
const typable = (text: string): string => text.replace(/(?!\t)\p{Cc}/gu, "");

export const ttyBodies = (attachments: Attachments): GateBodies<typeof tty> => ({
  read_line: (caller, prompt, secret) =>
    attachments.transfer(caller, (terminal) => terminal.readLine({ prompt, secret })),
  write: (caller, text) => attachments.transfer(caller, (terminal) => terminal.write(text)),
  fresh_line: (caller) => attachments.withTerminal(caller, (terminal) => terminal.freshLine()),
  get_erase_kill: (caller) => attachments.withTerminal(caller, ({ modes }) => modes.erkl),
  set_tracing(caller, on) {
    // A trace cannot wait, so lines that are traced while there is no terminal are dropped.
    const trace = (line: string): void => attachments.terminalOf(caller)?.announce(`  [${line}]`);
    caller.tracer = on ? trace : undefined;
  },
  set_erase_kill: (caller, on) =>
    attachments.withTerminal(caller, ({ modes }) => {
      modes.erkl = on;
    }),
  read_command: (caller) => attachments.transfer(caller, (terminal) => terminal.readCommand()),
  complete_command: (caller, text, provisional, choices) =>
    attachments.transfer(caller, (terminal) =>
      terminal.readCommand({ text: typable(text), provisional, choices: choices.map(printable) }),
    ),
  remember_command: (caller, line) =>
    attachments.withTerminal(caller, ({ history }) => history.add(typable(line))),
  get_line_length: (caller) =>
    attachments.withTerminal(caller, ({ modes }) => modes.screen?.columns ?? 0),
  set_line_length(caller, columns) {
    if (columns > 0 && columns < NARROWEST_SCREEN) {
      throw new Refusal("bad_argument", `The line length must be at least ${NARROWEST_SCREEN}`);
    }
    return attachments.withTerminal(caller, ({ modes }) => {
      modes.lineLength = columns;
    });
  },
});
