// Reads the values of a statement, in the forms that the three languages share.
//
// A reader gives undefined if it has reported an error, and also, in silence, for a statement that
// is damaged. A list of values draws one error at most, but each bad attribute draws its own.

import type { Diagnostics } from "../../base/diagnostics.js";
import { nearest } from "../../base/phrases.js";
import { ATTRIBUTE_SPELLINGS, attributeNames } from "../tables/attributes.js";
import type { Attributes } from "../tables/definitions.js";
import { passwordProblem, projectNameProblem, ringProblem, ringsProblem } from "../tables/names.js";
import type { Token } from "./lexer.js";
import type { Statement } from "./statements.js";

/** Why a value will not do, or undefined if it will. */
export type Check = (text: string) => string | undefined;

/** Values parted by commas, of which all but the first may be left off. */
export interface Form {
  /** Values that would be right, to show beside an error. */
  readonly example: string;
  /** One for each value. */
  readonly checks: readonly Check[];
  /** How many must be given, if more than one. */
  readonly required?: number;
  /** The index of a value that may be several words, as a date may. */
  readonly phrase?: number;
}

export const single = (example: string, check: Check): Form => ({ example, checks: [check] });

export const PROJECT_NAME = single("ProgLing", projectNameProblem);
export const PASSWORD = single('"two words"', passwordProblem);

/** Only digits make a number: `Number` would also take 0x10, 1e3 and the empty string. */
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

/** Why an attribute does nothing in this kind of file, or undefined if it acts. */
export type WhyIgnored = (attribute: Attributes) => string | undefined;

const isText = (token: Token | undefined): token is Token =>
  token?.kind === "word" || token?.kind === "string";

const isNone = (token: Token): boolean => /^(none|null)$/i.test(token.text);

/** The tokens between the commas. Each item has the offset at which it begins, or should. */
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
    return refuse(statement.end - 1, `${keyword} takes ${form.required} values, parted by commas`);
  }

  text(statement: Statement, form: Form): string | undefined {
    return this.list(statement, form)?.[0];
  }

  number(statement: Statement, form: Form): number | undefined {
    return this.list(statement, form)?.map(Number)[0];
  }

  /** The low ring, the high ring and, if `count` is 3, the starting ring. */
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

  /** `base`, with the attributes that are named and without those that are marked with ^. */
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
        this.diagnostics.error(extra.start, "Attributes are parted by commas", 'Put "," here.');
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

  /** The bit for a name, or 0 if it has none. */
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

/** Where a message about the values of a statement should point. */
export const valueOffset = (statement: Statement): number =>
  (statement.values[0] ?? statement).start;

const strayProblem = (token: Token): string =>
  isText(token)
    ? "There is more here than one value: a comma is missing, or quotes around text with a blank"
    : "A value that holds any of ( ) , : ; ^ must be in quotes";
