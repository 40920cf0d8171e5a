// Tests for leaks, by repeating logins, logouts, hangups and refusals many times.

import { expect, test } from "vitest";
import { LOG_LIMIT } from "../../sysctl/log/log.js";
import { cases, FUZZ_TIME_LIMIT } from "../harness/fuzz.js";
import { bootSite } from "../harness/test-system.js";
import { heap, holdings } from "./holdings.js";

/**
 * The number of cycles. MX645_FUZZ=10 raises it to 20,000, which is enough for a leak of 100 bytes
 * a cycle to exceed the margin.
 */
const CYCLES = cases(2000);
const HEAP_MARGIN = 1_500_000;

const afterLogin = (words, leave) => async (system) => leave(await system.login(words), system);

const refused = (words, password) => async (system) => {
  const { terminal, answer } = await system.tryLogin(words, password);
  expect(answer).toMatch(/Login (incorrect|refused)/);
  await terminal.drop();
};

const WAYS = [
  afterLogin("Smith Lab", (smith) => smith.type("logout")),
  afterLogin("Green Lab", (green) => green.drop()),
  refused("Smith Lab", "wrong"),
  afterLogin("Smith ProgLing", async (smith) => {
    await smith.type("create [pd]>scratch", "edm [pd]>text", "a line", ".", "w", "\x03");
    await smith.drop();
  }),
  afterLogin("Brown ProgLing", async (brown) => {
    await brown.type("new_proc", "logout -hold");
    await brown.drop();
  }),
  refused("Jones Lab", "jones"),
  afterLogin("White Lab", async (white, system) => {
    await system.operator("bump White.Lab 0");
    expect(white.hungUp).toBe(true);
  }),
  afterLogin("Jones ProgLing", (jones) => jones.type("sm Jones hello; logout")),
];

async function cycle(system, count) {
  for (let done = 0; done < count; done++) {
    await WAYS[done % WAYS.length](system);
    // The harness's own notes would count as a leak.
    system.log = system.log.filter((line) => line.includes("bug: "));
    system.cryptography.hashes = [];
  }
}

test("logins, logouts, hangups and refusals leave the machine and the host as they were", {
  timeout: FUZZ_TIME_LIMIT,
}, async () => {
  const system = await bootSite();
  // Some early growth is no leak: the log grows until it is full, and the host stores data about
  // the code that it runs often.
  system.inRingZero(() => {
    for (let count = 0; count < LOG_LIMIT; count++) system.system.control.context.log.write("old");
  });
  await cycle(system, 50 * WAYS.length);
  const [before, heapBefore] = [await holdings(system), heap()];
  await cycle(system, CYCLES);
  expect(await holdings(system)).toEqual(before);
  expect(heap() - heapBefore).toBeLessThan(HEAP_MARGIN);
});
