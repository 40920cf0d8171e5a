// Runs the host's `stty`, the one way that Node has to set all the modes of a terminal device.
//
// The device is given as standard input, which the GNU and BSD programs both accept.

import { spawn } from "node:child_process";
import { once } from "node:events";
import { SECOND } from "../../emu/clock.js";

/** `stty` waits for the device's output to drain, which a caller can prevent. */
const TIME_LIMIT = 5 * SECOND;

let running = 0;

export const sttyIsRunning = (): boolean => running > 0;

/** Gives what `stty` prints. The descriptor may be closed as soon as the promise is returned. */
export async function stty(descriptor: number, words: readonly string[]): Promise<string> {
  const child = spawn("stty", words, { stdio: [descriptor, "pipe", "ignore"] });
  const deadline = setTimeout(() => child.kill("SIGKILL"), TIME_LIMIT);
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
