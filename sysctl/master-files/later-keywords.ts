// The keywords that later versions of Multics added to the master files. They have no effect here.
//
// They are accepted so that a file written for a real Multics system still converts. Their values
// are checked, so that a mistake in one is still reported. There is one list each for the project
// master file (PMF), the system master file (SMF) and the person master file.

import { PDT_PATHNAME_LIMIT, personNameProblem, storedPathProblem } from "../tables/names.js";
import { type Check, type Form, oneOf, single } from "./values.js";

/** Later Multics divided the week into eight shifts, each with its own spending limit. */
const SHIFTS = 8;

const matching =
  (pattern: RegExp, problem: string): Check =>
  (text) =>
    pattern.test(text) ? undefined : problem;

const whole = matching(/^\d+$/, "This must be a whole number");

const amount = matching(
  /^(\d+(\.\d*)?|\.\d+|open)$/i,
  "An amount is a number, with no dollar sign, or open",
);

const upTo =
  (limit: number): Check =>
  (text) =>
    text.length >= 1 && text.length <= limit ? undefined : `This has 1 to ${limit} characters`;

/** Matches the start of each word that Multics accepted in a date. */
const DATE_WORD = new RegExp(
  "^(now$|open$|never$|jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec|mon|tue|wed|thu|fri|sat|" +
    "sun|today|tomorrow|yesterday|noon|midnight|year|yr|mo$|week|wk|da|hour|hr|min|sec|" +
    "[ap]m?$|[a-z]{1,2}[sd]t$|gmt$|ut$|z$)",
  "i",
);

function dateProblem(text: string): string | undefined {
  const words = text.match(/[a-z]+/gi) ?? [];
  const [, month = "1", day = "1"] = /^(\d+)\/(\d+)/.exec(text) ?? [];
  const valid =
    /^[+-]?\w[\w\s/.,:+-]*$/.test(text) &&
    words.every((word) => DATE_WORD.test(word)) &&
    /^(0?[1-9]|1[0-2])$/.test(month) &&
    /^(0?[1-9]|[12]\d|3[01])$/.test(day);
  return valid ? undefined : "This must be a date, such as 12/31/79, or now, open or never";
}

const step = oneOf("never", "daily", "weekly", "monthly", "yearly", "cyear", "fyear");

const subsystemProblem: Check = (path) =>
  storedPathProblem("A subsystem", PDT_PATHNAME_LIMIT, path, `>${path.replace(/^(>|<+)/, "")}`);

const accessClass = matching(
  /^[\w ,]+(:[\w ,]+)?$/,
  "An authorization is names separated by commas, or two such lists separated by a colon",
);

const COUNT = single("10", whole);
const DOLLARS = single("100.00", amount);
const AREA_SIZE: Form = { example: "1024, own", checks: [whole, oneOf("own", "stack")] };

const GROUP_AND_GRACE = { group: single("Other", upTo(8)), grace: single("60", whole) };

export type LaterKeywords = Readonly<Record<string, Form>>;

export const LATER_PMF_KEYWORDS: LaterKeywords = {
  ...GROUP_AND_GRACE,
  accountid: single("Project$account", matching(/./, "An account cannot be empty")),
  subsystem: single(">udd>Project>subsystem", subsystemProblem),
  limit: DOLLARS,
  shift_limit: { example: "100, 50, open", checks: new Array<Check>(SHIFTS).fill(amount) },
  cutoff: { example: "100, 12/31/79, monthly", checks: [amount, dateProblem, step], phrase: 1 },
  warn_days: COUNT,
  warn_percent: COUNT,
  warn_dollars: DOLLARS,
  user_warn_days: COUNT,
  user_warn_percent: COUNT,
  user_warn_dollars: DOLLARS,
  outer_module: single("tty_", upTo(32)),
  lot_size: AREA_SIZE,
  cls_size: AREA_SIZE,
  kst_size: COUNT,
  pdir_quota: COUNT,
  max_foreground: COUNT,
  max_background: COUNT,
  abs_foreground_cpu_limit: COUNT,
  authorization: single('"system_low:system_high"', accessClass),
};

export const LATER_SMF_KEYWORDS: LaterKeywords = GROUP_AND_GRACE;

export const LATER_PERSMF_KEYWORDS: LaterKeywords = { alias: single("js", personNameProblem) };

/** The reason that a warning gives for ignoring an attribute or keyword of later Multics. */
export const OF_LATER_MULTICS = "it belongs to later Multics";
