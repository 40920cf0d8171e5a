// Times a kernel (a small machine code program) on DPS8M, the simulator with which our processor is
// compared. DPS8M boots no operating system here. A file of its console commands stores the kernel
// in memory, runs it, and prints the results.

import { spawnSync } from "node:child_process";
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { joinHalves, octal } from "../emu/words.js";
import { instruction } from "../rings/machine-code/sequences.js";
import { scratchImage } from "./bench-site.js";
import type { Kernel } from "./cpu-kernels.js";
import { check } from "./measure.js";

/** How long DPS8M may take over one kernel, in milliseconds. */
const RUN_TIMEOUT = 60_000;

/** The addresses of the code and data that we add. No kernel uses the first 512 words. */
enum At {
  /** DPS8M starts at this address, whichever address the `go` command names. */
  start = 0,
  finish = 0o110,
  savedAQ = 0o120,
  requests = 0o130,
}

/**
 * The services of DPS8M's "emulator call" instruction. The instruction addresses a word that holds
 * one of these numbers.
 */
enum Request {
  halt = 2,
  startClock = 3,
  reportClock = 4,
}

const REQUESTS = [Request.halt, Request.startClock, Request.reportClock];
const emulatorCall = (request: Request): number => joinHalves(At.requests + request, 0o420400);
const transfer = (address: number): number => instruction("tra", { address });

/**
 * DPS8M's count includes two of our instructions: starting the clock, and the jump to the kernel.
 */
const EXTRA_INSTRUCTIONS = 2;

/**
 * Returns the words to store, as pairs of address and value. The kernel's final `dis` would make
 * DPS8M wait for ever, so it is replaced by a transfer to our finishing code.
 */
function memoryFor({ memory, start, expected }: Kernel): [number, number][] {
  const from = (first: number, ...words: number[]): [number, number][] =>
    words.map((word, index) => [first + index, word]);
  return [
    ...memory,
    ...REQUESTS.flatMap((request) => from(At.requests + request, request)),
    ...from(At.start, emulatorCall(Request.startClock), transfer(start)),
    ...from(expected.ic, transfer(At.finish)),
    ...from(
      At.finish,
      emulatorCall(Request.reportClock),
      instruction("staq", { address: At.savedAQ }),
      emulatorCall(Request.halt),
    ),
  ];
}

/**
 * Runs a kernel on DPS8M, checks the results, and returns the speed in millions of instructions a
 * second. The speed comes from DPS8M's own clock of processor time, so start-up is not counted.
 */
export function peerRate(binary: string, kernel: Kernel): number {
  const { name, expected, instructions } = kernel;
  const results = new Map([
    ...expected.memory,
    [At.savedAQ, expected.a],
    [At.savedAQ + 1, expected.q],
  ]);
  const commands = [
    ...["enable_emcall=1", "nodis=1", "tro_enable=0"].map((setting) => `set cpu config=${setting}`),
    "set sys config=nosync=1",
    "set cpu iac",
    ...memoryFor(kernel).map(([at, word]) => `deposit ${octal(at)} ${octal(word)}`),
    `go ${octal(At.start)}`,
    ...[...results.keys()].map((at) => `examine ${octal(at)}`),
    "quit\n",
  ];
  const cwd = scratchImage();
  mkdirSync(cwd);
  writeFileSync(join(cwd, "commands.ini"), commands.join("\n"));
  // The timeout uses SIGKILL, because DPS8M does not exit on other signals while it is running.
  const { error, stdout } = spawnSync(binary, ["-q", "-t", "commands.ini"], {
    cwd,
    encoding: "utf8",
    env: { ...process.env, LC_ALL: "C" },
    timeout: RUN_TIMEOUT,
    killSignal: "SIGKILL",
  });
  if (error !== undefined) throw new Error(`Cannot run ${binary} as DPS8M: ${error.message}`);

  const count = Number(/Instructions\s*:\s*(\d+)/.exec(stdout)?.[1]);
  check(
    count === instructions + EXTRA_INSTRUCTIONS,
    `${binary} did not run ${name} in its count of instructions`,
  );
  for (const [at, word] of results)
    check(
      new RegExp(`^0*${octal(at)}:\\s+${octal(word, 12)}`, "m").test(stdout),
      `DPS8M left word ${octal(at)} of ${name} wrong`,
    );
  const rate = Number(/(\S+) MIPS/.exec(stdout)?.[1]);
  check(rate > 0, `DPS8M gave no rate for ${name}`);
  return rate;
}
