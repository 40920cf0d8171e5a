// Help as text: what `help` prints, and the info segments that are laid at each boot.

import { columns } from "../../base/phrases.js";
import { type Syntax, usageOf } from "../arguments.js";
import { TOUR, TOUR_INTRODUCTION } from "./tour.js";

export const INFO_DIRECTORY = ">system_info";

const WIDTH = 78;

/** A line that already fits is left as it is, so that a table keeps its columns. */
export function wrapped(text: string, width = WIDTH): string[] {
  const filled = new RegExp(`\\S.{0,${width - 1}}(?=\\s|$)|\\S+`, "g");
  return text
    .split("\n")
    .flatMap((line) => (line.length <= width ? line : (line.match(filled) ?? [])));
}

/** Rows of two cells, with the second wrapped in its own column. */
export function described(
  rows: readonly (readonly [string, string])[],
  nameWidth = Math.max(...rows.map(([name]) => name.length)),
): string[] {
  const cells = rows.flatMap(([name, meaning]) =>
    wrapped(meaning, WIDTH - nameWidth - 3).map((line, index) => [
      "",
      (index === 0 ? name : "").padEnd(nameWidth),
      line,
    ]),
  );
  return columns(cells);
}

/** The parts of a command's declaration that its help is drawn from. */
export interface Described extends Syntax {
  /** A few words, for lists. */
  readonly summary: string;
  /** What the summary and the usage leave out. */
  readonly details?: string;
  readonly evaluate?: unknown;
}

export function commandHelp(command: Described): string[] {
  const { names, summary, details, controls = {} } = command;
  return [
    ...wrapped(`${names.join(", ")}: ${summary}`),
    "",
    `Usage: ${usageOf(command)}`,
    ...(command.evaluate === undefined ? [] : ["In [brackets] it is an active function."]),
    ...described(
      Object.entries(controls).map(([declared, meaning]) => [
        declared.replaceAll(" -", ", -"),
        meaning,
      ]),
    ),
    ...(details ? ["", ...wrapped(details)] : []),
  ];
}

function tourInfo(): string {
  const shown = (transcript: string): string[] =>
    transcript
      .split("\n")
      .filter((line) => !["", "...", "Password:"].includes(line))
      .map((line) => `    ${line}`);
  const steps = TOUR.flatMap(({ prose, transcript }) => [
    "",
    ...wrapped(prose),
    ...shown(transcript),
  ]);
  return [...wrapped(TOUR_INTRODUCTION), ...steps, ""].join("\n");
}

/** By entry name. */
export const infoSegments = (): Record<string, string> => ({ "tour.info": tourInfo() });
