// Prints the log as lines. A reader who falls behind loses some, and never holds up the system.

import type { Writable } from "node:stream";
import { counted } from "../../base/phrases.js";

/** Characters that may wait for the reader: more than the whole of the stored log. */
const UNREAD_LIMIT = 2 * 1024 * 1024;

export function logPrinter(output: Writable): (line: string) => void {
  let dropped = 0;
  output.on("drain", () => {
    if (dropped > 0)
      output.write(
        `Dropped ${counted(dropped, "message")} while this output was not being read.\n`,
      );
    dropped = 0;
  });
  return (line) => {
    if (dropped > 0 || output.writableLength >= UNREAD_LIMIT) dropped++;
    else output.write(`${line}\n`);
  };
}
