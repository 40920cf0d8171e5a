// Boots the built program, dist/mx645.js, in a host process of its own. Any such process that is
// still running when the benchmark exits is stopped.

import { type ChildProcess, spawn } from "node:child_process";
import { once } from "node:events";
import { check } from "./measure.js";

export interface Booted {
  readonly port: number;
  /** The time from starting the program until it printed `ready`. */
  readonly milliseconds: number;
  stop(): Promise<void>;
}

const running = new Set<ChildProcess>();
process.on("exit", () => {
  for (const child of running) child.kill();
});

export async function bootProgram(image: string): Promise<Booted> {
  const start = performance.now();
  const child = spawn(process.execPath, ["dist/mx645.js", "boot", image, "--port", "0"], {
    stdio: ["pipe", "pipe", "ignore"],
  });
  running.add(child);
  const exit = once(child, "close");
  let heading = "";
  await new Promise((resolve) => {
    child.stdout.on("end", resolve).on("data", (bytes: Buffer) => {
      if (heading.includes("ready\n")) return;
      heading += bytes;
      if (heading.includes("ready\n")) resolve(undefined);
    });
  });
  const milliseconds = performance.now() - start;
  check(heading.includes("ready\n"), "the system did not boot");
  return {
    port: Number(/^telnet: \S+ (\d+)/m.exec(heading)?.[1]),
    milliseconds,
    async stop() {
      // We type `shutdown` because, on Windows, a signal would kill the program at once.
      child.stdin.end("shutdown\n");
      const [status] = await exit;
      running.delete(child);
      check(status === 0, "the system did not shut down cleanly");
    },
  };
}
