// Replays every transcript in the manual, each page on a starter site of its own.
//
// A block is fenced as `transcript`, followed by the names of terminals, of which the last is typed
// at. A terminal that is named for a person, as `Brown` or `Brown2`, starts logged in as that person. A line
// that begins with `! ` is typed, and `! ^C` is QUIT. The lines after it are what must be printed,
// apart from echo, ready messages and blank lines. In them `...` stands for anything.

import { readdirSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { starterSite } from "./harness/sites.js";
import { bootSite } from "./harness/test-system.js";

const BLOCK = /^```transcript(.*)\n([\s\S]*?)^```/gm;
/** Enough for any example's work, and an end for those that loop on purpose. */
const TURNS = 3000;

const pages = [
  "README.md",
  ...readdirSync("docs")
    .filter((name) => name.endsWith(".md"))
    .map((name) => `docs/${name}`),
];
const blocksOf = (page) => [...readFileSync(page, "utf8").matchAll(BLOCK)];

const significant = (text) =>
  text
    .split("\n")
    .map((line) => line.trimEnd())
    .filter((line) => line !== "" && !/^r \d\d:\d\d /.test(line));

function patternOf(expected) {
  const literal = (text) => text.replace(/[.*+?^${}()|[\]\\]/g, "\\$&");
  const linePattern = (line) =>
    line.trim() === "..." ? "(?:.*\\n)*" : `${line.split("...").map(literal).join(".*")}\\n`;
  return new RegExp(`^${significant(expected).map(linePattern).join("")}$`);
}

test.each(pages.filter((page) => blocksOf(page).length > 0))(
  "%s happens as it is written",
  async (page) => {
    const system = await bootSite(starterSite());
    const terminals = new Map();
    for (const [, heading, body] of blocksOf(page)) {
      const names = heading.trim().split(" ");
      for (const name of names.filter((one) => !terminals.has(one))) {
        terminals.set(
          name,
          await (/^[A-Z]/.test(name) ? system.login(name.replace(/\d+$/, "")) : system.connect()),
        );
      }
      const terminal = terminals.get(names.at(-1));
      const check = (typed, printed, expected) =>
        expect(
          significant(printed)
            .map((line) => `${line}\n`)
            .join(""),
          `after "${typed}"`,
        ).toMatch(patternOf(expected));

      const [waiting, ...exchanges] = body.split(/^!(?: |$)/m);
      check("waiting", terminal.news(), waiting || "...");
      for (const exchange of exchanges) {
        const [typed, ...expected] = exchange.split("\n");
        terminal.send(typed === "^C" ? "\x03" : `${typed}\r`);
        await system.clock.settle(TURNS);
        const printed = terminal.news();
        check(
          typed,
          printed.startsWith(`${typed}\n`) ? printed.slice(typed.length) : printed,
          expected.join("\n"),
        );
      }
    }
  },
);
