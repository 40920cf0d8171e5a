// Lines from the host's standard input, some of which are passwords and must not be echoed.

import { createInterface, type Interface } from "node:readline";
import { Writable } from "node:stream";

export class HostInput {
  /** Whether a person is typing. */
  readonly interactive = process.stdin.isTTY === true;
  private readonly reader: Interface;
  private readonly lines: AsyncIterator<string>;
  private silent = false;

  constructor() {
    // At a terminal the echo is readline's, and passes through here.
    const output = new Writable({
      write: (bytes: Buffer, _encoding, done) => {
        if (!this.silent) process.stderr.write(bytes);
        done();
      },
    });
    this.reader = createInterface({
      input: process.stdin,
      output,
      prompt: "",
      terminal: this.interactive,
      historySize: 0,
    });
    this.reader.on("SIGINT", () => process.kill(process.pid, "SIGINT"));
    this.lines = this.reader[Symbol.asyncIterator]();
  }

  /** Undefined at the end of the input, or if it cannot be read. */
  async line(): Promise<string | undefined> {
    const next = await this.lines.next().catch(() => undefined);
    return next === undefined || next.done ? undefined : next.value;
  }

  /** A person types it twice, and a script gives it once. Undefined if there is none, or they differ. */
  async newPassword(prompt: string): Promise<string | undefined> {
    const password = await this.secret(prompt);
    return !this.interactive || password === (await this.secret("Password again:"))
      ? password
      : undefined;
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
