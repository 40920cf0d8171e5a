// A test loads this module into the built program, before the program's own code. On the signal
// SIGUSR2 the module writes a report to standard error: the timers, descriptors and memory that the
// program holds, and how many callbacks of each kind Node has made.

import { createHook } from "node:async_hooks";
import { readdirSync } from "node:fs";

/** Callbacks of these kinds are not counted. Other callbacks, or the probe itself, cause them. */
const UNCOUNTED = ["PROMISE", "TickObject", "SIGNALWRAP"];
const kinds = new Map();
const callbacks = {};

createHook({
  init(id, type, _trigger, resource) {
    if (UNCOUNTED.includes(type)) return;
    kinds.set(id, type === "Timeout" && resource._repeat ? "Interval" : type);
  },
  before(id) {
    const kind = kinds.get(id);
    if (kind !== undefined) callbacks[kind] = (callbacks[kind] ?? 0) + 1;
  },
  destroy: (id) => kinds.delete(id),
}).enable();

function memory() {
  globalThis.gc();
  const { heapUsed, external } = process.memoryUsage();
  return heapUsed + external;
}

process.on("SIGUSR2", () => {
  const pending = process.getActiveResourcesInfo().filter((kind) => !/^(Pipe|TCP|TTY)/.test(kind));
  const descriptors = readdirSync("/dev/fd").length;
  console.error(`probe ${JSON.stringify({ pending, descriptors, callbacks, memory: memory() })}`);
});
