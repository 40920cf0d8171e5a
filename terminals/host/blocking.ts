// Node makes every write to a terminal wait, so one that has stopped reading would stop the system.

interface Handled {
  readonly _handle?: { setBlocking?(blocking: boolean): void };
}

/** While it is off, what the terminal has not taken waits in the stream, and the writer must bound that. */
export function setBlocking(output: NodeJS.WriteStream, blocking: boolean): void {
  if (output.isTTY) (output as Handled)._handle?.setBlocking?.(blocking);
}
