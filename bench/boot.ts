// Measures how long `mx645 boot` takes to print `ready`, with a small image and with a large one.
// The baseline is the time that Node takes to start and exit with nothing to do.

import { spawn } from "node:child_process";
import { once } from "node:events";
import { statSync } from "node:fs";
import { SEGMENT_CHARACTERS } from "../emu/words.js";
import { benchSite, buildBenchImage } from "./bench-site.js";
import { bootProgram } from "./built-program.js";
import { median, timed } from "./measure.js";
import { progress, type Row } from "./report.js";

const BOOTS = 15;
const LARGE_SEGMENTS = 100;

export async function bootRows(): Promise<Row[]> {
  progress("booting a small image and a large one");
  const text = new Uint8Array(SEGMENT_CHARACTERS).fill(0o141);
  const files = new Map(
    Array.from({ length: LARGE_SEGMENTS }, (_, index) => [`>udd>Bench>large${index}`, text]),
  );
  const images = [await buildBenchImage(), await buildBenchImage(benchSite(4000, files))];
  const times = images.map((): number[] => []);
  const bare: number[] = [];
  for (let round = 0; round < BOOTS; round++) {
    bare.push(await timed(() => once(spawn(process.execPath, ["-e", "0"]), "exit")));
    for (const [index, image] of images.entries()) {
      const booted = await bootProgram(image);
      times[index]?.push(booted.milliseconds);
      await booted.stop();
    }
  }
  return images.map((image, index) => ({
    name: `boot to ready, image of ${(statSync(image).size / 1e6).toFixed(1)} MB`,
    value: median(times[index] ?? []),
    unit: "ms",
    baseline: { name: "node -e 0", value: median(bare), unit: "ms" },
    goal: { by: "ratio", atMost: 2.5 },
  }));
}
