// The processor's kernels, in the form that test/data/README.md gives.

import { readFileSync } from "node:fs";
import { gunzipSync } from "node:zlib";
import { messageOf } from "../base/refusal.js";
import { SEGMENT_WORDS, WORD_LIMIT } from "../emu/words.js";

/** By offset. */
type Memory = ReadonlyMap<number, number>;

export interface Kernel {
  readonly name: string;
  readonly start: number;
  readonly memory: Memory;
  /** The `dis` that ends it is one of them. */
  readonly instructions: number;
  readonly expected: {
    readonly ic: number;
    readonly a: number;
    readonly q: number;
    readonly memory: Memory;
  };
}

const fieldsOf = (value: unknown): Record<string, unknown> => Object(value);

function fromOctal(text: unknown, limit: number, what: string): number {
  const value = /^[0-7]+$/.test(String(text)) ? Number.parseInt(String(text), 8) : limit;
  if (value >= limit)
    throw new Error(`${what} must be an octal number below ${limit.toString(8)}, not ${text}`);
  return value;
}

const memoryOf = (words: unknown, name: string): Memory =>
  new Map(
    Object.entries(fieldsOf(words)).map(([at, word]) => [
      fromOctal(at, SEGMENT_WORDS, `an address in ${name}`),
      fromOctal(word, WORD_LIMIT, `word ${at} of ${name}`),
    ]),
  );

function kernelOf(given: unknown): Kernel {
  const { name, ic, mem, instructions, expected } = fieldsOf(given);
  const end = fieldsOf(expected);
  if (typeof name !== "string" || !(Number(instructions) > 0))
    throw new Error("each kernel needs a name and a count of instructions");
  return {
    name,
    start: fromOctal(ic, SEGMENT_WORDS, `the ic of ${name}`),
    memory: memoryOf(mem, name),
    instructions: Number(instructions),
    expected: {
      ic: fromOctal(end.ic, SEGMENT_WORDS, `the expected ic of ${name}`),
      a: fromOctal(end.a, WORD_LIMIT, `the expected a of ${name}`),
      q: fromOctal(end.q, WORD_LIMIT, `the expected q of ${name}`),
      memory: memoryOf(end.mem, name),
    },
  };
}

/** The file may be gzipped. */
export function readKernels(path = "test/data/kernels.json.gz"): Kernel[] {
  try {
    const bytes = readFileSync(path);
    const { kernels } = fieldsOf(JSON.parse(String(bytes[0] === 0x1f ? gunzipSync(bytes) : bytes)));
    if (!Array.isArray(kernels) || kernels.length === 0)
      throw new Error('it has no list of "kernels"');
    return kernels.map(kernelOf);
  } catch (error) {
    throw new Error(`Cannot take kernels from ${path}: ${messageOf(error)}`);
  }
}
