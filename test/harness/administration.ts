// Changes a table by the long route, as an administrator would at a terminal: write a master file,
// convert it to a binary table, and install the table.

import { expect } from "vitest";
import { pmf } from "./sites.js";

async function convertAndInstall(terminal, name, text, controls) {
  const [stem, language] = name.split(".");
  terminal.system.put(`${await terminal.run("pwd")}>${name}`, text);
  expect(await terminal.run(`cv_${language} ${name}`)).toMatch(/\nCONVERSION SUCCESSFUL$/);
  const verdict = await terminal.run(
    `install ${stem}.${language === "pmf" ? "pdt" : "sat"} ${controls}`.trim(),
  );
  await terminal.system.clock.settle(200);
  return verdict;
}

/**
 * Writes a project master file (PMF) with this body in the user's working directory, converts it
 * and installs it. Returns what `install` printed.
 */
export const installPmf = (terminal, project, body, controls = "") =>
  convertAndInstall(terminal, `${project}.pmf`, pmf(project, body), controls);

/** Writes, converts and installs a system master file (SMF). Returns what `install` printed. */
export const installSmf = (terminal, text, controls = "") =>
  convertAndInstall(terminal, "site.smf", text, controls);
