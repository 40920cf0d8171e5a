import { expect, test } from "vitest";
import { commandHelp } from "../../commands/help/text.js";
import { TOUR, TOUR_INTRODUCTION } from "../../commands/help/tour.js";
import { FAMILIES } from "../../commands/index.js";
import { starterSite } from "../harness/sites.js";
import { bootSite } from "../harness/test-system.js";

const COMMANDS = Object.values(FAMILIES).flat();
const smithAt = async () => (await bootSite()).login("Smith ProgLing");
const fenced = (heading, text) => `\`\`\`${heading}\n${text}\n\`\`\``;

test("help lists every command, and explains each within 80 columns", async () => {
  const smith = await smithAt();
  const [brief, all] = [await smith.run("help"), await smith.run("help -all")];
  const pages = [brief, all, await smith.run("help tour")];
  for (const { names } of COMMANDS) {
    expect(brief.split(/\s+/)).toContain(names[0]);
    expect(all).toMatch(new RegExp(`^  ${names[0]}\\b`, "m"));
    pages.push(await smith.run(`help ${names.at(-1)}`));
    expect(pages.at(-1)).toMatch(`Usage: ${names[0]}`);
  }
  expect(pages.flatMap((page) => page.split("\n")).filter((line) => line.length > 80)).toEqual([]);
  expect(pages[2]).toMatch(/ring brackets[\s\S]*install ProgLing\.pdt[\s\S]*Preempted/);
});

test.each([
  ["prnit x", "prnit: Command not found. Did you mean print?"],
  ["LIST", "LIST: Command not found. Did you mean list?"],
  ["cat x", "cat: Command not found. In Multics, use print."],
  ["rm x", /use delete\./],
  ["mkdir x", /use create_dir\./],
  ["exit", /use logout\./],
  ["man list", /use help\./],
  ["help cat", /no help on cat\. In Multics, use print\./],
  ["frobnicate", /Type help for a list\.$/],
  ["./hello", /goes up: hello$/],
  ["print /udd/ProgLing/x", /^print: Entry not found\. \S+\nIn Multics, .*: >udd>ProgLing>x$/],
  ["cwd ../../Lab", /goes up: <<Lab$/],
  [
    "cd >udd",
    /^create_dir: cd creates a directory, and this one exists\. To go there, use change_wdir >udd\./,
  ],
  ["cd /udd", /^create_dir: A new name cannot hold \/\. \S+\nIn Multics, .*: >udd$/],
  ["cd ..", /use change_wdir <\./],
])("%s gets advice", async (line, advice) => {
  const smith = await smithAt();
  expect(await smith.run(line)).toMatch(advice);
  expect(await smith.run("list")).toBe("There are no entries.");
});

// To write these pages afresh:  npx vitest run help.test --update
test("the command reference is drawn from the declarations", async () => {
  const sections = Object.entries(FAMILIES).map(([heading, commands]) =>
    [
      `## ${heading}`,
      ...commands.map((command) => fenced("", commandHelp(command).join("\n"))),
    ].join("\n\n"),
  );
  const introduction =
    "This is what `help` prints, from the declarations that parse the arguments. Braces mark what may be left out.";
  await expect(`${["# Commands", introduction, ...sections].join("\n\n")}\n`).toMatchFileSnapshot(
    "../../docs/commands.md",
  );
});

test("the manual's tour is that of help tour", async () => {
  const steps = TOUR.flatMap(({ prose, terminal, transcript }) => [
    prose.replace(/^(\d\. [^.]*)\. /, "## $1\n\n").replace(/[<>]\w*/g, "`$&`"),
    ...(transcript === "" ? [] : [fenced(`transcript ${terminal}`, transcript)]),
  ]);
  await expect(`${["# The tour", TOUR_INTRODUCTION, ...steps].join("\n\n")}\n`).toMatchFileSnapshot(
    "../../docs/tour.md",
  );
});

test("a user in ring 5 of the starter site sees the message of the day and the samples", async () => {
  const gray = await (await bootSite(starterSite())).login("Gray");
  expect(gray.screen).toMatch(/help tour/);
  expect(await gray.run("alm >samples>hello; hello")).toMatch(/Hello from the GE-645/);
});
