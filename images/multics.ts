// The type of the object through which a user of the library controls a running system.
//
// images/scripted-system.ts implements this type. The type has a file of its own so that a program
// that imports the library does not have to load the declarations of the whole system.

import type { ScriptedTerminal } from "./scripted-terminal.js";

/** A running system. After a shutdown, only `log` and `shutdown` can still be used. */
export interface Multics {
  /** The latest messages that the system has logged since this boot, oldest first. */
  readonly log: readonly string[];
  /** Opens a new connection and returns its terminal. The first output will be the greeting. */
  openTerminal(): ScriptedTerminal;
  /**
   * Opens a new connection, logs in, and returns the terminal once the first ready message has come.
   * If the login is refused, the promise rejects with the system's message.
   * @param user The words that you would type after `login`, such as "Smith.ProgLing".
   */
  login(user: string, password: string): Promise<ScriptedTerminal>;
  /** Makes an operator's request, such as "who", and returns the answer. */
  operator(request: string): Promise<string>;
  /** Returns the text of the segment at a Multics pathname, as `mx645 image get` does. */
  get(path: string): string;
  /** Creates or replaces the segment at a Multics pathname, as `mx645 image put` does. */
  put(path: string, text: string): void;
  /** Logs everyone out, commits all changes to the disk, and unlocks the image file, if any. */
  shutdown(): Promise<void>;
}
