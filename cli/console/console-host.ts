// The console on the host's terminal: when it is shown, and how the terminal is given back.
//
// However the process ends, short of SIGKILL, the terminal is restored before anything is printed.

import type { System } from "../../images/system.js";
import { requestWords, wantsPassword } from "../../sysctl/gates.js";
import { BlessedDisplay } from "../../terminals/console/blessed-display.js";
import { OperatorConsole } from "../../terminals/console/console.js";
import { starterPersons, unchangedAmong } from "../files/starter.js";
import { hostClock } from "../host/host.js";
import { inBackground } from "../host/host-input.js";
import { SystemObserver } from "./console-observer.js";

/** These end a process at once, and still do. Those that shut the system down are not among them. */
const FATAL_SIGNALS = ["SIGQUIT", "SIGABRT", "SIGALRM", "SIGUSR2", "SIGVTALRM", "SIGXCPU"] as const;

/** A terminal that does not know its size cannot be drawn on. */
export const canShowConsole = (): boolean =>
  process.stdin.isTTY &&
  process.stdout.isTTY &&
  process.stdout.columns > 0 &&
  process.env.TERM !== "dumb" &&
  !inBackground();

/**
 * Shows the console, and begins the log on it. It gives the way to close it.
 * @param waysIn The commands that reach the system from another window.
 * @param news Lines from the host, to go before the log.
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

function holdTerminal(screen: OperatorConsole, display: BlessedDisplay): () => void {
  const { stdin } = process;
  const ignore = (): void => undefined;
  const listeners = new Map<string, () => void>([
    ["exit", release],
    ["uncaughtExceptionMonitor", release],
    // To stop would freeze every user, and leave the shell a terminal in raw mode.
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

  /** While the process was stopped, a shell may have set the terminal's modes and written on it. */
  function takeAgain(): void {
    if (inBackground()) return;
    stdin.setRawMode(false).setRawMode(true);
    display.clear();
  }

  for (const [event, listener] of listeners) process.on(event, listener);
  // A terminal that has gone cannot be read or have its modes set, and SIGHUP is on its way.
  stdin.on("error", ignore).setRawMode(true);
  stdin.on("data", (bytes: Buffer) => screen.type(bytes));
  return release;
}
