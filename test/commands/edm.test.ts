// Tests the editor edm: its requests, and that it never loses text without asking.

import { expect, test } from "vitest";
import { SMF, testSite } from "../harness/sites.js";
import { bootSite } from "../harness/test-system.js";

const PATH = ">udd>Lab>Smith>t";

async function editing(text = "one\ntwo\nthree two\nfour\n", smf = SMF) {
  const system = await bootSite(testSite({ smf, files: { [PATH]: text } }));
  const smith = await system.login("Smith Lab");
  expect(await smith.type("edm t")).toMatch(/Edit\.\n$/);
  const say = async (line) => (await smith.type(line)).replace(`${line}\n`, "").trimEnd();
  return { system, smith, say };
}

test("a new segment starts in input mode, and is on the disk once it is written", async () => {
  const system = await bootSite();
  const smith = await system.login("Smith Lab");
  expect(await smith.type("edm t", "first", "", "  q", "..", ".", "w")).toMatch(
    /Segment not found\.\nInput\.\n[\s\S]*Edit\./,
  );
  expect((await system.afterPowerCut()).get(PATH)).toBe("first\n\n  q\n..\n");
});

test("the pointer moves, searches and prints", async () => {
  const { say } = await editing();
  for (const [request, answer] of [
    ["p", "No line."],
    ["n", "one"],
    ["n2", "three two"],
    ["=", "3"],
    ["-", "two"],
    ["l two", "three two"],
    ["l", "two"],
    ["f t", "three two"],
    ["f two two", "Search failed."],
    ["p 5", "three two\nfour\nEOF"],
    ["- 2", "three two"],
    ["- 9", "No line."],
    ["p 2", "one\ntwo"],
    ["b", "four"],
    ["n", "EOF"],
    ["k", ""],
    ["f one", ""],
    ["p", "one"],
    ["n x", "edm: A count of lines is a number from 1 up. x"],
    ["E list", "edm: There is no request E. Type ? for the list, or . to type text."],
  ]) {
    expect(await say(request), request).toBe(answer);
  }
});

test.each([
  [["t", "i zero", "b", "i  five"], "zero\none\ntwo\nthree two\nfour\n five\n"],
  [["n 2", "d 2", "i between"], "one\nbetween\nfour\n"],
  [["n", "r uno", "n", "r"], "uno\n\nthree two\nfour\n"],
  [["c 9 /two/$&2/"], "one\n$&2\nthree $&2\nfour\n"],
  [["l three", "s,e,/,", "c //> /"], "one\ntwo\n> thr// two\nfour\n"],
  [["l two", ".", "d", "w", "."], "one\ntwo\nd\nw\nthree two\nfour\n"],
  [["n", "c /x/y/", "c /a", "d 99"], ""],
])("%j changes the text, but the segment only at w", async (requests, text) => {
  const { system, smith } = await editing();
  const before = system.get(PATH);
  await smith.type(...requests);
  expect(system.get(PATH)).toBe(before);
  expect(await smith.type("w", "q")).toMatch(/^r /m);
  expect(system.get(PATH)).toBe(text);
});

test("q asks before it loses changes, and qf does not", async () => {
  const { say } = await editing();
  await say("d");
  expect(await say("q")).toMatch(/not written/);
  expect(await say("no")).toBe("");
  expect(await say("qf")).toMatch(/^r /);
});

test("a write that is refused leaves the segment whole, and the text still in the editor", async () => {
  const { system, smith, say } = await editing(
    "old\n",
    SMF.replace("projectid: Lab;", "$& quota: 1;"),
  );
  await smith.type(".", "x".repeat(4000), "y".repeat(4000), "z".repeat(4097), ".");
  expect(smith.screen).toMatch(/longer than 4,096 bytes/);
  expect(await say("w")).toMatch(/quota overflow/);
  expect(system.get(PATH)).toBe("old\n");
  await smith.type("t", "d", "w");
  expect(system.get(PATH)).toBe(`${"y".repeat(4000)}\nold\n`);
});

test("a write asks before it undoes someone else's", async () => {
  const { system, say } = await editing();
  system.put(PATH, "theirs\n");
  expect(await say("w")).toMatch(/has been changed since/);
  await say("no");
  expect(system.get(PATH)).toBe("theirs\n");
});

test("the text cannot outgrow a segment, and words that are not text are not edited", async () => {
  const { system, smith, say } = await editing(`${"x".repeat(2 ** 20 - 3)}\n`);
  expect(await say("i ab")).toMatch(/at most 1,048,576 characters/);
  expect(await say(`c /x/${"y".repeat(4000)}/`)).toMatch(/at most 1,048,576 characters/);
  expect(await say("i a")).toBe("");
  await say("qf");
  system.putWords(PATH, Float64Array.of(2 ** 35));
  expect(await smith.run("edm t")).toMatch(/not text/);
});
