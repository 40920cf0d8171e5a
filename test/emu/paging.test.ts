import fc from "fast-check";
import { expect, test } from "vitest";
import { MemoryDisk } from "../../emu/disk/disk.js";
import { Pack } from "../../emu/disk/pack.js";
import { Machine } from "../../emu/machine.js";
import { Supervisor, SupervisorView } from "../../rings/supervisor.js";
import { SimulatedClock } from "../harness/simulated-host.js";

/** Returns a machine with the smallest core, which has twelve frames and eight page tables. */
function smallMachine() {
  const [disk, clock] = [new MemoryDisk(), new SimulatedClock()];
  const machine = new Machine(Pack.format(disk), clock, 16);
  const supervisor = new Supervisor(machine);
  const segmentOf = (pages, temporary = false) => {
    const segment = machine.storage.create(temporary);
    machine.storage.resize(segment, pages);
    return Object.assign(new SupervisorView(supervisor, { segment, pathname: () => ">x" }), {
      segment,
    });
  };
  return { disk, clock, machine, segmentOf };
}

test("segments far larger than core keep every word, and freed pages come back as zeros", () => {
  const step = fc.record({
    which: fc.nat(19),
    offset: fc.nat(8 * 1024 - 1).map((offset) => offset & ~0o1774),
    word: fc.integer({ min: 0, max: 2 ** 36 - 1 }),
    cut: fc.nat(30),
  });
  const agreesWithModel = (steps) => {
    const { machine, segmentOf } = smallMachine();
    const views = Array.from({ length: 20 }, (_, index) => segmentOf(8, index % 2 === 0));
    const models = views.map(() => new Float64Array(8 * 1024));
    for (const { which, offset, word, cut } of steps) {
      expect(views[which].get(offset)).toBe(models[which][offset]);
      views[which].set(offset, word);
      models[which][offset] = word;
      if (cut >= 8) continue;
      for (const pages of [cut, 8]) machine.storage.resize(views[which].segment, pages);
      models[which].fill(0, cut * 1024);
    }
    const differing = views.filter((view, which) =>
      view.readBlock(0, 8192).some((word, at) => word !== models[which][at]),
    );
    expect(differing.length).toBe(0);
  };
  fc.assert(fc.property(fc.array(step, { minLength: 300, maxLength: 600 }), agreesWithModel), {
    seed: 3,
    numRuns: 20,
  });
});

test("the clock spares a page that is in constant use", () => {
  const { machine, segmentOf } = smallMachine();
  const view = segmentOf(200);
  for (let page = 1; page < 200; page++) {
    view.get(0);
    view.get(page * 1024);
  }
  // On its first round the clock's hand finds every page used, so it evicts the busy page once.
  expect(machine.paging.meters.pageFaults).toBe(201);
});

test("a change is committed within two seconds, and a temporary one never", async () => {
  const { disk, clock, machine, segmentOf } = smallMachine();
  const [permanent, temporary] = [segmentOf(1), segmentOf(40, true)];
  permanent.set(5, 0o777);
  for (let page = 0; page < 40; page++) temporary.set(page * 1024, 1);
  await clock.advance(2000);
  const pack = await Pack.open(new MemoryDisk([...disk.records]));
  expect(pack.vtoc.open(permanent.segment.key).recordsHeld()).toHaveLength(1);
  // The three busy records hold the page, the table of contents and the free map.
  expect(pack.records.freeMap.busyCount()).toBe(3);
  expect(machine.paging.meters.evictions).toBeGreaterThan(20);
  expect(clock.timers.size).toBe(0);
});

test("no commit falls inside an operation", async () => {
  const { disk, clock, machine, segmentOf } = smallMachine();
  const operation = machine.storage.operation(
    (function* () {
      segmentOf(1).set(0, 1);
      yield;
    })(),
  );
  operation.next();
  const commit = machine.storage.commit();
  await clock.advance(5000);
  expect(disk.size()).toBe(0);
  operation.next();
  await commit;
  expect(disk.size()).toBeGreaterThan(2);
});
