// What a running system holds, of its own machine and of the host.

import { getHeapSpaceStatistics } from "node:v8";

/** In bytes, once all that can be collected has been. Compiled code comes and goes, and is left out. */
export function heap() {
  globalThis.gc();
  globalThis.gc();
  return getHeapSpaceStatistics()
    .filter(({ space_name }) => !/code|trusted/.test(space_name))
    .reduce((sum, { space_used_size }) => sum + space_used_size, 0);
}

/** The counts that every user must leave as he found them. */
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
