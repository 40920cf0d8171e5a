// The cpu suite measures the processor's speed on kernels, which are small machine code programs.
// Each kernel runs as a user's program would: in a paged segment of a ring 4 process, under the
// scheduler. It is timed once interpreted, and once translated to JavaScript.
//
// Every run has a new system, so the time includes the page faults, the translation, and Node's
// compiling of the translated code. A kernel ends with `dis`, a privileged instruction that faults.

import type { Native } from "../emu/scheduler/event-channel.js";
import { octal, SEGMENT_PAGES, wordsOf } from "../emu/words.js";
import type { ProtectedSegment } from "../rings/address-space.js";
import { bracketsOf, Mode, USER_RING } from "../rings/brackets.js";
import { encodeObject, encodeTables } from "../rings/machine-code/object-segment.js";
import { type Context, Unwind, type Watcher } from "../rings/native.js";
import { Process } from "../rings/process.js";
import { INITIALIZER } from "../rings/user.js";
import { BenchSystem, buildBenchImage } from "./bench-site.js";
import { type Kernel, readKernels } from "./cpu-kernels.js";
import { peerRate } from "./cpu-peer.js";
import { check, mean } from "./measure.js";
import { type Goal, progress, type Row, type Suite } from "./report.js";

/** Each figure is the best of this many runs. Runs that are compared with each other alternate. */
const ROUNDS = 2;
const MIPS = "MIPS";

/** Speeds in millions of instructions a second (MIPS). The peer is the DPS8M simulator. */
type Rates = Record<"interpreted" | "translated" | "peer", number>;

/**
 * Creates an empty segment for a kernel. A kernel may use every word of its segment, which leaves
 * no room for the linker's tables. `contents` therefore shows the linker a separate, tiny object.
 */
function* segmentFor({ system }: BenchSystem): Native<ProtectedSegment> {
  const { storage } = system.volume.machine;
  const segment = storage.create(true);
  storage.resize(segment, SEGMENT_PAGES);
  const entry = {
    name: "main",
    kind: "entry",
    section: "text",
    offset: 0,
    parameters: [],
  } as const;
  const object = encodeObject(
    new Float64Array(1),
    yield* encodeTables({ statics: new Float64Array(), links: [], definitions: [entry] }),
  );
  return {
    segment,
    pathname: () => ">kernel",
    protection: () => ({ mode: Mode.rewa, brackets: bracketsOf(USER_RING) }),
    extendTo: (pages) => storage.resize(segment, pages),
    contents: () => ({ words: wordsOf(object), count: object.length, version: 0 }),
  };
}

/**
 * Runs a kernel until its final fault, checks the results, and returns the time in milliseconds.
 */
function* runKernel(
  context: Context,
  segment: number,
  { name, start, memory, expected }: Kernel,
): Native<number> {
  for (const [at, word] of memory) context.memory.write(segment, at, Float64Array.of(word));
  let ending = "";
  context.establish({
    *quit() {},
    *condition(condition) {
      const r = context.suspended()?.registers;
      ending = [condition.name, condition.offset, r?.a, r?.q].join();
      throw new Unwind();
    },
  });
  // This watcher jumps straight to the kernel's start, as a debugger could, so that the
  // instructions of a calling sequence are not counted.
  const watcher: Watcher = function* (state) {
    state.registers.segment = segment;
    state.registers.ic = start;
    state.watcher = undefined;
  };

  const began = performance.now();
  try {
    yield* context.run(segment, [], { watcher });
  } catch (error) {
    if (!(error instanceof Unwind)) throw error;
  }
  const time = performance.now() - began;
  const wanted = ["privileged_instruction", expected.ic, expected.a, expected.q].join();
  check(ending === wanted, `${name} ended with the fault, IC, A and Q ${ending}, not ${wanted}`);
  for (const [at, word] of expected.memory)
    check(context.memory.read(segment, at, 1)[0] === word, `word ${octal(at)} of ${name} is wrong`);
  return time;
}

/** Runs a kernel on a new system, and returns the speed in millions of instructions a second. */
async function ownRate(image: string, kernel: Kernel, translating: boolean): Promise<number> {
  const bench = await BenchSystem.boot(image);
  const { gatekeeper } = bench.system.control.context;
  const { processor } = gatekeeper;
  processor.translating = translating;
  let time = 0;
  const process: Process = new Process(gatekeeper, INITIALIZER, USER_RING, function* (context) {
    time = yield* runKernel(
      context,
      process.space.initiate(yield* segmentFor(bench), USER_RING),
      kernel,
    );
  });
  const error = await new Promise((resolve, reject) => {
    const watch = setInterval(() => {
      if (processor.executed <= kernel.instructions) return;
      reject(
        new Error(`${kernel.name} has not ended after its ${kernel.instructions} instructions`),
      );
    }, 1000);
    process.onEnd = (thrown) => {
      clearInterval(watch);
      resolve(thrown);
    };
  });
  await bench.shutdown();
  if (error !== undefined) throw error;
  check(
    processor.executed === kernel.instructions,
    `${kernel.name} took ${processor.executed} instructions, not ${kernel.instructions}`,
  );
  return kernel.instructions / time / 1000;
}

async function ratesOf(image: string, kernel: Kernel, peer: string | undefined): Promise<Rates> {
  progress(kernel.name);
  const rounds: Rates[] = [];
  while (rounds.length < ROUNDS) {
    rounds.push({
      peer: peer === undefined ? Number.NaN : peerRate(peer, kernel),
      interpreted: await ownRate(image, kernel, false),
      translated: await ownRate(image, kernel, true),
    });
  }
  return summary(rounds, (rates) => Math.max(...rates));
}

function summary(all: readonly Rates[], combine: (rates: number[]) => number): Rates {
  const of = (way: keyof Rates): number => combine(all.map((rates) => rates[way]));
  return { interpreted: of("interpreted"), translated: of("translated"), peer: of("peer") };
}

/**
 * Returns the report's rows for the interpreted and the translated speed.
 * @param least The goals, as multiples of the peer's speed.
 */
function rowsFor(name: string, rates: Rates, least: Partial<Rates>): Row[] {
  return (["interpreted", "translated"] as const).map((way) => {
    const row = { name: `${name}, ${way}`, value: rates[way], unit: MIPS };
    if (Number.isNaN(rates.peer))
      return way === "interpreted"
        ? row
        : { ...row, baseline: { name: "interpreted", value: rates.interpreted, unit: MIPS } };
    const goal: Goal | undefined =
      least[way] === undefined ? undefined : { by: "ratio", atLeast: least[way] };
    return { ...row, baseline: { name: "DPS8M", value: rates.peer, unit: MIPS }, goal };
  });
}

export const cpuSuite: Suite = async (options) => {
  const kernels = readKernels(options.kernels);
  const image = await buildBenchImage();
  const measured: [string, Rates][] = [];
  for (const kernel of kernels)
    measured.push([kernel.name, await ratesOf(image, kernel, options.peer)]);
  const means = summary(
    measured.map(([, rates]) => rates),
    (rates) => Math.exp(mean(rates.map(Math.log))),
  );
  return {
    rows: [
      ...measured.flatMap(([name, rates]) => rowsFor(name, rates, { translated: 4 })),
      ...rowsFor("the kernels' geometric mean", means, { interpreted: 2, translated: 20 }),
    ],
    json: Object.fromEntries(
      measured.map(([name, { interpreted, translated }]) => [name, { interpreted, translated }]),
    ),
  };
};
