// Takes the operator's requests when there is no full-screen console. Each request is a line of
// standard input, and its answer goes to standard output.
//
// The end of the input does not stop the system.

import { printable } from "../../base/phrases.js";
import { messageOf } from "../../base/refusal.js";
import { requestWords, wantsPassword } from "../../sysctl/gates.js";
import type { SystemControl } from "../../sysctl/system-control.js";
import { HostInput } from "../host/host-input.js";

/** Starts to take requests. Returns a function that stops taking them. */
export function runPlainConsole(control: SystemControl): () => void {
  const input = new HostInput();
  void takeRequests(control, input);
  return () => input.close();
}

async function takeRequests(control: SystemControl, input: HostInput): Promise<void> {
  for (let line = await input.line(); line !== undefined; line = await input.line()) {
    const words = requestWords(line);
    try {
      if (wantsPassword(words)) {
        const password = await input.newPassword("Password:");
        if (password === undefined)
          throw new Error("No password was given, or the two differed. Nothing was changed.");
        words.push(password);
      }
      for (const text of await control.request(words)) console.log(text);
    } catch (error) {
      console.log(`${printable(words[0] ?? "")}: ${messageOf(error)}`);
    }
  }
}
