// This module lays out help as lines of text. It formats what `help` prints, and the info segments
// (help pages stored in >system_info) that are installed at each boot.

import { columns } from "../../base/phrases.js";
import { type Syntax, usageOf } from "../arguments.js";
import { TOUR, TOUR_INTRODUCTION } from "./tour.js";

export const INFO_DIRECTORY = ">system_info";

const WIDTH = 78;

/**
 * Breaks text into lines of at most `width` characters, between words. A line that already fits is
 * left unchanged, so that a table keeps its columns.
 */
export function wrapped(text: string, width = WIDTH): string[] {
  const filled = new RegExp(`\\S.{0,${width - 1}}(?=\\s|$)|\\S+`, "g");
  return text
    .split("\n")
    .flatMap((line) => (line.length <= width ? line : (line.match(filled) ?? [])));
}

/** Lays out a table of names and their meanings. A long meaning wraps within its own column. */
export function definitionTable(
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

/** The parts of a command's declaration that its help is made from. */
export interface HelpSource extends Syntax {
  /** A few words on what the command does, for the list of commands. */
  readonly summary: string;
  /**
   * Further explanation, which `help NAME` prints after the usage. If the command takes star names,
   * say "star name" here. Otherwise a user who tries one is told that they are not supported.
   */
  readonly details?: string;
  /**
   * Help checks only whether this is present, which means that the command is an active function.
   */
  readonly evaluate?: unknown;
}

export function commandHelp(command: HelpSource): string[] {
  const { names, summary, details, controls = {} } = command;
  return [
    ...wrapped(`${names.join(", ")}: ${summary}`),
    "",
    `Usage: ${usageOf(command)}`,
    ...(command.evaluate === undefined ? [] : ["In [brackets] it is an active function."]),
    ...definitionTable(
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

/** Returns the text of each info segment, by the segment's entry name. */
export const infoSegments = (): Record<string, string> => ({ "tour.info": tourInfo() });
