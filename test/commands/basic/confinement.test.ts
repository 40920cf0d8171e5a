import { describe, expect, test } from "vitest";
import { runProgram } from "../../harness/programs.js";
import { starterSite } from "../../harness/sites.js";
import { bootSite } from "../../harness/test-system.js";
import { numbered, quit, READY, student } from "./session.js";

const sessionOf = (system, name) =>
  system.system.control.sessions.all.find((session) => session.name === name);

const processDirectory = (system, name) =>
  system.inRingZero(() => sessionOf(system, name).processDirectory.pathname());

const WAITING = 'READ N | A(1)=N | A$="S" | INPUT X | READ M | PRINT A$;A(1);M;1/A(1)+X';

/** Logs Lee in, starts a program that waits for input, and suspends it with QUIT. */
async function suspended() {
  const session = await student("Lee");
  session.put(numbered(`${WAITING} | DATA 1,2`));
  await session.terminal.type("basic p");
  await quit(session.terminal);
  return { ...session, directory: processDirectory(session.system, "Lee.Lab") };
}

describe("a run's segments", () => {
  test("are its own, and are deleted when it ends, fails or is released", async () => {
    const { terminal, put, run, directory } = await suspended();
    put(numbered(`${WAITING} | DATA 4,5`), "q");
    await terminal.type("basic q");
    await quit(terminal);
    expect(await run("RETURN")).toMatch(/RETURN without GOSUB/);
    expect(await terminal.run(`list ${directory}`)).toMatch(/^Segments = 4,/);
    expect(await terminal.type("start", "1")).toMatch(/\nS 4 {2}5 {2}1.25 \n/);
    expect(await terminal.type("start", "1")).toMatch(/\nS 1 {2}2 {2}2 \n/);
    await terminal.type("basic q");
    await quit(terminal);
    await terminal.run("release");
    expect(await terminal.run(`list ${directory}`)).toBe("There are no entries.");
  });

  test("are never ones that the user has planted, nor is the runtime", async () => {
    const { system, terminal, run } = await student("Lee");
    const directory = processDirectory(system, "Lee.Lab");
    const planted = ["basic_runtime_", "basic_object_1", "basic_storage_1"];
    for (const path of ["basic_runtime_", ...planted.map((name) => `${directory}>${name}`)])
      await terminal.run(`edm ${path}`, "native procedure process_overseer_", ".", "w", "q");
    expect(await run("A(1)=SQR(4) | PRINT A(1)")).toBe(" 2 ");
    expect(await terminal.run(`list ${directory}`)).toMatch(/^Segments = 3,/);
    expect(await terminal.run("create x")).toMatch(/not available/);
  });

  test("hold code that cannot be written or swapped while the run is suspended", async () => {
    const { terminal, directory } = await suspended();
    const object = `${directory}>basic_object_1`;
    expect(await terminal.run("edm", "text", ".", `w ${object}`, "qf")).toMatch(/No access/);
    expect(await terminal.run(`rename ${object} moved`)).toBe("");
    await terminal.run("edm", "text", ".", `w ${object}`, "qf");
    expect(await terminal.type("start", "1")).toMatch(/\nS 1 {2}2 {2}2 \n/);
    expect(await terminal.run(`list ${directory}`)).toMatch(/^Segments = 1,.*basic_object_1/s);
  });

  test("give their numbers to nothing else if they are deleted", async () => {
    const { terminal, directory } = await suspended();
    await terminal.run(`delete ${directory}>basic_object_1`);
    await terminal.run("edm", "text", ".", `w ${directory}>basic_object_1`, "qf");
    await terminal.run(`print ${directory}>basic_object_1`);
    expect(await terminal.type("start", "1")).toMatch(/missing_segment/);
    expect(await terminal.run("release")).toBe("");
    expect(await terminal.run(`list ${directory}`)).toMatch(/^Segments = 1,/);
  });

  test("hold data that, if overwritten, change only the answers", async () => {
    const { terminal, directory } = await suspended();
    await terminal.run("edm", "~".repeat(200), ".", `w ${directory}>basic_storage_1`, "qf");
    const output = await terminal.type("start", "1");
    expect(output).toMatch(/~~~.* 2 /s);
    expect(output).not.toMatch(/condition|level/);
  });

  test("are refused before the run begins if the quota has no room", async () => {
    const { terminal, put, run } = await student();
    put(numbered("DIM A(131071) | INPUT A(0)"), "big");
    for (const _ of [1, 2]) {
      await terminal.type("basic big");
      await quit(terminal);
    }
    expect(await terminal.run("basic big")).toMatch(/^basic: .*quota/i);
    expect(await run("PRINT 1")).toBe(" 1 ");
  });
});

test("a user in an outer ring, and an anonymous one, can run Basic", async () => {
  const system = await bootSite(starterSite());
  const guest = await system.connect();
  await guest.attempt("enter Ann Guest");
  for (const terminal of [await system.login("Gray"), guest])
    expect(await terminal.run("basic >samples>primes")).toMatch(/THERE ARE 168 PRIMES/);
});

test("the runtime refuses a program that is not Basic, even above a suspended one", async () => {
  const { terminal, put } = await student();
  put(numbered("INPUT A"), "q");
  await terminal.type("basic q");
  await quit(terminal);
  expect(await runProgram(terminal, "invoke basic_runtime_$fail")).toMatch(/Only a running Basic/);
});

test("an endless loop gets the governor's share for a 1-unit user, and all for a 2-unit user", async () => {
  const { system, terminal: lee, put } = await student("Lee");
  const { clock } = system;
  const smith = await system.login("Smith Lab");
  const shareOf = async (name, milliseconds) => {
    const { task } = sessionOf(system, name).process;
    const [time, used] = [clock.time, task.processorTime];
    await clock.until(() => clock.time >= time + milliseconds);
    return (task.processorTime - used) / (clock.time - time);
  };
  put("10 GOTO 10\n");
  system.put(">udd>Lab>Smith>p.basic", "10 GOTO 10\n");
  // A step is a whole slice of instructions, so it is taken to cost more than usual.
  clock.tick = 1;
  lee.send("basic p\r");
  await shareOf("Lee.Lab", 2000);
  expect(await shareOf("Lee.Lab", 18_000)).toBeCloseTo(1 / 45, 3);
  const asked = clock.time;
  expect(await quit(lee)).toMatch(/QUIT/);
  expect(clock.time - asked).toBeLessThan(50);
  clock.tick = 0.02;
  smith.send("basic p\r");
  expect(await shareOf("Smith.Lab", 6)).toBeGreaterThan(0.9);
  expect(await quit(smith)).toMatch(READY);
});

test("a 1-unit user's allowance is not renewed by logging in again", async () => {
  const { system, terminal, put } = await student("Lee");
  const { clock } = system;
  put("10 GOTO 10\n");
  clock.tick = 1;
  async function usedInASecond(lee) {
    const { task } = sessionOf(system, "Lee.Lab").process;
    const [time, used] = [clock.time, task.processorTime];
    lee.send("basic p\r");
    await clock.until(() => clock.time >= time + 1000);
    await lee.drop();
    return task.processorTime - used;
  }
  expect(await usedInASecond(terminal)).toBeGreaterThan(150);
  const again = await system.login("Lee Lab");
  await clock.until(() => /^r \d/m.test(again.screen));
  expect(await usedInASecond(again)).toBeLessThan(60);
});
