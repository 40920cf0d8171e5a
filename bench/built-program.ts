// The built program, booted in a process of its own.

import { type ChildProcess, spawn } from "node:child_process";
import { once } from "node:events";
import { check } from "./measure.js";

export interface Booted {
  readonly port: number;
  /** From its start to its `ready`. */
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
      // A signal would not do: on Windows it is a kill.
      child.stdin.end("shutdown\n");
      const [status] = await exit;
      running.delete(child);
      check(status === 0, "the system did not shut down cleanly");
    },
  };
}
