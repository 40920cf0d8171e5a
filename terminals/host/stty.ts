// Runs the host's `stty` program, which is the only way for Node to set all the modes of a terminal
// device.
//
// The device is passed as standard input, because both the GNU and the BSD `stty` accept that.

import { type ChildProcess, spawn } from "node:child_process";
import { once } from "node:events";
import { SECOND } from "../../emu/clock.js";

/**
 * How long `stty` may run before it is killed. `stty` waits until the device's output, which is
 * what the client has written to the device, has been read from the pty's other end. A client could
 * keep `stty` waiting for ever.
 */
const TIME_LIMIT = 5 * SECOND;

let running = 0;

export const sttyIsRunning = (): boolean => running > 0;

/**
 * Runs `stty` on a file descriptor, and returns what it prints. The descriptor may be closed as
 * soon as this function has returned its promise.
 */
export const stty = (descriptor: number, words: readonly string[]): Promise<string> =>
  outputOf(spawn("stty", words, { stdio: [descriptor, "pipe", "ignore"] }), TIME_LIMIT);

/**
 * Sets the modes of several new devices, and returns the modes that the first one had before, in a
 * form that `stty` accepts. Starting a child process is slow for Node, so one shell does all of this.
 */
export function setFirstModes(
  devices: readonly string[],
  modes: readonly string[],
): Promise<string> {
  const script = `stty -g < "$1" && for device; do stty ${modes.join(" ")} < "$device" || exit; done`;
  const child = spawn("/bin/sh", ["-c", script, "sh", ...devices], {
    stdio: ["ignore", "pipe", "ignore"],
  });
  return outputOf(child, TIME_LIMIT * devices.length);
}

async function outputOf(child: ChildProcess, timeLimit: number): Promise<string> {
  const deadline = setTimeout(() => child.kill("SIGKILL"), timeLimit);
  let printed = "";
  child.stdout?.on("data", (text) => {
    printed += text;
  });
  running++;
  try {
    const [status] = await once(child, "close");
    if (status !== 0) throw new Error("stty could not set the modes of a device");
    return printed;
  } finally {
    running--;
    clearTimeout(deadline);
  }
}
