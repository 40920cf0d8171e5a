// What a running system holds, of its own machine and of the host.

/** In bytes, once all that can be collected has been. */
export function heap() {
  globalThis.gc();
  globalThis.gc();
  return process.memoryUsage().heapUsed;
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
