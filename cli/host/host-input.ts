// Lines from the host's standard input, some of which are passwords and must not be echoed.

import { fstatSync, readFileSync } from "node:fs";
import { createInterface, type Interface } from "node:readline";
import { Writable } from "node:stream";
import { isatty } from "node:tty";
import { raise } from "./stop-signals.js";

/**
 * Whether a shell has put this process in the background of its terminal, where reading would stop
 * it. Node has no call that tells, so Linux is asked; elsewhere the answer is no.
 */
export function inBackground(): boolean {
  try {
    const stat = readFileSync("/proc/self/stat", "latin1");
    const [, , group, , , foregroundGroup] = stat.slice(stat.lastIndexOf(")") + 2).split(" ");
    return isatty(0) && Number(foregroundGroup) > 0 && foregroundGroup !== group;
  } catch {
    return false;
  }
}

/** Whether standard input is a device such as /dev/null, where `nohup` puts it. */
export const inputIsNowhere = (): boolean => !isatty(0) && fstatSync(0).isCharacterDevice();

const ignore = (): void => undefined;

export class HostInput {
  /** Whether a person is typing. */
  readonly interactive = process.stdin.isTTY === true;
  private readonly reader: Interface;
  private readonly lines: AsyncIterator<string>;
  private silent = false;
  /** A password that a script has just given, and may give again as a person would. */
  private repeatable: string | undefined;

  constructor() {
    // At a terminal the echo is readline's, and passes through here.
    const output = new Writable({
      write: (bytes: Buffer, _encoding, done) => {
        if (!this.silent) process.stderr.write(bytes);
        done();
      },
    });
    // A terminal that has gone cannot have its modes set, which is no reason to stop.
    process.stdin.on("error", ignore);
    this.reader = createInterface({
      input: process.stdin,
      output,
      prompt: "",
      terminal: this.interactive,
      historySize: 0,
    });
    this.reader.on("SIGINT", () => raise("SIGINT"));
    // Left to itself, readline answers ^Z by stopping this process but not npm, which hangs the terminal.
    this.reader.on("SIGTSTP", ignore).on("error", ignore);
    this.lines = this.reader[Symbol.asyncIterator]();
  }

  /** Undefined at the end of the input, or if it cannot be read. */
  async line(): Promise<string | undefined> {
    const next = await this.lines.next().catch(() => undefined);
    if (next === undefined || next.done) return undefined;
    const repeated = next.value === this.repeatable;
    this.repeatable = undefined;
    return repeated ? this.line() : next.value;
  }

  /** A person types it twice; a script once or twice. Undefined if there is none, or they differ. */
  async newPassword(prompt: string): Promise<string | undefined> {
    const password = await this.secret(prompt);
    if (!this.interactive || password === undefined) this.repeatable = password;
    else if (password !== (await this.secret("Password again:"))) return undefined;
    return password;
  }

  close(): void {
    this.reader.close();
    process.stdin.destroy();
  }

  private async secret(prompt: string): Promise<string | undefined> {
    this.silent = true;
    process.stderr.write(`${prompt}\n`);
    const line = await this.line();
    this.silent = false;
    return line;
  }
}
