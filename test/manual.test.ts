// Checks that what the manual points to exists: files, functions, pages and headings.

import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";

const read = (path) => readFileSync(path, "utf8");
const DOCS = readdirSync("docs")
  .filter((name) => name.endsWith(".md"))
  .map((name) => `docs/${name}`);
const PAGES = ["README.md", "CONTRIBUTING.md", ...DOCS];

/** Whether a source text declares a function, a method or a constant, rather than only using it. */
function declares(source, name) {
  const topLevel = `^(export )?(async )?(function\\*?|const) ${name}\\b`;
  const member = `^ {2,4}((private|static|async) )*\\*?${name}(<.*>)?\\((.*\\{|)$`;
  return new RegExp(`${topLevel}|${member}`, "m").test(source);
}

test("a use of a function is not taken for its declaration", () => {
  expect(declares("  *attempt(\n", "attempt")).toBe(true);
  expect(declares("    attempt(words);\n  yield* this.attempt(\n", "attempt")).toBe(false);
});

test("each step of the two walks names functions that its file declares", () => {
  const steps = [...read("docs/architecture.md").matchAll(/^\| (\d+) +\| `(\S+)` +\| (.*?) \|/gm)];
  expect(steps.filter(([, number]) => number === "1")).toHaveLength(2);
  for (const [, , file, functions] of steps)
    for (const name of functions.match(/\w+/g))
      expect.soft(declares(read(file), name), `${name} in ${file}`).toBe(true);
});

test("every source file and folder that a page names exists", () => {
  const folders =
    "base|emu|rings|hierarchy|terminals|sysctl|commands|images|cli|bench|scripts|test|docs";
  const path = new RegExp(`\`((?:${folders})/[\\w./-]*)\``, "g");
  for (const page of PAGES) {
    // CONTRIBUTING.md has its reader create the files of a command called greet.
    const named = [...read(page).matchAll(path)].filter(([, file]) => !file.includes("/greet."));
    for (const [, file] of named) expect.soft(existsSync(file), `${file} in ${page}`).toBe(true);
  }
});

test("every link leads to a page and a heading that exist, and the README lists every page", () => {
  const anchorsOf = (page) =>
    [...read(page).matchAll(/^#+ (.*)/gm)].map(([, heading]) =>
      heading
        .toLowerCase()
        .replace(/[^\w -]/g, "")
        .replaceAll(" ", "-"),
    );
  for (const page of PAGES) {
    for (const [link, file, anchor] of read(page).matchAll(
      /\]\(([\w./-]+\.(?:md|svg))?(?:#([\w-]+))?\)/g,
    )) {
      const target = file === undefined ? page : join(dirname(page), file);
      expect.soft(existsSync(target), `${link} in ${page}`).toBe(true);
      if (anchor !== undefined)
        expect.soft(anchorsOf(target), `${link} in ${page}`).toContain(anchor);
    }
  }
  for (const page of DOCS) expect.soft(read("README.md")).toContain(`(${page})`);
});
