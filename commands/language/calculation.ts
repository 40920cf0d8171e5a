// These active functions do arithmetic, comparison and logic.
//
// Numbers are decimal, with up to 30 digits after the point. Each number is stored as a big
// integer, multiplied by 10 to the power 30, so 0.1 plus 0.2 is exactly 0.3. A product or a
// quotient drops any digits beyond the 30th after the point.

import { Refusal } from "../../base/refusal.js";
import { badArgument } from "../arguments.js";
import { pureFunction } from "./active-function.js";

/** The most digits on each side of the decimal point. The limit keeps every operation quick. */
const DIGIT_LIMIT = 30;
/** The stored form of the number 1. */
const ONE = 10n ** BigInt(DIGIT_LIMIT);

const tooManyDigits = (): Refusal =>
  new Refusal("limit_reached", `A number has at most ${DIGIT_LIMIT} digits each side of its point`);

function numberOf(word: string): bigint {
  const [, sign, whole = "", fraction = ""] = /^([-+]?)(\d*)(?:\.(\d*))?$/.exec(word) ?? [];
  if (whole + fraction === "") throw badArgument("This is not a decimal number", word);
  if (Math.max(whole.length, fraction.length) > DIGIT_LIMIT) throw tooManyDigits();
  return BigInt(sign + whole + fraction.padEnd(DIGIT_LIMIT, "0"));
}

const magnitude = (number: bigint): bigint => (number < 0n ? -number : number);

function bounded(number: bigint): bigint {
  if (magnitude(number) >= ONE * ONE) throw tooManyDigits();
  return number;
}

/** Writes a stored number in decimal, without trailing zeros after the point. */
function decimal(number: bigint): string {
  const size = magnitude(bounded(number));
  const fraction = String(size % ONE).padStart(DIGIT_LIMIT, "0");
  return `${number < 0n ? "-" : ""}${size / ONE}.${fraction}`.replace(/\.?0*$/, "");
}

const sum = (words: readonly string[]): bigint =>
  words.reduce((total, word) => total + numberOf(word), 0n);

const product = (words: readonly string[]): bigint =>
  words.reduce((total, word) => bounded((total * numberOf(word)) / ONE), ONE);

const difference = (words: readonly string[]): bigint =>
  sum(words.slice(0, -1)) - sum(words.slice(-1));

const dividing =
  (result: (dividend: bigint, divisor: bigint) => bigint) =>
  ([dividend = "", divisor = ""]: readonly string[]): string => {
    if (numberOf(divisor) === 0n) throw badArgument("Nothing can be divided by zero");
    return decimal(result(numberOf(dividend), numberOf(divisor)));
  };

export function truthOf(word: string): boolean {
  if (word === "true" || word === "false") return word === "true";
  throw badArgument("This is neither true nor false", word);
}

export const CALCULATING_FUNCTIONS = [
  pureFunction("plus", "{NUMBER...}", "the sum of the numbers", (words) => decimal(sum(words))),
  pureFunction("minus", "{A} B", "A minus B, or the negative of B", (words) =>
    decimal(difference(words)),
  ),
  pureFunction("times", "{NUMBER...}", "the product of the numbers", (words) =>
    decimal(product(words)),
  ),
  pureFunction(
    "divide",
    "A B",
    "the whole part of A divided by B",
    dividing((a, b) => (a / b) * ONE),
  ),
  pureFunction(
    "quotient",
    "A B",
    "A divided by B, with its fraction",
    dividing((a, b) => (a * ONE) / b),
  ),
  pureFunction(
    "mod",
    "A B",
    "A modulo B, with the sign of B",
    dividing((a, b) => ((a % b) + b) % b),
  ),
  pureFunction("equal", "A B", "whether two words are the same", ([a, b]) => a === b),
  pureFunction("nequal", "A B", "whether two numbers are equal", (two) => difference(two) === 0n),
  pureFunction(
    "nless",
    "A B",
    "whether the number A is less than B",
    (two) => difference(two) < 0n,
  ),
  pureFunction(
    "ngreater",
    "A B",
    "whether the number A is greater than B",
    (two) => difference(two) > 0n,
  ),
  pureFunction("not", "TRUTH", "true for false, and false for true", ([a = ""]) => !truthOf(a)),
  pureFunction("and", "{TRUTH...}", "whether all the arguments are true", (all) =>
    all.map(truthOf).every(Boolean),
  ),
  pureFunction("or", "{TRUTH...}", "whether any argument is true", (all) =>
    all.map(truthOf).some(Boolean),
  ),
];
