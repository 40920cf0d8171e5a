// Tests the limits of the command language. Each limit is reached exactly, and then exceeded by
// one.

import { expect, test } from "vitest";
import { HOME, session } from "../commands/language/session.js";
import { numbered } from "./numbered.js";

const quiet = (text) => `&command_line off\n${text}\n`;

test("parentheses and brackets nest 16 deep together, and a deeper line does not run", async () => {
  const { smith } = await session();
  const nested = (lists) =>
    `string ${"[string ".repeat(8)}${"(".repeat(lists)}x${")".repeat(lists)}${"]".repeat(8)}`;
  expect(await smith.run(nested(8))).toBe("x");
  expect(await smith.run(`string ran; ${nested(9)}`)).toMatch(/^listener: .*at most 16 deep.*$/);
});

test("32 exec_coms run within one another, and the 33rd is refused", async () => {
  const { smith } = await session({
    "down.ec": quiet("&if [nless 1 &1] &then ec down [minus &1 1] &else string bottom"),
  });
  expect(await smith.run("ec down 33")).toMatch(/^exec_com: At most 32 exec_coms.*$/);
  expect(await smith.run("ec down 32")).toBe("bottom");
});

test.each([
  ["a line", 4096, (n) => "&print".padEnd(n - 3).concat("ran"), /at most 4,096 characters/],
  ["&if within &if", 64, (n) => `${"&if true &then ".repeat(n)}&print ran`, /at most 64 deep/],
])("in an exec_com, %s may reach %i; past that nothing runs", async (_, limit, make, refusal) => {
  const script = (n) => `&print first\n${make(n)}\n`;
  const { smith } = await session({ "at.ec": script(limit), "past.ec": script(limit + 1) });
  expect(await smith.run("ec at")).toBe("first\nran");
  const answer = await smith.run("ec past");
  expect(answer).toMatch(refusal);
  expect(answer).toMatch(/^exec_com: Line 2: .*$/);
});

test("the arguments put into a line may come to 1,048,576 characters, each counting one more", async () => {
  const { smith } = await session({ "put.ec": `&print ${"&1".repeat(511)}&2\n` });
  const put = (last) => smith.run(`ec put ${"x".repeat(2048)} ${"y".repeat(last)}`);
  const last = 1_048_576 - 511 * (2048 + 1) - 1;
  expect((await put(last)).length).toBe(511 * 2048 + last);
  expect(await put(last + 1)).toMatch(/^exec_com: .*at most 1,048,576 characters.*$/);
});

test("a command may expand to 1,048,576 characters, each piece counting one more", async () => {
  const command = `equal ${"&1".repeat(511)} &2${"z".repeat(1000)}`;
  const { smith } = await session({ "put.ec": quiet(command) });
  const compare = (last) => smith.run(`ec put ${"x".repeat(2048)} ${"y".repeat(last)}`);
  const last = 1_048_576 - "equal".length - 511 * 2048 - 1000 - 3;
  expect(await compare(last)).toBe("false");
  expect(await compare(last + 1)).toMatch(/^exec_com: .*at most 1,048,576 characters.*$/);
});

test("a number has 30 digits on each side of its point, given or worked out", async () => {
  const { smith } = await session();
  const nines = "9".repeat(30);
  expect(await smith.run(`plus ${nines} .${nines}`)).toBe(`${nines}.${nines}`);
  for (const words of [`${nines}9`, `.${nines}9`, `${nines}.${nines} .${"1".padStart(30, "0")}`])
    expect(await smith.run(`plus ${words}`)).toMatch(/at most 30 digits/);
});

test("there are 22 search rules, which are kept when one more is refused", async () => {
  const { smith } = await session();
  const names = numbered("d", 19).join(" ");
  expect(await smith.run(`create_dir ${names} extra; add_search_rules ${names}`)).toBe("");
  const rules = await smith.run("print_search_rules");
  expect(rules.split("\n")).toHaveLength(22);
  expect(await smith.run("add_search_rules extra")).toMatch(/at most 22 search rules/);
  expect(await smith.run("print_search_rules")).toBe(rules);
});

test("16 file_outputs wait, and the last still takes the output when one more is refused", async () => {
  const { system, smith } = await session();
  expect(await smith.run(`file_output (${numbered("f", 16).join(" ")})`)).toBe("");
  expect(await smith.run("file_output extra; string kept")).toMatch(/At most 16 file_outputs/);
  expect(await smith.run("revert_output -all; exists entry extra")).toBe("false");
  expect(system.get(`${HOME}>f16`)).toBe("kept\n");
});

test("file_output fills a segment to its last character, and the next goes to the terminal", async () => {
  const old = "x".repeat(1_048_576 - 5);
  const { system, smith } = await session({ fits: old, over: `${old}x` });
  expect(await smith.run("file_output fits; string last; revert_output")).toBe("");
  expect(system.get(`${HOME}>fits`).slice(old.length)).toBe("last\n");
  expect(await smith.run("file_output over; string last")).toMatch(/^last\n.*at most 1,048,576/);
  expect(system.get(`${HOME}>over`).slice(old.length)).toBe("x");
});
