// Decides when the host has asked a running system to stop, and ends the process afterwards.
//
// A stop signal is a request to stop, with one exception: under `nohup`, the SIGHUP that comes from
// closing the window is not. Node clears the mark that `nohup` leaves on SIGHUP, so this module goes by
// what else `nohup` does. It takes the program's output away from the terminal. A SIGHUP is then
// ignored if the terminal vanishes at about the same time. Any other SIGHUP came from `kill`.
//
// npm passes SIGTERM on to the shell that it started, and some shells then end without passing it
// on to us. So when npm is running this very command, the end of our parent is a request too.

import { closeSync, constants, openSync } from "node:fs";
import { setTimeout as delay } from "node:timers/promises";
import { isatty } from "node:tty";
import { SECOND } from "../../emu/clock.js";
import { errorCode } from "../../terminals/host/error-code.js";
import { outputDelivered } from "./standard-output.js";
import { STOP_SIGNALS } from "./stop-signals.js";

/** Nothing announces the end of a terminal or of a parent, so we look this often, in milliseconds. */
const LOOK_INTERVAL = 250;

/** A window and the SIGHUP that it causes are taken to end and arrive within this time of each other. */
const CLOSING_TIME = 500;

/** After a signal, output that nobody reads is waited for this long, and then dropped. */
const OUTPUT_PATIENCE = 2 * SECOND;

/** An npm script, or an `npx` command, that does nothing but run this program in the foreground. */
const OWN_SCRIPT = /^(node \S*mx645\.js|"?mx645"?)( [^&;|]*)?$/;

function hasControllingTerminal(): boolean {
  try {
    closeSync(openSync("/dev/tty", constants.O_RDONLY | constants.O_NONBLOCK));
    return true;
  } catch (error) {
    return errorCode(error) === "EMFILE";
  }
}

/** On macOS, `nohup` leaves standard input on the terminal. */
const looksLikeNohup = (): boolean =>
  !(process.platform === "darwin" ? [1, 2] : [0, 1, 2]).some(isatty) && hasControllingTerminal();

/** The terminal window that the program was started from, under `nohup`. */
class Window {
  /** When the terminal was first found to have gone. */
  private closedAt: number | undefined;
  private readonly looker = setInterval(() => this.look(), LOOK_INTERVAL).unref();

  /** Whether the window closed just before this call, or closes just after it. */
  async isClosing(): Promise<boolean> {
    const asked = performance.now();
    this.look();
    if (this.closedAt === undefined) await delay(CLOSING_TIME);
    this.look();
    return this.closedAt !== undefined && asked - this.closedAt < CLOSING_TIME;
  }

  private look(): void {
    if (this.closedAt !== undefined || hasControllingTerminal()) return;
    this.closedAt = performance.now();
    clearInterval(this.looker);
  }
}

/** Like `signalled`, but for a system, which outlives its window under `nohup`. */
export const stopRequested = (): Promise<string> =>
  signalled(looksLikeNohup() ? new Window() : undefined);

/** Resolves at the first request to stop, with its cause in words. Later signals have no effect. */
export function signalled(window?: Window): Promise<string> {
  return new Promise((resolve) => {
    const unlessWindowCloses = async (cause: string): Promise<void> => {
      if (!(await window?.isClosing())) resolve(cause);
    };
    for (const signal of STOP_SIGNALS) {
      const cause = `the host sent ${signal}`;
      process.on(signal, () => (signal === "SIGHUP" ? unlessWindowCloses(cause) : resolve(cause)));
    }
    if (OWN_SCRIPT.test(process.env.npm_lifecycle_script ?? ""))
      whenParentEnds(() => unlessWindowCloses("npm was stopped, as by SIGTERM"));
  });
}

function whenParentEnds(action: () => void): void {
  const parent = process.ppid;
  const looker = setInterval(() => {
    if (process.ppid === parent) return;
    clearInterval(looker);
    action();
  }, LOOK_INTERVAL).unref();
}

/** Ends the process once its output is delivered, or soon after a request to stop if it is not. */
export async function exitAfterOutput(request: Promise<unknown>): Promise<never> {
  await Promise.race([outputDelivered(), request.then(() => delay(OUTPUT_PATIENCE))]);
  // The error event of a last write that failed comes in the next turn, and sets the exit status.
  await delay(0);
  process.exit();
}
