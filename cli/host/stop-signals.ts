// Lists the signals that ask a command to stop cleanly, and lets a command tidy up before one of
// them ends the host process.

/** The stop signals. Windows sends SIGBREAK for Ctrl+Break, and SIGHUP when the window closes. */
export const STOP_SIGNALS: readonly NodeJS.Signals[] = ["SIGINT", "SIGTERM", "SIGHUP", "SIGBREAK"];

/**
 * Arranges for `cleanUp` to run if a signal is about to end the host process. If another part of
 * the program handles the signal, nothing is done here. Returns a function that cancels the
 * arrangement.
 */
export function cleanUpIfStopped(cleanUp: () => void): () => void {
  const stop = (signal: NodeJS.Signals): void => {
    if (process.listenerCount(signal) > 1) return;
    cleanUp();
    cancel();
    raise(signal);
  };
  const cancel = (): void => {
    for (const signal of STOP_SIGNALS) process.off(signal, stop);
  };
  for (const signal of STOP_SIGNALS) process.on(signal, stop);
  return cancel;
}

/**
 * Acts as if the signal had come from outside. Any handlers are called directly, because on Windows
 * `process.kill` ends the host process at once without calling them.
 */
export function raise(signal: NodeJS.Signals): void {
  if (process.listenerCount(signal) > 0) process.emit(signal, signal);
  else process.kill(process.pid, process.platform === "win32" ? "SIGTERM" : signal);
}
