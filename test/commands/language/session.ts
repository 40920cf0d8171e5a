// Helpers for the tests of the command language, which run as Smith on a small site.

import { SMF, testSite } from "../../harness/sites.js";
import { bootSite } from "../../harness/test-system.js";

export const HOME = ">udd>ProgLing>Smith";

/**
 * Boots a site that holds `files`, and logs Smith in. A name that begins with `>` is a pathname. Any
 * other name is placed in Smith's home directory.
 */
export async function session(files = {}, smf = SMF) {
  const placed = Object.entries(files).map(([name, text]) => [
    name.startsWith(">") ? name : `${HOME}>${name}`,
    text,
  ]);
  const system = await bootSite(testSite({ smf, files: Object.fromEntries(placed) }));
  return { system, smith: await system.login("Smith ProgLing") };
}

export function quit(terminal) {
  terminal.send("\x03");
  return terminal.expect(/^r .* level \d+\n\n/m);
}

/**
 * Runs each command line of a table of [line, expected output]. Returns the same table with the real
 * output in it. An expected pattern that matches is kept, so that the two tables compare as equal.
 */
export async function outcomes(terminal, table) {
  const found = [];
  for (const [line, wanted] of table) {
    const printed = await terminal.run(line);
    found.push([line, wanted instanceof RegExp && wanted.test(printed) ? wanted : printed]);
  }
  return found;
}
