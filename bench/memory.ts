// The memory suite times a memory reference, a segment fault, a page fault, a gate call and a
// commit. It also measures how much of the host's memory an idle user takes.

import { closeSync, fdatasync, openSync, writeSync } from "node:fs";
import { promisify } from "node:util";
import { RECORD_BYTES } from "../emu/disk/disk.js";
import { PAGE_WORDS, SEGMENT_CHARACTERS, SEGMENT_PAGES } from "../emu/words.js";
import { hcs } from "../hierarchy/gates.js";
import { logIn } from "../images/scripted-terminal.js";
import { USER_RING } from "../rings/brackets.js";
import { BenchSystem, benchSite, buildBenchImage, PASSWORD, scratchImage } from "./bench-site.js";
import { type Batch, check, median, nanosecondsEach, pause, timed } from "./measure.js";
import { progress, type Report, type Row } from "./report.js";

const PATH = ">udd>Bench>Standard>data";
/** The word that holds "aaaa". The test segment is filled with it. */
const WORD = 0o141141141141;
/** Core is made smaller than the segment, so that a pass through it faults on every page. */
const CORE_KWORDS = 64;
const COMMITS = 100;
const IDLE_USERS = 1000;

/** Returns a batch of operations that should each return `expected`. The batch checks their sum. */
const summing = (size: number, expected: number, operation: (index: number) => number): Batch => ({
  size,
  run() {
    let sum = 0;
    for (let index = 0; index < size; index++) sum += operation(index);
    check(sum === size * expected, "a word was wrong");
  },
});

async function costRows(): Promise<Row[]> {
  progress("references, faults, gate calls and commits");
  const image = await buildBenchImage(
    benchSite(10, new Map([[PATH, new Uint8Array(SEGMENT_CHARACTERS).fill(0o141)]])),
  );
  const bench = await BenchSystem.boot(image, undefined, CORE_KWORDS);
  await logIn(await bench.connect(), "Standard", PASSWORD);
  await pause(1500);

  // The user's process is blocked, waiting for input. We borrow its address space, in ring 4.
  const { machine, hierarchy, supervisor } = bench.system.volume;
  const { unit, paging, storage } = machine;
  const process = bench.system.control.sessions.all[0]?.process;
  check(process !== undefined, "nobody is logged in");
  const entry = supervisor.within(() => hierarchy.walk().branch(PATH));
  const number = process.space.initiate(entry, USER_RING);
  const metered = (meter: () => number, batch: Batch): Batch => ({
    size: batch.size,
    run() {
      process.enter(USER_RING, USER_RING);
      const before = meter();
      batch.run();
      check(
        meter() - before >= batch.size * 0.8,
        "too few of the timed operations caused a fault or a ring crossing",
      );
    },
  });

  const array = new Float64Array(PAGE_WORDS).fill(WORD);
  const plain = await nanosecondsEach(
    summing(100_000, WORD, (index) => array[index % PAGE_WORDS] ?? 0),
  );
  process.enter(USER_RING, USER_RING);
  const reference = await nanosecondsEach(
    summing(100_000, WORD, (index) => unit.read(number, index % PAGE_WORDS)),
  );
  const segmentFault = await nanosecondsEach(
    metered(
      () => supervisor.descriptorSegments.meters.segmentFaults,
      summing(2000, WORD, () => {
        process.space.entry(number)?.cut();
        return unit.read(number, 0);
      }),
    ),
  );
  const pageFault = await nanosecondsEach(
    metered(
      () => paging.meters.pageFaults,
      summing(SEGMENT_PAGES, WORD, (page) => unit.read(number, page * PAGE_WORDS)),
    ),
  );
  const gateCall = await nanosecondsEach(
    metered(
      () => bench.system.control.context.gatekeeper.meters.crossings,
      summing(10_000, USER_RING, () =>
        Number(process.context.call(hcs.get_validation_level).next().value),
      ),
    ),
  );

  const [commits, syncs]: [number[], number[]] = [[], []];
  const bare = openSync(scratchImage(), "w");
  const writeAndSync = (): Promise<void> => {
    writeSync(bare, new Uint8Array(RECORD_BYTES).fill(syncs.length), 0, RECORD_BYTES, 0);
    return promisify(fdatasync)(bare);
  };
  for (let count = 0; count < COMMITS; count++) {
    supervisor.within(() => entry.words.set(0, count));
    commits.push(await timed(() => storage.commit()));
    check(!paging.hasModifiedPages, "a commit left a page unwritten");
    syncs.push(await timed(() => writeAndSync().then(writeAndSync)));
  }
  closeSync(bare);
  process.enter(0, USER_RING);
  await bench.shutdown();
  return [
    {
      name: "a reference, from native code",
      value: reference,
      unit: "ns",
      baseline: { name: "an array's element", value: plain, unit: "ns" },
    },
    { name: "a segment fault", value: segmentFault / 1000, unit: "µs" },
    { name: "a page fault, from the host's cache", value: pageFault / 1000, unit: "µs" },
    { name: "a gate call, from native code", value: gateCall, unit: "ns" },
    {
      name: "a commit of one changed page",
      value: median(commits),
      unit: "ms",
      baseline: { name: "two writes and syncs", value: median(syncs), unit: "ms" },
    },
  ];
}

/**
 * Measures the memory that one idle user takes: Node's heap and buffers after a garbage collection,
 * plus the core in use. Core is counted separately, because all of it is allocated at boot.
 */
async function idleUserRow(): Promise<Row> {
  progress(`${IDLE_USERS} idle users`);
  const bench = await BenchSystem.boot(await buildBenchImage());
  const { machine, supervisor } = bench.system.volume;
  const { frames, pageTables, descriptorSegments } = machine.core;
  const held = async (): Promise<number> => {
    await pause(1500);
    check(gc !== undefined, "the garbage collector cannot be called");
    gc();
    const { heapUsed, arrayBuffers } = process.memoryUsage();
    const words =
      machine.paging.frames.inUse * frames.blockWords +
      machine.paging.pageTables.inUse * pageTables.blockWords +
      supervisor.descriptorSegments.pool.inUse * descriptorSegments.blockWords;
    return heapUsed + arrayBuffers + words * 2 * Int32Array.BYTES_PER_ELEMENT;
  };
  await bench.admitCrowd(10);
  const before = await held();
  await bench.admitCrowd(IDLE_USERS);
  for (const terminal of bench.crowd) await terminal.run("list");
  const after = await held();
  await bench.shutdown();
  return {
    name: "host memory for an idle user",
    value: (after - before) / IDLE_USERS / 1000,
    unit: "KB",
    goal: { by: "itself", atMost: 100 },
  };
}

export const memorySuite = async (): Promise<Report> => ({
  rows: [await idleUserRow(), ...(await costRows())],
});
