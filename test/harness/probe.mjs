// Loaded into the built program ahead of its own code. At SIGUSR2 it reports, on standard error,
// what the program holds of the host, and how often the host has called it back.

import { createHook } from "node:async_hooks";
import { readdirSync } from "node:fs";

/** These follow from other callbacks, or are the probe's own. */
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
