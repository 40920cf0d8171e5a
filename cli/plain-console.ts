// The operator's console without a screen: the log goes out as lines, and requests come in as lines.
//
// The end of the input does not stop the system, and neither does a reader of the output going away.

import { createInterface } from "node:readline";
import { messageOf } from "../emu/refusal.js";
import type { System } from "../images/system.js";

/** It gives the way to stop reading. */
export function runPlainConsole({ control }: System): () => void {
  const requests = createInterface({ input: process.stdin, terminal: false });
  requests.on("error", () => requests.close());
  requests.on("line", (line) => {
    control.request(line).then(
      (answer) => answer.map((text) => console.log(text)),
      (error: unknown) => console.log(messageOf(error)),
    );
  });
  return () => {
    requests.close();
    process.stdin.destroy();
  };
}
