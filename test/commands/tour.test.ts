// Help and the tour on a screen as short as a pane of the console.

import { expect, test } from "vitest";
import { starterSite } from "../harness/sites.js";
import { bootSite } from "../harness/test-system.js";

const PANE = { columns: 80, rows: 11 };

async function inPane(system, user?) {
  const terminal = await (user === undefined ? system.connect() : system.login(user));
  terminal.listener.resized(PANE);
  return terminal;
}

test("the tour can be followed to its end from what each step shows in one pane", async () => {
  const system = await bootSite(starterSite());
  const terminals = [await inPane(system, "Brown")];
  let terminal = terminals[0];
  let shown = await terminal.run("help tour");
  expect(shown).toMatch(/\^Z[\s\S]*\^R[\s\S]*\^T/);
  for (let turns = 0; !shown.includes("end of the tour"); turns++) {
    expect(turns).toBeLessThan(20);
    expect(shown.split("\n").length + 3, shown).toBeLessThanOrEqual(PANE.rows);
    if (/(second|third) terminal[\s\S]*\^T/.test(shown)) {
      terminal = await inPane(system);
      terminals.push(terminal);
    } else if (/\^G[\s\S]*Admin's/.test(shown)) terminal = terminals[1];
    const typed = shown.match(/(?<=^ +! ).*/gm);
    for (const line of typed.slice(0, -1)) {
      terminal.send(`${line}\r`);
      await system.clock.advance(50);
    }
    shown = await terminal.run(typed.at(-1));
  }
  expect(terminals[0].screen).toMatch(/ProgLing.pdt installed[\s\S]*Preempted/);
});

test("long help waits after each page of a short screen, and loses no line", async () => {
  const system = await bootSite(starterSite());
  const whole = await (await system.login("Jones")).run("help -all");
  const jones = await inPane(system, "Jones");
  const pages = [await jones.type("help -all")];
  while (/Enter for more.*$/.test(pages.at(-1))) pages.push(await jones.type(""));
  const bodies = pages.map((page) => page.split("\n").slice(1));
  expect(Math.max(...bodies.map((rows) => rows.length))).toBe(PANE.rows);
  expect(bodies.flatMap((rows) => rows.slice(0, -1)).slice(0, -2)).toEqual(whole.split("\n"));
});

test("the pager stops at q, runs a command typed at it, and never holds up a script", async () => {
  const smith = await inPane(await bootSite(starterSite()), "Smith");
  expect(await smith.run("help", "q")).not.toMatch(/Your session/);
  expect(await smith.run("help", "print_wdir")).toMatch(/>udd>ProgLing>Smith$/);
  expect(await smith.run("file_output f; help; revert_output")).toBe("");
  smith.listener.resized({ columns: 80, rows: 24 });
  expect(await smith.run("help -all")).toMatch(/Your session/);
});
