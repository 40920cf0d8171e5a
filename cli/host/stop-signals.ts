// The signals that ask a command to end in good order.

/** Windows sends SIGBREAK for Ctrl+Break, and SIGHUP when the window is closed. */
export const STOP_SIGNALS: readonly NodeJS.Signals[] = ["SIGINT", "SIGTERM", "SIGHUP", "SIGBREAK"];

/**
 * Runs `cleanUp` if a signal is about to end the process. A signal that some other part of the
 * program handles is left to that part. The result is a function that cancels the arrangement.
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
 * Acts as if the signal had come from outside. On Windows `process.kill` ends a process at once,
 * without calling its handlers, so handlers are called directly.
 */
export function raise(signal: NodeJS.Signals): void {
  if (process.listenerCount(signal) > 0) process.emit(signal, signal);
  else process.kill(process.pid, process.platform === "win32" ? "SIGTERM" : signal);
}
