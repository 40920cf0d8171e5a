// A user with some segments at home, for tests of the command language.

import { SMF, testSite } from "../../harness/sites.js";
import { bootSite } from "../../harness/test-system.js";

export const HOME = ">udd>ProgLing>Smith";

/** A name that begins with `>` is a pathname, and any other is in his home directory. */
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

/** Runs each line in turn at one terminal. It gives the table again, with what was really printed. */
export async function outcomes(terminal, table) {
  const found = [];
  for (const [line, wanted] of table) {
    const printed = await terminal.run(line);
    found.push([line, wanted instanceof RegExp && wanted.test(printed) ? wanted : printed]);
  }
  return found;
}
