// This module implements `help tour`. It chooses the full tour or the short one, and shows it
// either whole or one step at a time.
//
// On a screen of known height it shows one step, which ends with the command that shows the next
// step. Nothing is remembered between steps, so the user can continue the tour after a new login or
// at another terminal.

import type { Native } from "../../emu/scheduler/event-channel.js";
import { childPath } from "../../hierarchy/names/pathname.js";
import { systemControl } from "../../sysctl/gates.js";
import { badArgument } from "../arguments.js";
import { readText } from "../segments.js";
import type { Shell } from "../shell.js";
import { isVisible } from "../terminal/visible-names.js";
import { typedName } from "./availability.js";
import { screenOf } from "./pager.js";
import { type Lesson, shortTour } from "./short-tour.js";
import { INFO_DIRECTORY, wrapped } from "./text.js";
import { TOUR_STEPS } from "./tour.js";

const CONSOLE_KEYS = [
  "In the console, press ^Z (control-Z) now, to give this terminal the whole",
  "screen. ^R and ^Y page back and forward, and ^T opens another terminal.",
];

/**
 * A lesson as it is shown to one user. If `repeats` is true, the lesson only explains how to log in
 * as the right user, who then asks for the same step again.
 */
type Shown = Lesson & { readonly repeats?: boolean };

const typedIn = (transcript: string): string[] => transcript.match(/(?<=^! ).*/gm) ?? [];

/**
 * Returns the steps of the full tour for the user `reader`. A step that belongs to another user
 * shows only how to become that user.
 */
const fullTour = (reader: string): Shown[] =>
  TOUR_STEPS.map(({ title, user, prose, transcript }, index) => {
    const arrival = TOUR_STEPS.slice(0, index + 1).findLast((step) => step.arrival)?.arrival;
    if (user === reader || arrival === undefined)
      return { title, prose, typed: typedIn(transcript) };
    const leaving = arrival === TOUR_STEPS[0]?.arrival ? ["logout -hold"] : [];
    const typed = [...leaving, ...typedIn(arrival.transcript)];
    return { title, prose: arrival.prose, typed, repeats: true };
  });

function* canTakeFullTour(shell: Shell): Native<boolean> {
  if (shell.approved !== undefined) return false;
  return (yield* isVisible(shell, ">udd>ProgLing")) && (yield* isVisible(shell, ">udd>SysAdmin"));
}

const lessonLines = (heading: string, prose: string, typed: readonly string[]): string[] => [
  heading,
  ...wrapped(prose),
  ...typed.map((line) => `    ! ${line}`),
];

/**
 * Returns the lines that `help tour` prints. `step` is the step number that the user typed, if any.
 */
export function* tourLines(shell: Shell, step: string | undefined, all: boolean): Native<string[]> {
  const whole = step === undefined && (all || (yield* screenOf(shell)).rows === 0);
  const full = yield* canTakeFullTour(shell);
  if (whole && full)
    return (yield* readText(shell, childPath(INFO_DIRECTORY, "tour.info"))).trimEnd().split("\n");

  const { person, project } = yield* shell.call(systemControl.own_status);
  const lessons: Shown[] = full ? fullTour(`${person}.${project}`) : yield* shortTour(shell);
  if (lessons.length === 0) return ["None of the tour's commands is available to you."];
  if (whole) {
    const steps = lessons.flatMap(({ title, prose, typed }, index) => [
      "",
      ...lessonLines(`${index + 1}. ${title}.`, prose, typed),
    ]);
    return ["A short tour of what you can do here. Type what follows each !.", ...steps];
  }

  const number = Number(step ?? 1);
  const lesson = lessons[number - 1];
  if (lesson === undefined) throw badArgument(`The tour has steps 1 to ${lessons.length}`, step);
  const next = lesson.repeats ? number : number + 1;
  const onward = `${(yield* typedName(shell, "help")) ?? "help"} tour ${next}`;
  const heading = `Step ${number} of ${lessons.length}: ${lesson.title}. Type what follows each !.`;
  const ends = next > lessons.length;
  return [
    ...(step === undefined ? CONSOLE_KEYS : []),
    ...lessonLines(heading, lesson.prose, [...lesson.typed, ...(ends ? [] : [onward])]),
    ...(ends ? ["That is the end of the tour."] : []),
  ];
}
