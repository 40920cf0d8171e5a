// The tour for a user who cannot take the full one: a limited listener, or a site of its own.
//
// It stays in one login, and has only the steps whose commands and files this user can use.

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
  /** The lines to type. */
  readonly typed: readonly string[];
}

/** The lessons that this user can follow. Each runs one command, and may then type requests to it. */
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

  yield* add("Look around", "A file is called a segment. These are in your directory:", "list");
  if (yield* mayAddTo(shell, working)) {
    const prose = "A line with only a dot ends the text, w writes it and q quits the editor.";
    yield* add("Write a segment", prose, "edm tour_note", "Hello from the tour.", ".", "w", "q");
  }
  if (yield* isVisible(shell, pdt)) {
    const prose =
      "This table says who may log in on your project. It is in ring 0 and you are in an outer " +
      "ring, so the machine will refuse to let you read it.";
    yield* add("Meet the rings", prose, `print ${lineOf([pdt])}`);
  }
  if (yield* mayRead(shell, `${primes}.basic`))
    yield* add("Run a program", "This sample is written in Basic.", `basic ${primes}`);
  const load =
    "Each user weighs some load units. When the system is full, a standby user must leave to " +
    "make room for a primary user.";
  yield* add("See the load", load, "who -long");
  return lessons;
}
