// The kinds of value that pass through a gate, and the code that copies and checks an argument.
//
// A kind is plain data that also carries a TypeScript type. One declaration therefore gives native
// callers a typed call, and tells the gatekeeper what to copy and check. Ring 0 sees only the copy,
// so a caller cannot change an argument between its check and its use.

import { lengthUnit } from "../base/length-unit.js";
import { grouped } from "../base/phrases.js";
import { Refusal } from "../base/refusal.js";
import { byteLength } from "../base/utf8.js";
import { SEGMENT_WORDS, WORD_LIMIT } from "../emu/words.js";
import { isBelow, type Memory } from "./memory.js";

/** The part of a kind that exists at run time: the form of a value, and its limits. */
export type Shape =
  | { readonly form: "nothing" | "flag" | "block" }
  | { readonly form: "integer"; readonly limit: number }
  | { readonly form: "text"; readonly limit: number }
  | { readonly form: "choice"; readonly choices: readonly string[] }
  | { readonly form: "list"; readonly item: Shape; readonly limit: number }
  | { readonly form: "structure"; readonly members: Readonly<Record<string, Shape>> };

/**
 * A shape together with its TypeScript types. `Given` is the type that a caller passes, and `Value`
 * is the type that the gate's body receives. The fields `value` and `given` are never set.
 */
export type Kind<Value, Given = Value> = Shape & {
  readonly value?: Value;
  readonly given?: Given;
  readonly uncounted?: true;
};
export type ValueOf<K> = K extends Kind<infer Value, unknown> ? Value : never;
export type GivenOf<K> = K extends Kind<unknown, infer Given> ? Given : never;

/**
 * Names the first `count` words of a known segment. The gatekeeper reads them with the caller's own
 * descriptors.
 */
export interface SegmentWords {
  readonly segment: number;
  readonly count: number;
}

export const nothing: Kind<void> = { form: "nothing" };
export const flag: Kind<boolean> = { form: "flag" };
/** A block of words. The caller passes either an array or the start of a known segment. */
export const block: Kind<Float64Array, Float64Array | SegmentWords> = { form: "block" };

/** Returns the kind of a whole number from 0 to `limit`. */
export const integer = (limit = WORD_LIMIT - 1): Kind<number> => ({ form: "integer", limit });
/** Returns the kind of a text that takes at most `limit` bytes in UTF-8. */
export const text = (limit: number): Kind<string> => ({ form: "text", limit });

export const choice = <const Choice extends string>(...choices: Choice[]): Kind<Choice> => ({
  form: "choice",
  choices,
});

export const list = <Item>(item: Kind<Item>, limit: number): Kind<readonly Item[]> => ({
  form: "list",
  item,
  limit,
});

export const structure = <Members extends Record<string, Shape>>(
  members: Members,
): Kind<{ readonly [Name in keyof Members]: ValueOf<Members[Name]> }> => ({
  form: "structure",
  members,
});

/**
 * Marks a gate's result that is not counted as host memory, and so is never refused. Use it for a
 * result that a refusal would lose, such as a typed line or the report of a change. Use it too for a
 * small result that commands need in order to act safely or to tidy up, such as one entry's status.
 */
export const uncounted = <Value>(kind: Kind<Value>): Kind<Value> => ({
  ...kind,
  uncounted: true,
});

/**
 * Returns a checked copy of one argument, or throws a refusal that calls the argument `name`. If
 * there is a caller, `memory` must still have the caller's descriptors loaded.
 */
export function copyIn(
  shape: Shape,
  value: unknown,
  memory: Memory | undefined,
  name: string,
): unknown {
  const refuse = (wanted: string): never => {
    throw new Refusal("bad_argument", `The ${name} must be ${wanted}`);
  };
  switch (shape.form) {
    case "nothing":
      return undefined;
    case "flag":
      return typeof value === "boolean" ? value : refuse("true or false");
    case "integer":
      if (isBelow(shape.limit + 1, value)) return value;
      return refuse(`a whole number from 0 to ${grouped(shape.limit)}`);
    case "text":
      if (typeof value === "string" && fits(value, shape.limit)) return value;
      return refuse(
        `text of at most ${grouped(shape.limit)} ${lengthUnit(typeof value === "string" ? value : "")}`,
      );
    case "choice":
      return shape.choices.find((one) => one === value) ?? refuse(shape.choices.join(" or "));
    case "list":
      if (!Array.isArray(value) || value.length > shape.limit) {
        return refuse(`a list of at most ${grouped(shape.limit)}`);
      }
      return Array.from(value, (item) => copyIn(shape.item, item, memory, name));
    case "structure": {
      const members = Object.entries(shape.members);
      const copy = ([member, kind]: [string, Shape]): [string, unknown] => [
        member,
        copyIn(kind, memberOf(value, member), memory, member),
      ];
      return Object.fromEntries(members.map(copy));
    }
    case "block":
      return copyBlock(value, memory) ?? refuse("at most 256K words, the size of a segment");
  }
}

/**
 * Returns whether a text takes at most `limit` bytes. Each UTF-16 unit takes at most three bytes,
 * so the bytes of a short text need not be counted.
 */
const fits = (value: string, limit: number): boolean =>
  value.length * 3 <= limit || byteLength(value) <= limit;

const memberOf = (value: unknown, member: string): unknown =>
  typeof value === "object" && value !== null ? Reflect.get(value, member) : undefined;

function copyBlock(value: unknown, memory: Memory | undefined): Float64Array | undefined {
  if (value instanceof Float64Array) {
    const isValid =
      value.length <= SEGMENT_WORDS && value.every((word) => isBelow(WORD_LIMIT, word));
    return isValid ? value.slice() : undefined;
  }
  const segment = memberOf(value, "segment");
  const count = memberOf(value, "count");
  if (typeof segment !== "number" || typeof count !== "number") return undefined;
  return memory?.read(segment, 0, count);
}
