// The long route, taken at a test's terminal.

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

/** Puts a PMF with this body in the user's working directory, converts it and installs it. */
export const installPmf = (terminal, project, body, controls = "") =>
  convertAndInstall(terminal, `${project}.pmf`, pmf(project, body), controls);

export const installSmf = (terminal, text, controls = "") =>
  convertAndInstall(terminal, "site.smf", text, controls);
