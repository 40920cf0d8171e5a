// The scheduler suite times a dispatch, which is a switch from one process to another. It also
// measures how quickly the system answers a user while "hogs" (programs that compute without end)
// are running.

import { grouped } from "../base/phrases.js";
import { encodeText } from "../base/utf8.js";
import { hostClock } from "../cli/host/host.js";
import type { Terminal } from "../cli/scripted-terminal.js";
import { MemoryDisk } from "../emu/disk/disk.js";
import { EventChannel, type Native } from "../emu/scheduler/event-channel.js";
import { findLinked } from "../hierarchy/names/search.js";
import { logIn } from "../images/scripted-terminal.js";
import { Volume } from "../images/volume.js";
import { SUPERVISOR_RING } from "../rings/brackets.js";
import { Gatekeeper } from "../rings/gatekeeper.js";
import { Process } from "../rings/process.js";
import { INITIALIZER } from "../rings/user.js";
import { benchSite, buildBenchImage, PASSWORD } from "./bench-site.js";
import { bootProgram } from "./built-program.js";
import { connectByTelnet } from "./host-lines.js";
import { type Batch, check, nanosecondsEach, pause, percentile, timed } from "./measure.js";
import { progress, type Report, type Row } from "./report.js";

const PASSES = 50_000;
const HOGS = 50;
const SAMPLES = 500;
const HOG = "entry main\nmain: adlaq =1\ntra main\nend\n";

/** Returns the baseline: a batch that only resumes a generator, as every dispatch must. */
function bareResumes(): Batch {
  let count = 0;
  const counter = (function* (): Native<void> {
    for (;;) {
      count++;
      yield;
    }
  })();
  return {
    size: PASSES,
    run() {
      const before = count;
      for (let pass = 0; pass < PASSES; pass++) counter.next();
      check(count === before + PASSES, "a generator missed a resume");
    },
  };
}

/**
 * Returns a batch in which real processes form a circle, and each wakes the next and then blocks.
 * They run in ring 0, as every process does when it blocks. The scheduler normally lets the host
 * run between two time slices. That step is left out here, so that the batch is synchronous.
 */
function relay(processes: number): Batch {
  const slices: (() => void)[] = [];
  const { supervisor, hierarchy, machine } = Volume.format(new MemoryDisk(), {
    ...hostClock,
    soon: (slice) => slices.push(slice),
  });
  machine.storage.stop();
  const gatekeeper = new Gatekeeper(supervisor, (process, name, referrer) =>
    findLinked(hierarchy, process, name, referrer),
  );
  const channels = Array.from({ length: processes }, () => new EventChannel());
  let left = 0;
  function* passOn(own: EventChannel, next: EventChannel): Native<void> {
    for (;;) {
      yield own;
      if (--left > 0) next.notify();
    }
  }
  for (const [index, own] of channels.entries()) {
    const next = channels[(index + 1) % processes] ?? own;
    new Process(gatekeeper, INITIALIZER, SUPERVISOR_RING, () => passOn(own, next));
  }
  const runUntilIdle = (): void => {
    while (slices.length > 0) slices.pop()?.();
  };
  runUntilIdle();
  return {
    size: PASSES,
    run() {
      const before = machine.traffic.meters.dispatches;
      left = PASSES;
      channels[0]?.notify();
      runUntilIdle();
      check(
        left === 0 && machine.traffic.meters.dispatches === before + PASSES,
        "a wakeup was lost",
      );
    },
  };
}

async function dispatchRows(): Promise<Row[]> {
  progress("block, wakeup and dispatch");
  const bare = await nanosecondsEach(bareResumes());
  const [few, many] = [await nanosecondsEach(relay(10)), await nanosecondsEach(relay(10_000))];
  const name = (processes: number): string =>
    `block, wakeup and dispatch, ${grouped(processes)} processes`;
  return [
    {
      name: name(10),
      value: few,
      unit: "ns",
      baseline: { name: "generator resume", value: bare, unit: "ns" },
      goal: { by: "ratio", atMost: 15 },
    },
    {
      name: name(10_000),
      value: many,
      unit: "ns",
      baseline: { name: "10 processes", value: few, unit: "ns" },
      goal: { by: "ratio", atMost: 2 },
    },
  ];
}

/**
 * Returns the 99th percentile (p99) of the time for a key's echo and for a short command. The
 * pauses keep the samples from falling into step with the scheduler's time slices.
 */
async function responseTimes(user: Terminal): Promise<number[]> {
  const [echoes, commands]: [number[], number[]] = [[], []];
  for (let sample = 0; sample < SAMPLES; sample++) {
    await pause(2);
    user.send("p");
    echoes.push(await timed(() => user.expect("p")));
    await pause(2);
    commands.push(
      await timed(async () =>
        check((await user.run("wd")) === ">udd>Bench>Standard", "pwd went wrong"),
      ),
    );
  }
  return [percentile(echoes, 0.99), percentile(commands, 0.99)];
}

async function hogRows(): Promise<Row[]> {
  progress(`a user at the built program, alone and beside ${HOGS} hogs`);
  const booted = await bootProgram(
    await buildBenchImage(
      benchSite(10, new Map([[">udd>Bench>Standard>hog.alm", encodeText(HOG)]])),
    ),
  );
  const login = async (): Promise<Terminal> => {
    const terminal = connectByTelnet(booted.port);
    await logIn(terminal, "Standard", PASSWORD);
    return terminal;
  };
  const user = await login();
  await user.run("alm hog");
  const idle = await responseTimes(user);

  const hogs: Terminal[] = [];
  while (hogs.length < HOGS) hogs.push(await login());
  for (const hog of hogs) hog.type("hog");
  // Wait until the hogs have sunk to the scheduler's lowest queue, which takes each of them 30 ms
  // of processor time. Only then does the scheduler treat them as hogs.
  await pause(HOGS * 40);
  const busy = await responseTimes(user);
  for (const hog of hogs) {
    await hog.quit();
    check(
      Number(/time: +([\d.]+)/.exec(await hog.run("resource_usage"))?.[1]) > 0.03,
      "a hog did not run",
    );
  }
  await booted.stop();
  return ["a key's echo", "a short command"].map((what, index) => ({
    name: `${what} beside ${HOGS} hogs, p99`,
    value: busy[index] ?? Number.NaN,
    unit: "ms",
    baseline: { name: "idle", value: idle[index] ?? Number.NaN, unit: "ms" },
    goal: { by: "difference", atMost: 10 },
  }));
}

export const schedulerSuite = async (): Promise<Report> => ({
  rows: [...(await dispatchRows()), ...(await hogRows())],
});
