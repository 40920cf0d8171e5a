// Reads the kernels, which are the small machine code programs on which the processor is timed.
// test/data/README.md describes the file's format.

import { readFileSync } from "node:fs";
import { gunzipSync } from "node:zlib";
import { messageOf } from "../base/refusal.js";
import { SEGMENT_WORDS, WORD_LIMIT } from "../emu/words.js";

/** The words of a segment, keyed by their offsets. */
type Memory = ReadonlyMap<number, number>;

export interface Kernel {
  readonly name: string;
  readonly start: number;
  readonly memory: Memory;
  /** How many instructions the kernel executes, including the `dis` that ends it. */
  readonly instructions: number;
  /** The instruction counter, the A and Q registers, and some words, as they must be at the end. */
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

/** Reads and checks a JSON file of kernels, which may be compressed with gzip. */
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
