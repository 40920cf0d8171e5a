// The two ways of timing: rates by benny, and latencies from our own samples.

import benny from "benny";

export function check(holds: boolean, what: string): asserts holds {
  if (!holds) throw new Error(`The workload went wrong: ${what}`);
}

export interface Batch {
  /** How many operations one call makes. */
  readonly size: number;
  /** It is synchronous, can be called any number of times, and checks its own result. */
  run(): void;
}

/** Nanoseconds an operation, by the median of benny's samples. */
export async function nanosecondsEach({ size, run }: Batch): Promise<number> {
  const quiet = (): void => undefined;
  // benny announces each suite, whatever it is told, and standard output may be JSON.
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

export function percentile(samples: readonly number[], share: number): number {
  const sorted = samples.toSorted((one, other) => one - other);
  return sorted[Math.min(sorted.length - 1, Math.floor(share * sorted.length))] ?? Number.NaN;
}

export const median = (samples: readonly number[]): number => percentile(samples, 0.5);
export const mean = (samples: readonly number[]): number =>
  samples.reduce((sum, one) => sum + one, 0) / samples.length;

/** In milliseconds. */
export async function timed(work: () => Promise<unknown>): Promise<number> {
  const start = performance.now();
  await work();
  return performance.now() - start;
}

export const pause = (milliseconds: number): Promise<void> =>
  new Promise((resolve) => setTimeout(resolve, milliseconds));
