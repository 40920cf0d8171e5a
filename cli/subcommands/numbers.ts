// Parses the numbers that are given to options on the host's command line.

import { InvalidArgumentError } from "commander";

/** Returns a parser for an option whose value is a whole number from `least` to `most`. */
export const between =
  (least: number, most: number) =>
  (text: string): number => {
    if (/^\d+$/.test(text) && Number(text) >= least && Number(text) <= most) return Number(text);
    throw new InvalidArgumentError(`It must be a whole number from ${least} to ${most}.`);
  };
