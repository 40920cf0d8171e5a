// Reads the values of a statement, in the forms that all the master files share.
//
// A reading method returns undefined after it reports an error. It also returns undefined, with no
// new message, for a statement that is already damaged. A list of values causes at most one error,
// except that each invalid attribute causes its own.

import type { Diagnostics } from "../../base/diagnostics.js";
import { nearest } from "../../base/phrases.js";
import { ATTRIBUTE_SPELLINGS, attributeNames } from "../tables/attributes.js";
import type { Attributes } from "../tables/definitions.js";
import { passwordProblem, projectNameProblem, ringProblem, ringsProblem } from "../tables/names.js";
import type { Token } from "./lexer.js";
import type { Statement } from "./statements.js";

/** Returns the reason why a value is invalid, or undefined if it is valid. */
export type Check = (text: string) => string | undefined;

/** The values that a keyword takes, separated by commas. By default only the first is required. */
export interface Form {
  /** Valid values, which an error message shows as an example. */
  readonly example: string;
  /** A check for each value, in order. */
  readonly checks: readonly Check[];
  /** How many values are required, if that is more than one. */
  readonly required?: number;
  /** The index of a value that may consist of several words, such as a date. */
  readonly phrase?: number;
}

/** Returns the form of a statement that takes exactly one value. */
export const single = (example: string, check: Check): Form => ({ example, checks: [check] });

export const PROJECT_NAME = single("ProgLing", projectNameProblem);
export const PASSWORD = single('"two words"', passwordProblem);

/**
 * Turns a rule for numbers into a check on text. Only digits are accepted, because `Number` would
 * also accept 0x10, 1e3 and the empty string.
 */
export const numeric =
  (rule: (value: number) => string | undefined): Check =>
  (text) =>
    rule(/^\d+$/.test(text) ? Number(text) : Number.NaN);

export const oneOf =
  (...words: string[]): Check =>
  (text) =>
    words.includes(text.toLowerCase()) ? undefined : `This can only be ${words.join(" or ")}`;

export interface Rings {
  readonly lowRing: number;
  readonly highRing: number;
  readonly startRing: number;
}

export const DEFAULT_RINGS: Rings = { lowRing: 4, highRing: 5, startRing: 4 };

/**
 * Returns the reason why an attribute is ignored in this kind of file, or undefined if it is not.
 */
export type WhyIgnored = (attribute: Attributes) => string | undefined;

const isText = (token: Token | undefined): token is Token =>
  token?.kind === "word" || token?.kind === "string";

const isNone = (token: Token): boolean => /^(none|null)$/i.test(token.text);

/**
 * Splits a statement's values at the commas. Each item has the offset where it begins or is
 * missing.
 */
function items({ values, end }: Statement): { offset: number; tokens: Token[] }[] {
  const list = [];
  let tokens: Token[] = [];
  for (const token of values) {
    if (token.kind !== ",") tokens.push(token);
    else {
      list.push({ offset: (tokens[0] ?? token).start, tokens });
      tokens = [];
    }
  }
  return [...list, { offset: tokens[0]?.start ?? end - 1, tokens }];
}

export class ValueReader {
  constructor(private readonly diagnostics: Diagnostics) {}

  /** Returns the text of each value, after checking the values against `form`. */
  list(statement: Statement, form: Form): string[] | undefined {
    if (statement.damaged) return undefined;
    const { keyword } = statement;
    const refuse = (offset: number, message: string): undefined => {
      this.diagnostics.error(offset, message, `For example:  ${keyword}: ${form.example};`);
    };
    const texts: string[] = [];
    for (const [index, { offset, tokens }] of items(statement).entries()) {
      const check = form.checks[index];
      if (tokens.length === 0) return refuse(offset, "A value is missing here");
      if (check === undefined) return refuse(offset, `${keyword} has too many values`);
      const stray = tokens.find((token, at) => at > 0 || !isText(token));
      if (stray !== undefined && index !== form.phrase)
        return refuse(stray.start, strayProblem(stray));
      const text = tokens.map((token) => token.text).join(" ");
      const problem = check(text);
      if (problem !== undefined) return refuse(offset, problem);
      texts.push(text);
    }
    if (texts.length >= (form.required ?? 1)) return texts;
    return refuse(
      statement.end - 1,
      `${keyword} takes ${form.required} values, separated by commas`,
    );
  }

  text(statement: Statement, form: Form): string | undefined {
    return this.list(statement, form)?.[0];
  }

  number(statement: Statement, form: Form): number | undefined {
    return this.list(statement, form)?.map(Number)[0];
  }

  /** Reads the low ring, the high ring and, if `count` is 3, the starting ring. */
  rings(statement: Statement, count: 2 | 3): Rings | undefined {
    const checks = new Array<Check>(count).fill(numeric(ringProblem));
    const rings = this.list(statement, { example: "4, 5", checks })?.map(Number);
    if (rings === undefined) return undefined;
    const [lowRing = 0, highRing = lowRing, startRing = lowRing] = rings;
    const problem = ringsProblem(lowRing, highRing, startRing);
    if (problem === undefined) return { lowRing, highRing, startRing };
    const order = count === 3 ? "low, high, start" : "low, high";
    this.diagnostics.error(valueOffset(statement), problem, `The order is ${order}.`);
    return undefined;
  }

  /**
   * Returns the set `base`, plus the attributes that are named, minus those that are marked with ^.
   */
  attributes(statement: Statement, base: Attributes, whyIgnored: WhyIgnored): Attributes {
    if (statement.damaged) return base;
    const list = items(statement);
    if (list.at(-1)?.tokens.length === 0) list.pop();
    let added = 0;
    let removed = 0;
    for (const [index, { offset, tokens }] of list.entries()) {
      const negated = tokens[0]?.kind === "^";
      const [name, extra] = tokens.slice(negated ? 1 : 0);
      if (!isText(name)) this.diagnostics.error(offset, "An attribute is missing here");
      else if (extra !== undefined) {
        this.diagnostics.error(extra.start, "Attributes are separated by commas", 'Put "," here.');
      } else if (!isNone(name)) {
        const attribute = this.attribute(name, whyIgnored);
        if (negated) removed |= attribute;
        else added |= attribute;
      } else if (negated || index < list.length - 1) {
        this.diagnostics.error(offset, `${name.text} can only come last, and without ^`);
      }
    }
    return (base | added) & ~removed;
  }

  /**
   * Returns the bit for an attribute's name. For an unknown name, reports an error and returns 0.
   */
  private attribute(name: Token, whyIgnored: WhyIgnored): Attributes {
    const { diagnostics } = this;
    const attribute = ATTRIBUTE_SPELLINGS.get(name.text.toLowerCase());
    if (attribute === undefined) {
      const guess = nearest(name.text, ATTRIBUTE_SPELLINGS.keys());
      const suggestion = guess === undefined ? undefined : `Did you mean "${guess}"?`;
      diagnostics.error(name.start, `${diagnostics.quote(name)} is not an attribute`, suggestion);
      return 0;
    }
    const reason = whyIgnored(attribute);
    if (reason !== undefined) {
      const subject = `The attribute ${attributeNames(attribute).join()}`;
      diagnostics.warnOnce(subject, name.start, `${subject} does nothing here: ${reason}`);
    }
    return attribute;
  }
}

/** Returns the offset at which a message about a statement's values should point. */
export const valueOffset = (statement: Statement): number =>
  (statement.values[0] ?? statement).start;

const strayProblem = (token: Token): string =>
  isText(token)
    ? "There is more here than one value: a comma is missing, or quotes around text with a blank"
    : "A value that holds any of ( ) , : ; ^ must be in quotes";
