// Text that is cut into many short parts costs the host far more than its length, and is counted so.

import { expect, test } from "vitest";
import { bootSite } from "../harness/test-system.js";
import { heap } from "./holdings.js";

const HEAP_SHARE = 64 * 2 ** 20;
const ASK = "string [response Deeper?]";
const AGAIN = 'ec deep "&q1"';
/** The argument, which is 4,000 characters, twenty times over. */
const MANY = "&1".repeat(20);

test.each([
  ["lines", "", `${AGAIN}\n${"x\n".repeat(100_000)}`],
  ["commands", "x;", `${AGAIN};${MANY}`],
  ["commands in an &if", "x;", `&if [${AGAIN}];${MANY} &then &quit`],
  ["words", "x ", `${AGAIN} ${MANY}`],
  ["words in a value", "x ", `string [string "${MANY}"] [${AGAIN}]`],
])("nested exec_coms of many short %s hold a bounded heap", async (_, part, text) => {
  const system = await bootSite();
  // Each stops at a question before it goes deeper, so that the heap can be measured.
  system.put(">udd>Lab>Smith>deep.ec", `&command_line off\n${ASK}\n${text}\n`);
  const smith = await system.login("Smith Lab");
  const before = heap();
  smith.send(`ec deep "${part.repeat(2000)}"\r`);
  for (;;) {
    const answer = await smith.expect(/Deeper\?|at most .*(characters|exec_coms)/i);
    if (!answer.includes("Deeper?")) return expect(answer).toMatch(/can hold at most 4,194,304/);
    expect(heap() - before).toBeLessThan(HEAP_SHARE);
    smith.send("\r");
  }
});

test("a process compiles one large source at a time, whatever its language", async () => {
  const system = await bootSite();
  const lines = (line) => Array.from({ length: 1000 }, (_, index) => `${line(index)}\n`).join("");
  const padding = "x".repeat(200);
  const sources = {
    "big.basic": `${lines((index) => `${index + 1} REM ${padding}`)}2000 INPUT A\n2001 END\n`,
    "big.alm": `entry main\nmain: ${lines(() => `nop " ${padding}`)}end\n`,
    "Lab.pmf": lines(() => `/* ${padding} */`),
    "small.alm": "entry main\nmain: short_return\nend\n",
  };
  for (const [name, text] of Object.entries(sources)) system.put(`>udd>Lab>Smith>${name}`, text);
  const smith = await system.login("Smith Lab");
  smith.send("basic big\r");
  await smith.expect(/\? /);
  smith.send("\x03");
  await smith.expect(/level 2\n\n/);

  for (const line of ["basic big", "alm big", "cv_pmf Lab"])
    expect(await smith.run(line)).toContain("can hold at most 4,194,304");
  expect(await smith.run("alm small")).toContain("ASSEMBLY SUCCESSFUL");
  await smith.run("release");
  expect(await smith.run("alm big")).toContain("ASSEMBLY SUCCESSFUL");
});
