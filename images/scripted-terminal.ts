// A terminal that is driven by a program in place of a person. The program sends keys, and waits
// for the output that it expects. This is the client's end of a connection.
//
// Output is kept until a wait returns it, so the program misses nothing between two waits. Nothing
// here depends on Node: every timer comes from the `Clock` that the host supplies.

import type { Cancel, Clock } from "../emu/clock.js";
import type { Answer, ConnectionListener } from "../terminals/connection.js";

/** How long a wait lasts if no timeout is given, in milliseconds. */
const DEFAULT_TIMEOUT = 10_000;
/**
 * When this many characters are unread, the system is asked to stop sending. A program that prints
 * without end then has to wait, and cannot fill the host's memory.
 */
const UNREAD_LIMIT = 4 * 1024 * 1024;
/**
 * Unread output that is shorter than this is searched as soon as more arrives. Every search starts
 * from the beginning, so longer output is searched less often: the search is put off by 1 ms for
 * every 40,960 characters, which is ten times this number.
 */
const SEARCHED_AT_ONCE = 4096;
/** How much of the latest output the message of a `NotSeen` error includes. */
const SHOWN_CHARACTERS = 400;

/** Matches the ready message, which the system prints when it is ready for the next command. */
const READY = /^r \d\d:\d\d \d+\.\d{3} \d+(?: level \d+)?\n\n/m;

export interface WaitOptions {
  /** How long to wait, in milliseconds. The default is 10,000. */
  readonly timeout?: number;
}

/** The error with which a wait rejects, when its time runs out or the connection is hung up. */
export class NotSeen extends Error {
  /**
   * @param output All the output that no wait has returned yet. The terminal keeps this output, so
   * the next `expect` searches it again.
   */
  constructor(
    message: string,
    readonly output: string,
  ) {
    super(`${message}. The last output was:\n${output.slice(-SHOWN_CHARACTERS)}`);
  }
}

/** A terminal at which your program types, and whose output it can wait for. */
export class ScriptedTerminal {
  /** Whether the connection is open. This becomes false when either side hangs up. */
  connected = true;
  private readonly listener: ConnectionListener;
  private readonly decoder = new TextDecoder();
  /** The output that no wait has returned yet. */
  private unread = "";
  /** While an `expect` is waiting, this is called at each new output and at a hangup. */
  private onChange: (() => void) | undefined;

  /**
   * Opens a connection to the system.
   * @param name The name by which the system knows the connection, such as "api001".
   * @param answer The system's function for accepting a connection.
   * @param markPauses Returns the keys to deliver, with a mark in front if they follow a pause. The
   * system uses such marks to tell the ESC key from the start of an escape sequence.
   */
  constructor(
    readonly name: string,
    answer: Answer,
    private readonly clock: Clock,
    private readonly markPauses: (keys: Uint8Array) => Uint8Array,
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

  /** Sends keys without adding Enter. `\x03` is QUIT, the key that interrupts a program. */
  send(keys: string): void {
    if (!this.connected) throw new Error(`The line ${this.name} has been hung up`);
    this.listener.received(this.markPauses(new TextEncoder().encode(keys)));
  }

  /** Types a line of text and presses Enter. */
  type(line: string): void {
    this.send(`${line}\r`);
  }

  /**
   * Waits until `wanted` appears in the output, and returns all the unread output up to the end of
   * the match. Lines end in `\n`, and the echo of what you typed is included. The promise rejects
   * with `NotSeen` if the time runs out or the connection is hung up. Only one wait can be in
   * progress on a terminal.
   */
  expect(
    wanted: string | RegExp,
    { timeout = DEFAULT_TIMEOUT }: WaitOptions = {},
  ): Promise<string> {
    if (this.onChange !== undefined)
      return Promise.reject(new Error("One expect at a time can wait on a terminal"));
    return new Promise((resolve, reject) => {
      let cancelSearch: Cancel | undefined;
      const settle = (outcome: () => void): void => {
        cancelTimeout();
        cancelSearch?.();
        this.onChange = undefined;
        outcome();
      };
      const search = (timedOut?: string): void => {
        cancelSearch?.();
        cancelSearch = undefined;
        const end = endOfMatch(this.unread, wanted);
        const why = this.connected ? timedOut : "before the line was hung up";
        if (end !== undefined) settle(() => resolve(this.take(end)));
        else if (why !== undefined)
          settle(() => reject(new NotSeen(`${wanted} was not seen ${why}`, this.unread)));
      };
      const cancelTimeout = this.clock.after(timeout, () => search(`in ${timeout} ms`));
      this.onChange = () => {
        if (this.unread.length < SEARCHED_AT_ONCE) search();
        else
          cancelSearch ??= this.clock.after(this.unread.length / (10 * SEARCHED_AT_ONCE), search);
      };
      search();
    });
  }

  /**
   * Types a command line, waits for the next ready message, and returns the command's output. The
   * result leaves out the echo of the command, the ready message and the last newline.
   */
  async run(line: string, options?: WaitOptions): Promise<string> {
    this.type(line);
    const output = (await this.expect(READY, options)).replace(READY, "");
    return output.replace(`${line}\n`, "").replace(/\n$/, "");
  }

  /**
   * Presses QUIT to interrupt the running program, and waits for the ready message of the new
   * command level. Any output that was still unread is discarded.
   */
  async quit(options?: WaitOptions): Promise<void> {
    this.send("\x03");
    this.take(this.unread.length);
    await this.expect(/^QUIT\n/m, options);
    await this.expect(READY, options);
  }

  /** Ends the connection. This does nothing if the connection has already ended. */
  hangUp(): void {
    if (!this.connected) return;
    this.disconnect();
    this.listener.hungUp();
  }

  /** Removes and returns the unread output before `end`, which lets a stalled system send again. */
  private take(end: number): string {
    const taken = this.unread.slice(0, end);
    const stalled = this.unread.length >= UNREAD_LIMIT;
    this.unread = this.unread.slice(end);
    if (stalled && this.connected) this.clock.soon(() => this.listener.drained());
    return taken;
  }

  private disconnect(): void {
    this.connected = false;
    this.onChange?.();
  }
}

/** Returns the index just after the first match of `wanted`, or undefined if there is no match. */
function endOfMatch(text: string, wanted: string | RegExp): number | undefined {
  if (typeof wanted === "string")
    return text.includes(wanted) ? text.indexOf(wanted) + wanted.length : undefined;
  const match = new RegExp(wanted).exec(text);
  return match === null ? undefined : match.index + match[0].length;
}

/**
 * Logs in on a new connection, and waits for the first ready message. If the login is refused, this
 * throws an error with the system's message.
 * @param words The words that follow `login`.
 */
export async function logIn(
  terminal: ScriptedTerminal,
  words: string,
  password: string,
): Promise<void> {
  // A control character in the password would act as an editing key. It could erase part of a wrong
  // password, and so turn it into the right one.
  if (/(?![\r\n])\p{Cc}/u.test(password))
    throw new Error("Login refused: A password cannot hold a control character.");
  terminal.type(`login ${words}`);
  terminal.type(password);
  const answer = await terminal.expect(/^(\S+ logged in .*|Login (incorrect|refused).*)\n/m);
  const verdict = answer.trimEnd().split("\n").at(-1) ?? "";
  if (verdict.startsWith("Login ")) throw new Error(verdict);
  await terminal.expect(READY);
}
