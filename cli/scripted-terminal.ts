// A terminal that a program types at, and whose output it waits for.

import type { Answer, ConnectionListener } from "../terminals/connection.js";
import { PauseMarker } from "../terminals/host/pause-marker.js";

/** In milliseconds. */
const USUAL_TIMEOUT = 10_000;
/** Beyond this many unread characters the line pushes back, so a guest's endless output waits. */
const UNREAD_LIMIT = 4 * 1024 * 1024;
/** A search starts from the beginning. Past so many characters, it waits 1 ms for each ten times that. */
const SEARCHED_AT_ONCE = 4096;
/** As much of the output as an error shows. */
const SHOWN = 400;

const READY = /^r \d\d:\d\d \d+\.\d{3} \d+(?: level \d+)?\n\n/m;

export interface WaitOptions {
  /** In milliseconds; by default 10,000. */
  readonly timeout?: number;
}

/** What `expect` rejects with, when its time runs out or the line is hung up. */
export class NotSeen extends Error {
  /** @param output All that was printed and not yet taken. It stays there for the next `expect`. */
  constructor(
    message: string,
    readonly output: string,
  ) {
    super(`${message}. The last output was:\n${output.slice(-SHOWN)}`);
  }
}

export class Terminal {
  /** False once either side has hung up. */
  connected = true;
  private readonly listener: ConnectionListener;
  private readonly decoder = new TextDecoder();
  private readonly pauses = new PauseMarker();
  private unread = "";
  private onChange: (() => void) | undefined;

  /** Terminals come from `Multics.openTerminal`. */
  constructor(
    readonly name: string,
    answer: Answer,
  ) {
    this.listener = answer({
      name,
      transmit: (bytes) => {
        this.unread += this.decoder.decode(bytes, { stream: true }).replaceAll("\r", "");
        this.onChange?.();
        return this.unread.length < UNREAD_LIMIT;
      },
      holdInput: () => undefined,
      hangUp: () => this.disconnect(),
    });
  }

  /** Sends keys as they are. `\x03` is QUIT. */
  send(keys: string): void {
    if (!this.connected) throw new Error(`The line ${this.name} has been hung up`);
    this.listener.received(this.pauses.mark(new TextEncoder().encode(keys)));
  }

  /** Types a line, and Enter. */
  type(line: string): void {
    this.send(`${line}\r`);
  }

  /** Waits for some output, and takes all up to its end. Lines end in `\n`, and echo is included. */
  expect(wanted: string | RegExp, { timeout = USUAL_TIMEOUT }: WaitOptions = {}): Promise<string> {
    if (this.onChange !== undefined)
      return Promise.reject(new Error("One expect at a time can wait on a terminal"));
    return new Promise((resolve, reject) => {
      let pause: NodeJS.Timeout | undefined;
      const settle = (outcome: () => void): void => {
        clearTimeout(timer);
        clearTimeout(pause);
        this.onChange = undefined;
        outcome();
      };
      const search = (failure?: string): void => {
        clearTimeout(pause);
        pause = undefined;
        const end = endOfMatch(this.unread, wanted);
        const why = this.connected ? failure : "before the line was hung up";
        if (end !== undefined) settle(() => resolve(this.take(end)));
        else if (why !== undefined)
          settle(() => reject(new NotSeen(`${wanted} was not seen ${why}`, this.unread)));
      };
      const timer = setTimeout(() => search(`in ${timeout} ms`), timeout);
      this.onChange = () => {
        if (this.unread.length < SEARCHED_AT_ONCE) search();
        else pause ??= setTimeout(search, this.unread.length / (10 * SEARCHED_AT_ONCE));
      };
      search();
    });
  }

  /** Types a command line, and gives its output: without the echo, and up to the ready message. */
  async run(line: string, options?: WaitOptions): Promise<string> {
    this.type(line);
    const output = (await this.expect(READY, options)).replace(READY, "");
    return output.replace(`${line}\n`, "").replace(/\n$/, "");
  }

  /** Presses QUIT, and waits for the new command level. Output that was still unread is dropped. */
  async quit(options?: WaitOptions): Promise<void> {
    this.send("\x03");
    this.take(this.unread.length);
    await this.expect(/^QUIT\n/m, options);
    await this.expect(READY, options);
  }

  hangUp(): void {
    if (!this.connected) return;
    this.disconnect();
    this.listener.hungUp();
  }

  private take(end: number): string {
    const taken = this.unread.slice(0, end);
    const stalled = this.unread.length >= UNREAD_LIMIT;
    this.unread = this.unread.slice(end);
    if (stalled && this.connected) setImmediate(() => this.listener.drained());
    return taken;
  }

  private disconnect(): void {
    this.connected = false;
    this.onChange?.();
  }
}

function endOfMatch(text: string, wanted: string | RegExp): number | undefined {
  if (typeof wanted === "string")
    return text.includes(wanted) ? text.indexOf(wanted) + wanted.length : undefined;
  const match = new RegExp(wanted).exec(text);
  return match === null ? undefined : match.index + match[0].length;
}

/** Logs in on a fresh line, and waits for the first ready message. */
export async function logIn(terminal: Terminal, words: string, password: string): Promise<void> {
  // A control character would act as an editing key, so that a wrong password might be let in.
  if (/(?![\r\n])\p{Cc}/u.test(password))
    throw new Error("Login refused: A password cannot hold a control character.");
  terminal.type(`login ${words}`);
  terminal.type(password);
  const answer = await terminal.expect(/^(\S+ logged in .*|Login (incorrect|refused).*)\n/m);
  const verdict = answer.trimEnd().split("\n").at(-1) ?? "";
  if (verdict.startsWith("Login ")) throw new Error(verdict);
  await terminal.expect(READY);
}
