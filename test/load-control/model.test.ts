import { expect, test } from "vitest";
import { importBundled } from "../harness/bundle.js";

const SIMULATION = "test/load-control/simulation.ts";

test("the whole system agrees with a plain model through 100,000 events", async () => {
  const counts = await (await importBundled(SIMULATION)).simulate(1969, 100_000);
  const outcomes = [
    "primary",
    "standby",
    "refused",
    "preempted",
    "promoted",
    "demoted",
    "voided",
    "notice ran out",
  ];
  expect(outcomes.filter((outcome) => !(counts[outcome] > 200))).toEqual([]);
}, 480_000);

test.each([
  [
    "preempts the newest",
    "sysctl/sessions/load-control.ts",
    "users.filter(isPreemptible)",
    "users.filter(isPreemptible).reverse()",
  ],
  [
    "promotes the newest",
    "sysctl/sessions/load-control.ts",
    "waiting.slice(",
    "waiting.reverse().slice(",
  ],
  [
    "demotes the oldest",
    "sysctl/sessions/load-control.ts",
    "user.partyLine).slice(",
    "user.partyLine).reverse().slice(",
  ],
  [
    "ignores the mask",
    "sysctl/login/identity.ts",
    "entry.attributes & allowed",
    "entry.attributes",
  ],
])("a system that %s disagrees with it", async (_, ...mutation) => {
  const { simulate } = await importBundled(SIMULATION, mutation);
  await expect(simulate(1969, 10_000)).rejects.toThrow(/but the model says/);
});
