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

// To generate these two pages again:  npx vitest run help.test --update
test("the command reference is generated from the declarations", async () => {
  const sections = Object.entries(FAMILIES).map(([heading, commands]) =>
    [
      `## ${heading}`,
      ...commands.map((command) => fenced("", commandHelp(command).join("\n"))),
    ].join("\n\n"),
  );
  const introduction = [
    "This page shows what `help NAME` prints for each command. Each section begins with the command's",
    "long name and any other names, and you can type any of them. In a usage line:",
    "",
    "- A word in capitals, such as `PATH`, stands for something that you supply.",
    "- Braces mark what you may leave out, and `...` means that you may give more than one.",
    "- `(A|B)` means either `A` or `B`.",
    "- A word that begins with a hyphen, such as `-long`, is a _control argument_ (an option).",
    "",
    "A _star name_ is a pattern such as `*.pmf`, which can match several names. An _active function_ is a",
    "command that has a value. Write it in brackets to put the value into a command line: `list [home_dir]`.",
  ].join("\n");
  await expect(`${["# Commands", introduction, ...sections].join("\n\n")}\n`).toMatchFileSnapshot(
    "../../docs/commands.md",
  );
});

test("the manual's tour has the same text as help tour", async () => {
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
