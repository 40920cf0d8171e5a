// Tests the limits of what one user can store or send. Each limit is reached exactly, and then
// exceeded by one.

import { expect, test } from "vitest";
import { testSite } from "../harness/sites.js";
import { bootSite } from "../harness/test-system.js";
import { numbered } from "./numbered.js";

const HOME = ">udd>Lab>Smith";
const MIB = 2 ** 20;

async function smithWith(files = {}) {
  const system = await bootSite(testSite({ files }));
  return { system, smith: await system.login("Smith Lab") };
}

test("an entry takes 64 names, and keeps them when one more is refused", async () => {
  const { smith } = await smithWith();
  expect(await smith.run(`create s; add_name s ${numbered("n", 63).join(" ")}`)).toBe("");
  const status = await smith.run("status s");
  expect(await smith.run("add_name s extra")).toMatch(/at most 64 names/);
  expect(await smith.run("status s")).toBe(status);
});

test("an ACL takes 256 entries, and keeps them when one more is refused", async () => {
  const { smith } = await smithWith();
  expect(await smith.run(`create s; set_acl s r (${numbered("P", 255).join(" ")})`)).toBe("");
  const acl = await smith.run("list_acl s");
  expect(acl.match(/\.\*$/gm)).toHaveLength(256);
  expect(await smith.run("set_acl s r Extra")).toMatch(/at most 256 entries/);
  expect(await smith.run("list_acl s")).toBe(acl);
});

test("the editor writes 1 MiB of text, and leaves that whole when it is given more", async () => {
  const text = `${"x".repeat(1023)}\n`.repeat(1023);
  const { system, smith } = await smithWith({ [`${HOME}>big`]: text });
  await smith.run("edm big", "b", `i ${"y".repeat(1023)}`, "w", "q");
  const full = system.get(`${HOME}>big`);
  expect(full).toHaveLength(MIB);
  expect(await smith.type("edm big", "n", "c /x/xx/", "w")).toMatch(/256K words|1 MiB|1,048,576/);
  expect(system.get(`${HOME}>big`)).toBe(full);
});

test("a message of 1,000 bytes arrives whole, and a longer one not at all", async () => {
  const { system, smith } = await smithWith();
  const green = await system.login("Green Lab");
  await green.run("accept_messages");
  const text = "é".repeat(500);
  expect(await smith.run(`sm Green.Lab ${text}`)).toBe("");
  expect(await smith.run(`sm Green.Lab ${text}x`)).toMatch(/1,?000/);
  expect(green.news()).toBe(`From Smith.Lab 14:05: ${text}\n`);
});

test("a password of 128 bytes is set, and counts to its last byte", async () => {
  const { system } = await smithWith();
  const password = "é".repeat(64);
  const terminal = await system.connect();
  await terminal.type("login Green Lab -change_password", "green", password, password, "logout");
  for (const wrong of [`${password}x`, `${password.slice(1)}è`])
    expect((await system.tryLogin("Green Lab", wrong)).answer).toMatch(/Login incorrect/);
  await system.login("Green Lab", password);
});
