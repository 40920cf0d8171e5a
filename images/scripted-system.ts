// Makes the library's `Multics` object for a system that has already booted.
//
// Nothing here depends on Node. The host boots the system on a disk of its choice, and supplies
// the rest as a `ScriptingHost`. cli/library.ts does this for Node.

import { decodeText, encodeText } from "../base/utf8.js";
import { LEAST_CORE_KWORDS, MOST_CORE_KWORDS } from "../emu/memory/core.js";
import { absolutePath, ROOT } from "../hierarchy/names/pathname.js";
import { requestWords } from "../sysctl/gates.js";
import { LOG_LIMIT } from "../sysctl/log/log.js";
import type { Answer } from "../terminals/connection.js";
import { getSegment, putSegment } from "./copying.js";
import type { Multics } from "./multics.js";
import { logIn, type ScriptedTerminal } from "./scripted-terminal.js";
import type { System } from "./system.js";

/** What a `Multics` object needs from its host. */
export interface ScriptingHost {
  /** Makes a terminal that uses the host's clock, and connects it to the system through `answer`. */
  newTerminal(name: string, answer: Answer): ScriptedTerminal;
  /** Resolves when the system has stopped and the host has released the system's disk. */
  ended(): Promise<void>;
}

/** Throws a `RangeError` unless the machine can have this much core, in units of 1,024 words. */
export function requireCoreSize(coreKwords: number): void {
  if (
    !Number.isInteger(coreKwords) ||
    coreKwords < LEAST_CORE_KWORDS ||
    coreKwords > MOST_CORE_KWORDS
  ) {
    throw new RangeError(
      `coreKwords must be a whole number from ${LEAST_CORE_KWORDS} to ${MOST_CORE_KWORDS}`,
    );
  }
}

/** Starts the log of a system that has just booted, and returns the object that controls it. */
export function scriptedSystem(
  { control, volume, answer }: System,
  { newTerminal, ended }: ScriptingHost,
): Multics {
  const log: string[] = [];
  control.announceBoot((line) => {
    if (log.push(line) > LOG_LIMIT) log.shift();
  });
  let running = true;
  void control.stopped
    .catch(() => undefined)
    .then(() => {
      running = false;
    });
  const whileRunning = <Result>(work: () => Result): Result => {
    if (!running) throw new Error("The system has been shut down");
    return volume.supervisor.within(work);
  };

  let connections = 0;
  const openTerminal = (): ScriptedTerminal =>
    whileRunning(() => newTerminal(`api${String(++connections).padStart(3, "0")}`, answer));
  return {
    log,
    openTerminal,
    async login(user, password) {
      const terminal = openTerminal();
      try {
        await logIn(terminal, user, password);
      } catch (error) {
        terminal.hangUp();
        throw error;
      }
      return terminal;
    },
    operator: async (request) =>
      (await whileRunning(() => control.request(requestWords(request)))).join("\n"),
    get: (path) =>
      whileRunning(() => decodeText(getSegment(volume.hierarchy, absolutePath(path, ROOT)))),
    put: (path, text) =>
      void whileRunning(() =>
        putSegment(volume.hierarchy, absolutePath(path, ROOT), encodeText(text)),
      ),
    shutdown() {
      control.beginShutdown();
      return ended();
    },
  };
}
