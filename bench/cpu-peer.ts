// Times a kernel on DPS8M, which is driven by a file of its console's commands and never booted.

import { spawnSync } from "node:child_process";
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { joinHalves, octal } from "../emu/words.js";
import { instruction } from "../rings/machine-code/sequences.js";
import { scratchImage } from "./bench-site.js";
import type { Kernel } from "./cpu-kernels.js";
import { check } from "./measure.js";

/** In milliseconds. */
const PATIENCE = 60_000;

/** Kernels leave the first 512 words alone. */
enum At {
  /** The simulator starts here, whatever it is told. */
  start = 0,
  finish = 0o110,
  savedAQ = 0o120,
  requests = 0o130,
}

/** What the simulator does for an "emulator call", by the number in the word that it addresses. */
enum Request {
  halt = 2,
  startClock = 3,
  reportClock = 4,
}

const REQUESTS = [Request.halt, Request.startClock, Request.reportClock];
const emulatorCall = (request: Request): number => joinHalves(At.requests + request, 0o420400);
const transfer = (address: number): number => instruction("tra", { address });

/** The call that starts the clock and the transfer to the kernel are counted with it. */
const EXTRA_INSTRUCTIONS = 2;

/** A `dis` would leave the simulator waiting for ever, so a transfer takes its place. */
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

/** Millions of instructions a second, by its own clock of processor time, so its start is left out. */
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
  // It heeds no gentler signal while it runs.
  const { error, stdout } = spawnSync(binary, ["-q", "-t", "commands.ini"], {
    cwd,
    encoding: "utf8",
    env: { ...process.env, LC_ALL: "C" },
    timeout: PATIENCE,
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
