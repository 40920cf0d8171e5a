// Decides when the host has asked a running system to stop, and ends the host process afterwards.
//
// A stop signal is a request to stop, with one exception. A user who starts the program with
// `nohup` wants it to survive the SIGHUP that is sent when the terminal window closes. `nohup` sets
// SIGHUP to be ignored, but Node undoes that setting. This module therefore looks for the other
// effect of `nohup`: the program's standard streams are not on its terminal. In that case, a SIGHUP
// is ignored if the terminal vanishes at about the same time. Any other SIGHUP came from `kill`.
//
// npm passes SIGTERM on to the shell that it started, and some shells then end without passing it
// on to us. When npm is running this command, the end of our parent process is therefore a request
// too.

import { closeSync, constants, openSync } from "node:fs";
import { setTimeout as delay } from "node:timers/promises";
import { isatty } from "node:tty";
import { SECOND } from "../../emu/clock.js";
import { errorCode } from "../../terminals/host/error-code.js";
import { outputDelivered } from "./standard-output.js";
import { STOP_SIGNALS } from "./stop-signals.js";

/**
 * How often to check whether the terminal or the parent process has gone, in milliseconds. No event
 * announces either.
 */
const POLL_INTERVAL = 250;

/** A SIGHUP within this many milliseconds of the window's closing is blamed on the window. */
const CLOSING_TIME = 500;

/** How long to wait, after a stop request, for unread output to be read before dropping it. */
const OUTPUT_TIMEOUT = 2 * SECOND;

/** Matches an npm script or `npx` command that only runs this program, in the foreground. */
const OWN_SCRIPT = /^(node \S*mx645\.js|"?mx645"?)( [^&;|]*)?$/;

function hasControllingTerminal(): boolean {
  try {
    closeSync(openSync("/dev/tty", constants.O_RDONLY | constants.O_NONBLOCK));
    return true;
  } catch (error) {
    return errorCode(error) === "EMFILE";
  }
}

/**
 * Returns true if the program has a terminal but its standard streams are elsewhere, as under
 * `nohup`. On macOS, `nohup` leaves standard input on the terminal, so that stream is not checked.
 */
const looksLikeNohup = (): boolean =>
  !(process.platform === "darwin" ? [1, 2] : [0, 1, 2]).some(isatty) && hasControllingTerminal();

/** Watches the terminal window from which the program was started under `nohup`. */
class Window {
  /** When the terminal was first found to have gone. */
  private closedAt: number | undefined;
  private readonly poller = setInterval(() => this.look(), POLL_INTERVAL).unref();

  /** Resolves to true if the window closed just before this call, or closes just after it. */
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
    clearInterval(this.poller);
  }
}

/** Works like `signalled`, except that under `nohup` the closing of the window is ignored. */
export const stopRequested = (): Promise<string> =>
  signalled(looksLikeNohup() ? new Window() : undefined);

/**
 * Resolves at the first request to stop, with words that describe the cause. Later signals have no
 * effect.
 * @param window If this is given, the closing of that window does not count as a request.
 */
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
  const poller = setInterval(() => {
    if (process.ppid === parent) return;
    clearInterval(poller);
    action();
  }, POLL_INTERVAL).unref();
}

/**
 * Ends the host process when all its output has been written. If nobody reads the output, the host
 * process ends `OUTPUT_TIMEOUT` after a request to stop.
 */
export async function exitAfterOutput(request: Promise<unknown>): Promise<never> {
  await Promise.race([outputDelivered(), request.then(() => delay(OUTPUT_TIMEOUT))]);
  // If the last write failed, its error event comes in the next turn of Node's event loop. We wait
  // for that turn, because the event sets the exit status.
  await delay(0);
  process.exit();
}
