// The short tour is for a user who cannot take the full tour, either because they have the special
// listener or because the site lacks the starter site's projects.
//
// The short tour needs only one login. It includes only the steps whose commands and segments this
// user can use.

import type { Native } from "../../emu/scheduler/event-channel.js";
import { hcs } from "../../hierarchy/gates.js";
import { childPath, parentPath } from "../../hierarchy/names/pathname.js";
import { systemControl } from "../../sysctl/gates.js";
import { lineOf } from "../listener/command-line.js";
import type { Shell } from "../shell.js";
import { isVisible, mayAddTo, mayRead } from "../terminal/visible-names.js";
import { typedName } from "./availability.js";
import { SAMPLES } from "./sources.js";

export interface Lesson {
  readonly title: string;
  readonly prose: string;
  /** The lines that the user should type. */
  readonly typed: readonly string[];
}

/**
 * Returns the lessons that this user can follow. Each lesson runs one command, and may then type
 * requests to that command.
 */
export function* shortTour(shell: Shell): Native<Lesson[]> {
  const { project } = yield* shell.call(systemControl.own_status);
  const { working, home } = yield* shell.call(hcs.get_directories);
  const pdt = childPath(parentPath(home), `${project}.installed.pdt`);
  const primes = childPath(SAMPLES, "primes");
  const lessons: Lesson[] = [];
  function* add(title: string, prose: string, line: string, ...requests: string[]): Native<void> {
    const [command = ""] = line.split(" ");
    const name = yield* typedName(shell, command);
    if (name !== undefined)
      lessons.push({ title, prose, typed: [name + line.slice(command.length), ...requests] });
  }

  yield* add(
    "Look around",
    "A file is called a segment. List the segments in your directory:",
    "list",
  );
  if (yield* mayAddTo(shell, working)) {
    const prose = "A line with only a dot ends the text, w writes it and q quits the editor.";
    yield* add("Write a segment", prose, "edm tour_note", "Hello from the tour.", ".", "w", "q");
  }
  if (yield* isVisible(shell, pdt)) {
    const prose =
      "This table says who may log in on your project. Only ring 0, the most privileged ring, " +
      "may read it. You run in an outer ring, so the machine will refuse.";
    yield* add("Meet the rings", prose, `print ${lineOf([pdt])}`);
  }
  if (yield* mayRead(shell, `${primes}.basic`))
    yield* add("Run a program", "This sample is written in Basic.", `basic ${primes}`);
  const load =
    "The system's capacity is counted in load units, and each user takes some. When the system " +
    "is full, a standby user is logged out to make room for a primary user.";
  yield* add("See the load", load, "who -long");
  return lessons;
}
