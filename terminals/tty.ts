// Which terminal each process has, and the bodies of the `tty_` gates.

import { printable } from "../base/phrases.js";
import { Refusal } from "../base/refusal.js";
import type { GateBodies } from "../rings/gatekeeper.js";
import type { Process } from "../rings/process.js";
import { NARROWEST_SCREEN, type tty } from "./gates.js";
import type { Terminal } from "./terminal.js";

export class Attachments {
  private readonly terminals = new WeakMap<Process, Terminal>();

  attach(process: Process, terminal: Terminal): void {
    this.terminals.set(process, terminal);
    terminal.onQuit = () => process.quit();
  }

  detach(process: Process): void {
    const terminal = this.terminalOf(process);
    terminal.onQuit = undefined;
    terminal.abandonRead();
    this.terminals.delete(process);
  }

  terminalOf(process: Process): Terminal {
    const terminal = this.terminals.get(process);
    if (terminal === undefined) throw new Refusal("no_entry", "The process has no terminal");
    return terminal;
  }
}

/** A line holds only what could have been typed, whatever a program offers for it. */
const typable = (text: string): string => text.replace(/(?!\t)\p{Cc}/gu, "");

export const ttyBodies = (attachments: Attachments): GateBodies<typeof tty> => ({
  read_line: (caller, prompt, secret) =>
    attachments.terminalOf(caller).readLine({ prompt, secret }),
  write: (caller, text) => attachments.terminalOf(caller).write(text),
  fresh_line: (caller) => attachments.terminalOf(caller).freshLine(),
  get_erase_kill: (caller) => attachments.terminalOf(caller).modes.erkl,
  set_tracing(caller, on) {
    const terminal = attachments.terminalOf(caller);
    caller.tracer = on ? (line) => terminal.announce(`  [${line}]`) : undefined;
  },
  set_erase_kill(caller, on) {
    attachments.terminalOf(caller).modes.erkl = on;
  },
  read_command: (caller) => attachments.terminalOf(caller).readCommand(),
  complete_command: (caller, text, provisional, choices) =>
    attachments
      .terminalOf(caller)
      .readCommand({ text: typable(text), provisional, choices: choices.map(printable) }),
  remember_command: (caller, line) => attachments.terminalOf(caller).history.add(typable(line)),
  get_line_length: (caller) => attachments.terminalOf(caller).modes.screen?.columns ?? 0,
  set_line_length(caller, columns) {
    if (columns > 0 && columns < NARROWEST_SCREEN) {
      throw new Refusal("bad_argument", `The line length must be at least ${NARROWEST_SCREEN}`);
    }
    attachments.terminalOf(caller).modes.lineLength = columns;
  },
});
