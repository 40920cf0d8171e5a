// Prints the log as plain lines. The system never waits for the program that reads them. If that
// reader falls too far behind, messages are dropped, and their number is printed later.

import type { Writable } from "node:stream";
import { counted } from "../../base/phrases.js";

/** How many characters may be queued for the reader. This is more than the whole stored log. */
const UNREAD_LIMIT = 2 * 1024 * 1024;

/** Returns a function that prints one message of the log on `output`. */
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
