// A session and its process can exist with no terminal, and can be given another.

import { describe, expect, test } from "vitest";
import { SystemObserver } from "../../cli/console/console-observer.js";
import { EventChannel } from "../../emu/scheduler/event-channel.js";
import { INTERACTIVE_TAG } from "../../rings/user.js";
import { projectAdmin, systemControl } from "../../sysctl/gates.js";
import { decideLogin } from "../../sysctl/login/decision.js";
import { tty } from "../../terminals/gates.js";
import { NOTICE_LIMIT, Terminal } from "../../terminals/terminal.js";
import { entries, SMF, testSite } from "../harness/sites.js";
import { bootSite, TestTerminal } from "../harness/test-system.js";

/** Returns a terminal that the answering service knows nothing about. */
function spareTerminal(system, name = "spare") {
  const answer = (connection) => new Terminal(connection);
  return new TestTerminal({ clock: system.clock, system: { answer } }, name);
}

/** Logs a user in, and returns functions that take their terminal away and give them another. */
async function scene(user = "Smith Lab", site = testSite()) {
  const system = await bootSite(site);
  const { sessions } = system.system.control;
  const old = await system.login(user);
  const [session] = sessions.all;
  const detach = async () => {
    sessions.detach(session);
    await system.clock.settle();
    old.news();
  };
  const attach = async () => {
    const terminal = spareTerminal(system);
    sessions.attach(session, terminal.listener);
    await system.clock.settle();
    return terminal;
  };
  /** Runs `work` as a command, which begins only after the terminal has been taken away. */
  const runDetached = async (work) => {
    const channel = new EventChannel();
    system.addCommand("work", function* (context) {
      while (session.terminal !== undefined) yield channel;
      yield* work(context);
    });
    await old.type("work");
    await detach();
    channel.notify();
    await system.clock.settle();
  };
  return { system, sessions, session, old, detach, attach, runDetached };
}

describe("a process with no terminal", () => {
  test("can be created, and prints its first ready message on the terminal that it gets", async () => {
    const system = await bootSite();
    const { context, sessions } = system.system.control;
    const user = { person: "Smith", project: "Lab", tag: INTERACTIVE_TAG };
    const session = system.inRingZero(() => {
      const { identity, terms } = decideLogin(context, sessions, user, {});
      return sessions.enter(sessions.processes.create(user, terms), identity, terms, false);
    });
    await system.clock.settle();
    expect(session.process.task.state).toBe("blocked");
    const terminal = spareTerminal(system);
    sessions.attach(session, terminal.listener);
    await terminal.expect(/^Type "help".*\nr \d\d:\d\d/m);
    expect(await terminal.run("pwd")).toBe(">udd>Lab>Smith");
  });

  test("continues a read on its next terminal, and ignores the old one", async () => {
    const { old, detach, attach } = await scene();
    await old.type("edm notes", "first");
    old.send("half typed");
    await detach();
    await old.type("stolen", "\x03");
    const next = await attach();
    await old.drop();
    await next.type("second", ".", "w", "q");
    expect(await next.run("print notes")).toMatch(/^first\nsecond$/m);
    expect(old.screen).not.toMatch(/stolen|QUIT|second/);
  });

  test.each([
    ["write", ["hello\n"]],
    ["fresh_line", []],
    ["get_line_length", []],
    ["set_erase_kill", [true]],
  ])("waits in tty_$%s until it has one", async (gate, values) => {
    const { session, old, attach, runDetached } = await scene();
    const steps = [];
    await runDetached(function* (context) {
      steps.push("called");
      yield* context.call(tty[gate], ...values);
      steps.push("returned");
    });
    expect([steps, session.process.task.state]).toEqual([["called"], "blocked"]);
    const next = await attach();
    expect(steps).toEqual(["called", "returned"]);
    expect(next.screen.startsWith("hello\n")).toBe(gate === "write");
    expect(next.listener.modes.erkl).toBe(gate === "set_erase_kill");
    expect(old.news()).toBe("");
  });

  test("repeats a write that was stalled, and sends none of it to the old terminal", async () => {
    const { system, old, detach, attach } = await scene();
    const text = `${"x".repeat(70)}\n`.repeat(100);
    system.addCommand("long", function* (context) {
      old.stalled = true;
      yield* context.call(tty.write, text);
    });
    await old.type("long");
    expect(old.screen).not.toContain(text);
    await detach();
    old.stalled = false;
    old.listener.drained();
    const next = await attach();
    expect(next.screen).toContain(text);
    expect(old.news()).toBe("");
  });

  test("resumes on the new terminal a read that QUIT suspended on the old", async () => {
    const { old, attach } = await scene();
    await old.type("edm notes", "first", "\x03");
    const next = await attach();
    await next.type("start", "second", ".", "w", "q");
    expect(await next.run("print notes")).toMatch(/^first\nsecond$/m);
    expect(await next.type("\x03")).toMatch(/QUIT/);
  });

  test("can hash a password, and has a screen of unknown size", async () => {
    const { runDetached } = await scene("Green Lab");
    const results = [];
    await runDetached(function* (context) {
      results.push(
        (yield* context.call(projectAdmin.hash_password, "Lab", "secret")).some(Boolean),
      );
      results.push(yield* context.call(systemControl.own_screen));
    });
    expect(results).toEqual([true, { rows: 0, columns: 0 }]);
  });

  test("can be replaced by new_proc", async () => {
    const { session, attach, runDetached } = await scene();
    const first = session.process;
    await runDetached((context) => context.call(systemControl.new_process));
    expect(session.process).not.toBe(first);
    expect(await (await attach()).run("pwd")).toBe(">udd>Lab>Smith");
  });

  test("can log out, and leaves the old terminal alone", async () => {
    const { system, sessions, old, runDetached } = await scene();
    await runDetached((context) => context.call(systemControl.logout, true, false));
    expect(sessions.all).toEqual([]);
    expect(system.log.at(-1)).toMatch(/logout: Smith\.Lab on none1 \(logout\)/);
    expect([old.news(), old.hungUp]).toEqual(["", false]);
  });
});

describe("a session with no terminal", () => {
  test("is shown by who and by the console, and still counts as a login", async () => {
    const { system, detach } = await scene();
    await detach();
    const green = await system.login("Green Lab");
    expect(await green.run("who -long")).toMatch(/^Smith\.Lab +none1 /m);
    expect(await system.operator("who")).toMatch(/users = 2 [\s\S]*^Smith\.Lab +none1 /m);
    const observer = new SystemObserver(system.system.control, []);
    expect(observer.view().users.map(({ terminalName }) => terminalName)).toEqual([
      "none1",
      green.name,
    ]);
    expect(observer.segments("none1").length).toBeGreaterThan(0);
    expect((await system.tryLogin("Smith Lab")).answer).toMatch(/already logged in, on none1/);
  });

  test("keeps notices and messages, in order, for its next terminal", async () => {
    const { system, old, detach, attach } = await scene();
    await old.run("accept_messages");
    await detach();
    await system.operator("warn Smith.Lab lunch");
    expect(await (await system.login("Green Lab")).run("sm Smith.Lab hello")).toMatch(/waits/);
    await system.operator("bump none1 60");
    expect((await attach()).screen).toMatch(
      /^From the operator: lunch\.\nFrom Green\.Lab .*hello\nYou will be logged out in 60 /,
    );
    expect(old.news()).toBe("");
  });

  test("refuses a message that it has no room for, and keeps only the newest notices", async () => {
    const { system, session, old, detach, attach } = await scene();
    await old.run("accept_messages");
    await detach();
    for (let count = 0; count <= NOTICE_LIMIT; count++) session.announce(`notice ${count}`);
    const green = await system.login("Green Lab");
    expect(await green.run("sm Smith.Lab hello")).toMatch(/already has 50 messages waiting/);
    const shown = (await attach()).screen.match(/^notice \d+/gm);
    expect([shown.length, shown.at(-1)]).toEqual([NOTICE_LIMIT, `notice ${NOTICE_LIMIT}`]);
  });

  test("is preempted like any other", async () => {
    const site = testSite({
      smf: SMF.replace("Maxusers: 20; Maxprim: 3", "Maxusers: 2; Maxprim: 1"),
      ProgLing: `Attributes: primary_line;\n${entries("Jones")}`,
    });
    const { system, sessions, session, detach } = await scene("Smith Lab", site);
    await detach();
    await system.login("Green Lab");
    await system.login("Jones ProgLing");
    expect(session.underNotice).toBe(true);
    await system.clock.advance(60_000);
    expect(sessions.all.map(({ name }) => name)).toEqual(["Green.Lab", "Jones.ProgLing"]);
    expect(() => sessions.attach(session, spareTerminal(system).listener)).toThrow(/has ended/);
  });

  test("is logged out by a shutdown", async () => {
    const { system, detach } = await scene();
    await detach();
    expect(await system.operator("shutdown 60")).toMatch(/shutting down in 60 seconds/);
    await system.shutdown();
    expect(system.log.join("\n")).toMatch(/logout: Smith\.Lab on none1 \(The system is shutting/);
  });

  test("cannot be given a terminal that has hung up, and ends when its new one does", async () => {
    const { system, sessions, session, detach, attach } = await scene();
    await detach();
    const dead = spareTerminal(system);
    await dead.drop();
    expect(() => sessions.attach(session, dead.listener)).toThrow(/has hung up/);
    await (await attach()).drop();
    expect(system.log.at(-1)).toMatch(/logout: Smith\.Lab on spare \(hangup\)/);
  });
});
