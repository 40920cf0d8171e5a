// Shows the operator's full-screen console on the host's terminal. The console itself is in
// terminals/console/. This module connects it to the system, the keyboard and the host's signals.
//
// However the host process ends, except by SIGKILL, the terminal's modes and screen are restored
// before anything else is printed.

import type { System } from "../../images/system.js";
import { requestWords, wantsPassword } from "../../sysctl/gates.js";
import { BlessedDisplay } from "../../terminals/console/blessed-display.js";
import { OperatorConsole } from "../../terminals/console/console.js";
import { starterPersons, unchangedAmong } from "../files/starter.js";
import { hostClock } from "../host/host.js";
import { inBackground } from "../host/host-input.js";
import { SystemObserver } from "./console-observer.js";

/**
 * Signals that end the host process at once. We catch them only to restore the terminal first. The
 * signals that shut the system down cleanly are handled elsewhere.
 */
const FATAL_SIGNALS = ["SIGQUIT", "SIGABRT", "SIGALRM", "SIGUSR2", "SIGVTALRM", "SIGXCPU"] as const;

/**
 * Returns true if this host process is in the foreground of a terminal that can be drawn on. A
 * terminal that does not report its size cannot be used.
 */
export const canShowConsole = (): boolean =>
  process.stdin.isTTY &&
  process.stdout.isTTY &&
  process.stdout.columns > 0 &&
  process.env.TERM !== "dumb" &&
  !inBackground();

/**
 * Shows the console, and starts the log on it. Returns a function that closes the console.
 * @param waysIn The commands with which a user can connect from another window.
 * @param news Messages from the host, to show before the log.
 */
export async function openConsole(
  { control, answer, volume }: System,
  waysIn: readonly string[],
  news: readonly string[],
): Promise<() => void> {
  const [{ default: blessed }, { default: xterm }] = await Promise.all([
    import("blessed"),
    import("@xterm/headless"),
  ]);
  const observer = new SystemObserver(control, await unchangedAmong(starterPersons(), volume));
  const requests = { words: requestWords, wantsPassword, send: control.request.bind(control) };
  const shutDown = (): void => control.beginShutdown();
  const display = new BlessedDisplay(blessed, process.stdout, !process.env.NO_COLOR);
  const screen = new OperatorConsole(
    { clock: hostClock, observer, requests, answer, waysIn, shutDown },
    display,
    xterm.Terminal,
  );
  display.onLost = () => screen.redraw();
  for (const line of news) screen.log(line);
  control.announceBoot((line) => {
    observer.noteChange();
    screen.log(line);
  });
  return holdTerminal(screen, display);
}

/** Sends the host's keyboard to the console. Returns a function that restores the terminal. */
function holdTerminal(screen: OperatorConsole, display: BlessedDisplay): () => void {
  const { stdin } = process;
  const ignore = (): void => undefined;
  const listeners = new Map<string, () => void>([
    ["exit", release],
    ["uncaughtExceptionMonitor", release],
    // SIGTSTP (^Z) is ignored. Suspending would freeze every user, and would leave the shell with a
    // terminal in raw mode.
    ["SIGTSTP", ignore],
    ["SIGCONT", takeAgain],
    ...FATAL_SIGNALS.map((signal) => [signal, () => dieOf(signal)] as const),
  ]);

  function release(): void {
    for (const [event, listener] of listeners) process.off(event, listener);
    screen.close();
    display.close();
    stdin.setRawMode(false).destroy();
  }

  function dieOf(signal: NodeJS.Signals): void {
    release();
    process.kill(process.pid, signal);
  }

  /**
   * Sets raw mode again and redraws the screen. While the host process was suspended, a shell may
   * have changed the terminal's modes and written on it.
   */
  function takeAgain(): void {
    if (inBackground()) return;
    stdin.setRawMode(false).setRawMode(true);
    display.clear();
  }

  for (const [event, listener] of listeners) process.on(event, listener);
  // A terminal that has closed causes errors, which we ignore because a SIGHUP will follow.
  stdin.on("error", ignore).setRawMode(true);
  stdin.on("data", (bytes: Buffer) => screen.type(bytes));
  return release;
}
