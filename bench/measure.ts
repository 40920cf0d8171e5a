// Timing tools for the suites. Very short operations are timed in batches by the benny package.
// Longer ones, such as a login, are timed one at a time and summarized by percentiles.

import benny from "benny";

/** Stops the benchmark if the timed work did not do what it should. */
export function check(holds: boolean, what: string): asserts holds {
  if (!holds) throw new Error(`The workload went wrong: ${what}`);
}

export interface Batch {
  /** How many operations one call of `run` performs. */
  readonly size: number;
  /** Performs the operations and checks their result. This must be synchronous and repeatable. */
  run(): void;
}

/** Returns the time of one operation in nanoseconds, from the median of benny's samples. */
export async function nanosecondsEach({ size, run }: Batch): Promise<number> {
  const quiet = (): void => undefined;
  // benny always prints the suite's name, which would corrupt JSON on standard output. We silence
  // `console.log` while benny runs.
  const { log } = console;
  console.log = quiet;
  const summary = await benny.suite(
    "",
    benny.add("", run, { minSamples: 20, maxTime: 1 }),
    benny.cycle(quiet),
    benny.complete(quiet),
  );
  console.log = log;
  const median = summary.results[0]?.details.median;
  check(median !== undefined && median > 0, "benny gave no time");
  return (median * 1e9) / size;
}

/** Returns the value below which `share` of the samples lie. A share of 0.99 is called p99. */
export function percentile(samples: readonly number[], share: number): number {
  const sorted = samples.toSorted((one, other) => one - other);
  return sorted[Math.min(sorted.length - 1, Math.floor(share * sorted.length))] ?? Number.NaN;
}

export const median = (samples: readonly number[]): number => percentile(samples, 0.5);
export const mean = (samples: readonly number[]): number =>
  samples.reduce((sum, one) => sum + one, 0) / samples.length;

/** Runs `work`, and returns how long it took in milliseconds. */
export async function timed(work: () => Promise<unknown>): Promise<number> {
  const start = performance.now();
  await work();
  return performance.now() - start;
}

export const pause = (milliseconds: number): Promise<void> =>
  new Promise((resolve) => setTimeout(resolve, milliseconds));
