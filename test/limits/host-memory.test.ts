// Tests that the host memory which commands hold is counted, for each process and for each user.

import { describe, expect, test } from "vitest";
import { hcs } from "../../hierarchy/gates.js";
import { tty } from "../../terminals/gates.js";
import { assembleAt, runProgram } from "../harness/programs.js";
import { bootSite } from "../harness/test-system.js";
import { heap } from "./holdings.js";
import { numbered } from "./numbered.js";

const POOL = 33_554_432;
const poolOf = ({ system }) => system.control.context.gatekeeper.hostMemoryPool;
const hostMemory = () => heap() + process.memoryUsage().arrayBuffers;
const HEAP_SHARE = 64 * 2 ** 20;
const ASK = "string [response Deeper?]";
const AGAIN = 'ec deep "&q1"';
/** Text that expands to twenty copies of the argument, which has 4,000 characters. */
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

/** Starts a command on a stalled connection, and leaves it suspended there. */
async function suspend(terminal, line) {
  const { transmit } = terminal;
  terminal.news();
  terminal.transmit = (bytes) =>
    transmit.call(terminal, bytes) && terminal.screen.length - terminal.seen < 1000;
  await terminal.type(line);
  terminal.transmit = transmit;
  terminal.send("\x03");
  terminal.listener.drained();
  await terminal.expect(/QUIT\nr .*\n\n/);
}

test.each(["dump_segment big", "list many", "status many>**", "list_acl many>**"])(
  "%s counts what it keeps while it is suspended",
  async (line) => {
    const system = await bootSite();
    const numbers = numbered("", 150_000).join("\n");
    system.put(">udd>Lab>Smith>big", numbers);
    const smith = await system.login("Smith Lab");
    await smith.run("create_dir many");
    for (const name of numbered("s", 3000)) system.put(`>udd>Lab>Smith>many>${name}`, "");
    const before = hostMemory();
    for (let level = 0; level < 4; level++) await suspend(smith, line);
    const counted = POOL - poolOf(system).free;
    expect(hostMemory() - before).toBeLessThan(30 * counted);
    await smith.run("release -all");
    expect(poolOf(system).free).toBe(POOL);
  },
);

test.each([
  [
    "reads a segment",
    1_000_000,
    function* (context) {
      const { segment, length } = yield* context.call(hcs.initiate, "big");
      context.memory.read(segment, 0, length / 4);
    },
  ],
  ["takes a large gate result", 30_000, (context) => context.call(hcs.list_directory, "many")],
])("a new command that only %s is counted until it ends", async (_, least, work) => {
  const system = await bootSite();
  system.addCommand("fresh", function* (context) {
    yield* work(context);
    yield* context.call(tty.read_line, "Holding.", false);
  });
  system.put(">udd>Lab>Smith>big", "x".repeat(1_040_000));
  const smith = await system.login("Smith Lab");
  await smith.run("create_dir many");
  for (const name of numbered("s", 1500)) system.put(`>udd>Lab>Smith>many>${name}`, "");
  smith.send("fresh; string [response Ended.]\r");
  await smith.expect(/Holding\./);
  expect(POOL - poolOf(system).free).toBeGreaterThan(least);
  smith.send("\r");
  await smith.expect(/Ended\. /);
  expect(poolOf(system).free).toBe(POOL);
});

test("all of a user's logins together get half of the pool, and others go on working", async () => {
  const system = await bootSite();
  const big = ">udd>SysAdmin>big";
  system.put(big, "x".repeat(2 ** 20 - 1));
  const logins = [];
  while (logins.length < 5) logins.push(await system.login("Admin SysAdmin"));
  const [last] = logins.splice(-1);
  for (const admin of logins) {
    for (let level = 1; level <= 4; level++)
      expect(await admin.type(`edm ${big}`, "\x03")).toContain("Edit.");
  }
  expect(await last.run(`edm ${big}`)).toMatch(/share 33,554,432 characters, and Admin.SysAdmin/);
  expect(await last.run("help who")).toMatch(/Usage: who/);

  system.put(">udd>Lab>Smith>big", "x".repeat(2 ** 20 - 1));
  expect(await (await system.login("Smith Lab")).run("edm big", "q")).toContain("Edit.");
  await logins[0].drop();
  expect(await last.run(`edm ${big}`, "q")).toContain("Edit.");
  for (const admin of logins.slice(1)) await admin.type("new_proc");
  expect(poolOf(system).free).toBe(POOL);
});

test("a long message of the day is not kept in host memory", async () => {
  const system = await bootSite();
  system.put(">sc1>motd", "news\n".repeat(20_000));
  const admin = await system.login("Admin SysAdmin");
  expect(admin.screen.match(/^news$/gm)).toHaveLength(20_000);
  expect(poolOf(system).free).toBe(POOL);
});

test("a process with no room left is still shown its messages, which it could not ask for again", async () => {
  const system = await bootSite();
  system.put(">udd>Lab>Smith>big", "x".repeat(2 ** 20 - 1));
  const [smith, brown] = [await system.login("Smith Lab"), await system.login("Brown ProgLing")];
  await brown.run(`sm Smith.Lab ${"m".repeat(900)}(${numbered("", 25).join(" ")})`);
  for (let level = 1; level <= 4; level++) await smith.type("edm big", "\x03");
  expect((await smith.run("accept_messages")).match(/^From Brown/gm)).toHaveLength(25);
});

describe("the tables of object segments are counted", () => {
  const LABELS = `segdef d\nd: nop\n${numbered("l", 8000).join(":\n")}: nop`;

  test("for each suspended run, until it is released", async () => {
    const system = await bootSite();
    const smith = await system.login("Smith Lab");
    await assembleAt(smith, "big", LABELS);
    await assembleAt(smith, "p", "lda big$d\ndrl 0");
    const before = hostMemory();
    for (let level = 1; level <= 4; level++) expect(await smith.run("p")).toMatch(/derail/);
    expect(hostMemory() - before).toBeLessThan(30 * (POOL - poolOf(system).free));
    await smith.run("release -all");
    expect(poolOf(system).free).toBe(POOL);
  });

  test("each time that one run links to a new version", async () => {
    const smith = await (await bootSite()).login("Smith Lab");
    await assembleAt(smith, "big", LABELS);
    const relinking = `link k,big$d; tempd old; temp known(4)
      invoke hcs_$initiate, =s/big/, known; ldaq k; staq old
      loop: lda k,*; ldaq old; staq k; invoke hcs_$set_length, =s/big/, known+1; tra loop`;
    expect(await runProgram(smith, relinking)).toMatch(/can hold at most 4,194,304/);
  });
});

test("the words that a short source makes are counted, and so is a program that is resequenced", async () => {
  const system = await bootSite();
  const put = (name, text) => system.put(`>udd>Lab>Smith>${name}`, text);
  put("big", "x".repeat(2 ** 20 - 1));
  put("most", "x".repeat(900_000));
  put("wide.alm", `segdef d\nd: ${'aci "",4096\n'.repeat(250)}end\n`);
  put(
    "p.basic",
    numbered("", 100)
      .map((number) => `${number} REM ${"x".repeat(200)}\n`)
      .join(""),
  );
  const smith = await system.login("Smith Lab");
  for (const name of ["big", "big", "big", "most"]) await smith.type(`edm ${name}`, "\x03");
  expect(await smith.run("alm wide")).toMatch(/can hold at most 4,194,304/);
  expect(await smith.type("basic", "old p")).not.toMatch(/can hold/);
  expect(await smith.type("resequence", "bye")).toMatch(/can hold at most 4,194,304/);
  await smith.run("release -all");
  expect(await smith.run("alm wide")).toContain("ASSEMBLY SUCCESSFUL");
});

test("at the limit, commands still check what they delete, and Basic still tidies up", async () => {
  const system = await bootSite();
  system.put(">udd>Lab>Smith>big", `${"x".repeat(63)}\n`.repeat(16_383));
  system.put(">udd>Lab>Smith>p.basic", "1 end\n");
  const smith = await system.login("Smith Lab");
  const names = (letter) => Array.from({ length: 20 }, (_, index) => letter + index).join(" ");
  await smith.run(`create a; create_dir d; add_name a ${names("k")}; add_name d ${names("n")}`);
  await smith.run("basic p; pwd; who; list; status a; list_acl a; string x; date");
  for (let level = 2; level <= 5; level++) {
    await smith.type("edm big");
    smith.send("\x03");
    await smith.expect(new RegExp(`level ${level}`));
  }
  expect(await smith.run("print big")).toMatch(/can hold at most/);
  expect(await smith.run("delete_dir -force a")).toMatch(/This is a segment/);
  expect(await smith.run("delete d")).toMatch(/This is a directory/);
  expect(await smith.run("basic p")).toBe("");
  expect(await smith.run("list [pd]>basic_*")).not.toMatch(/basic_(object|storage)/);
});
