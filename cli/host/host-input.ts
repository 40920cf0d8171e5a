// Reads lines from the host's standard input, for operator requests and for new passwords. A
// password is never echoed. Prompts and echo go to standard error, so standard output stays clean.

import { fstatSync, readFileSync } from "node:fs";
import { createInterface, type Interface } from "node:readline";
import { Writable } from "node:stream";
import { isatty } from "node:tty";
import { raise } from "./stop-signals.js";

/**
 * Returns true if a shell has put this host process in the background, where reading the terminal
 * would suspend it. Node cannot report this, so the answer comes from Linux's /proc. On other hosts
 * the answer is always false.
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

/** Returns true if standard input is a device such as /dev/null, as it is under `nohup`. */
export const inputIsNowhere = (): boolean => !isatty(0) && fstatSync(0).isCharacterDevice();

const ignore = (): void => undefined;

export class HostInput {
  /** True if standard input is a terminal, which means that a person is typing. */
  readonly interactive = process.stdin.isTTY === true;
  private readonly reader: Interface;
  private readonly lines: AsyncIterator<string>;
  /** True while a password is being typed, so that the echo is not shown. */
  private silent = false;
  /**
   * The password that a script has just supplied. The script may send it twice, as a person would.
   * The second copy is then skipped, so that it is not taken for a request and printed.
   */
  private repeatable: string | undefined;

  constructor() {
    // At a terminal, readline does the echoing. The echo passes through this stream, which drops it
    // during a password.
    const output = new Writable({
      write: (bytes: Buffer, _encoding, done) => {
        if (!this.silent) process.stderr.write(bytes);
        done();
      },
    });
    // Setting the modes of a terminal that has closed causes an error, which must not stop us.
    process.stdin.on("error", ignore);
    this.reader = createInterface({
      input: process.stdin,
      output,
      prompt: "",
      terminal: this.interactive,
      historySize: 0,
    });
    this.reader.on("SIGINT", () => raise("SIGINT"));
    // ^Z is ignored. By default, readline would suspend this host process but not the npm that
    // started it, and the terminal would hang.
    this.reader.on("SIGTSTP", ignore).on("error", ignore);
    this.lines = this.reader[Symbol.asyncIterator]();
  }

  /** Returns the next line, or undefined if the input has ended or cannot be read. */
  async line(): Promise<string | undefined> {
    const next = await this.lines.next().catch(() => undefined);
    if (next === undefined || next.done) return undefined;
    const repeated = next.value === this.repeatable;
    this.repeatable = undefined;
    return repeated ? this.line() : next.value;
  }

  /**
   * Asks for a new password. A person must type it twice, and a script may send it once or twice.
   * Returns undefined if the input ends, or if the person's two passwords differ.
   */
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
