// Numbers on the host's command line.

import { InvalidArgumentError } from "commander";

/** A parser of an option's value. */
export const between =
  (least: number, most: number) =>
  (text: string): number => {
    if (/^\d+$/.test(text) && Number(text) >= least && Number(text) <= most) return Number(text);
    throw new InvalidArgumentError(`It must be a whole number from ${least} to ${most}.`);
  };
