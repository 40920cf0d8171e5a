// Measures the resources that a running system holds, in the emulated machine and on the host.

import { getHeapSpaceStatistics } from "node:v8";

/**
 * Returns the host's memory use in bytes, after garbage collection. Compiled code is left out,
 * because its size varies.
 */
export function heap() {
  globalThis.gc();
  globalThis.gc();
  return getHeapSpaceStatistics()
    .filter(({ space_name }) => !/code|trusted/.test(space_name))
    .reduce((sum, { space_used_size }) => sum + space_used_size, 0);
}

/** Returns the counts that must be the same after a user logs out as before they logged in. */
export async function holdings(system) {
  const { machine, clock } = system;
  await clock.advance(5000);
  return {
    frames: machine.paging.frames.inUse,
    pageTables: machine.paging.pageTables.inUse,
    descriptorSegments: system.system.volume.supervisor.descriptorSegments.pool.inUse,
    records: machine.storage.pack.records.freeMap.busyCount(),
    timers: clock.timers.size,
    sessions: system.system.control.sessions.all.length,
  };
}
