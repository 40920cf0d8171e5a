// Tests flow control, telnet's signals and invalid bytes, as a user of the whole system sees them.

import { expect, test } from "vitest";
import { bootSite } from "../harness/test-system.js";

async function loggedIn() {
  const system = await bootSite();
  const user = await system.login("Smith ProgLing");
  const send = async (text) => {
    user.listener.received(Buffer.from(text, "latin1"));
    await system.clock.settle();
    return user.news();
  };
  return { system, user, send };
}

test("output waits from ^S until ^Q, and holds up nobody else", async () => {
  const { system, send } = await loggedIn();
  expect(await send("\x13string a\r")).toBe("");
  expect(await (await system.login("Jones ProgLing")).run("string b")).toBe("b");
  expect(await send("\x11")).toMatch(/^string a\na\nr /);
});

test("QUIT starts stopped output", async () => {
  const { user, send } = await loggedIn();
  user.send("help -all\r");
  expect(await send("\x13")).toBe("help -all\n");
  expect(await send("\x03")).toMatch(/QUIT/);
  expect(await user.run("string a")).toBe("a");
});

test.each([
  ["a hangup", ({ user }) => user.drop(), /^$/],
  ["an automatic logout", ({ system }) => system.operator("bump Smith"), /logged out/],
  ["a shutdown", ({ system }) => system.shutdown(), /logged out/],
])("%s completes while output is stopped", async (_, end, lastWords) => {
  const session = await loggedIn();
  const { system, user, send } = session;
  user.send("help -all\r");
  expect(await send("\x13")).toBe("help -all\n");
  await end(session);
  await system.clock.until(() => user.hungUp && system.log.some((line) => /logout/.test(line)));
  expect(user.news()).toMatch(lastWords);
});

test("Are You There is answered each time, and the half-typed line is kept", async () => {
  const { user, send } = await loggedIn();
  await send("string a");
  user.listener.askedIfThere(2);
  expect(await send("\x13")).toBe("\n[Yes]\n[Yes]\nstring a");
  user.listener.askedIfThere(1);
  expect(await send("\r")).toMatch(/^\n\[Yes.*\^Q.*\nstring a$/);
  expect(await send("\x11")).toMatch(/^\na\n/);
});

test("Abort Output discards a command's output, but not its work or the ready message", async () => {
  const { user } = await loggedIn();
  user.listener.outputAborted();
  expect(await user.run("string a")).toBe("a");
  user.stalled = true;
  await user.type("help -all; create made; string b");
  user.listener.outputAborted();
  user.stalled = false;
  user.listener.drained();
  expect(await user.expect(/^r \d/m)).toMatch(/^\n?r \d.*\n\n$/);
  expect(await user.run("list")).toContain("made");
});

test("the byte of telnet's data mark is never dropped in silence", async () => {
  const { user, send } = await loggedIn();
  user.listener.receivedDoubtful(0xf2);
  expect(await send("string a\r")).toMatch(/^Ignored the byte F2.*\nstring a\na\n/);
  await send("string per");
  user.listener.receivedDoubtful(0xf2);
  expect(await send("\r")).toContain("not UTF-8");
});

test("a Latin-1 line is neither run nor stored, and the user is told", async () => {
  const { user, send } = await loggedIn();
  expect(await send("create caf\xe9\r")).toMatch(/not UTF-8.*\nr \d/);
  expect(await send("edm notes\rone\rcaf\xe9\rtwo\r.\rw\rq\r")).toContain("not UTF-8");
  expect(await user.run("print notes")).toMatch(/one\ntwo/);
  expect(await user.run("list")).not.toContain("caf");
});
