// Replays the vectors (single instructions) and kernels (small programs) that were recorded from
// the DPS8M simulator. test/data/README.md describes their format.

import { readFileSync } from "node:fs";
import { gunzipSync } from "node:zlib";
import { messageOf } from "../../../base/refusal.js";
import { octal, SEGMENT_PAGES } from "../../../emu/words.js";
import { EAGER, Rig, TEXT } from "./rig.js";

/** The indicators that the two machines share. */
const SHARED_INDICATORS = 0o776000;

const fromOctal = (digits) => Number.parseInt(digits, 8);

/** Returns the text of a file, which may be plain or gzipped. */
export function readText(path) {
  const bytes = readFileSync(path);
  return (bytes[0] === 0x1f && bytes[1] === 0x8b ? gunzipSync(bytes) : bytes).toString();
}

function loadMemory(rig, mem) {
  rig.add(TEXT, "rew", SEGMENT_PAGES);
  for (const [offset, word] of Object.entries(mem))
    rig.put(TEXT, fromOctal(offset), fromOctal(word));
}

/** Returns a machine state as a map from names to octal values, omitting memory words of zero. */
function flatten({ ic, a, q, e, ir, x, mem }) {
  const registers = { ic, a, q, e, ir: ir & SHARED_INDICATORS };
  return new Map(
    [
      ...Object.entries(registers),
      ...[...x].map((value, n) => [`x${n}`, value]),
      ...mem.filter(([, word]) => word !== 0).map(([offset, word]) => [octal(offset, 6), word]),
    ].map(([name, value]) => [name, octal(value)]),
  );
}

function parseState({ x, mem, ...registers }) {
  return {
    ...Object.fromEntries(Object.entries(registers).map(([name, text]) => [name, fromOctal(text)])),
    x: x.map(fromOctal),
    mem: Object.entries(mem).map((entry) => entry.map(fromOctal)),
  };
}

/** Runs one vector, and returns the differences between its outcome and the recorded one. */
function replay(rig, { before, after }) {
  const r = rig.registers;
  const { ic, a, q, e, ir, x } = parseState(before);
  Object.assign(r, { ic, a, q, e, indicators: ir });
  r.x.set(x);
  r.progress.clear();
  loadMemory(rig, before.mem);
  for (const offset of Object.keys(before.mem)) rig.touch(TEXT, fromOctal(offset));

  const stop = rig.finish();
  if (stop.kind !== "timer") return [`stopped with ${JSON.stringify(stop)}`];
  const expected = flatten(parseState(after));
  const found = flatten({ ...r, a: r.a, q: r.q, mem: rig.residentWords(TEXT) });
  return [...new Set([...expected.keys(), ...found.keys()])]
    .filter((name) => found.get(name) !== expected.get(name))
    .map((name) => `${name} is ${found.get(name) ?? 0}, not ${expected.get(name) ?? 0}`);
}

/** Runs each vector interpreted and translated. Returns a message for each bad or failing line. */
export function runVectors(text) {
  const interpreting = new Rig(512);
  interpreting.processor.translating = false;
  const translating = new Rig(512, { ...EAGER, regionLimit: 1 });
  const failures = [];
  let passed = 0;
  for (const [index, line] of text.split("\n").entries()) {
    if (line.trim() === "") continue;
    try {
      const vector = JSON.parse(line);
      const differences = replay(interpreting, vector);
      if (differences.length === 0)
        differences.push(...replay(translating, vector).map((one) => `translated, ${one}`));
      if (differences.length === 0) passed++;
      else failures.push(`${vector.name}: ${differences.join("; ")}`);
    } catch (error) {
      failures.push(`Line ${index + 1} is not a vector: ${messageOf(error)}`);
    }
  }
  return { passed, failures, translated: translating.processor.translator.meters.instructions };
}

/** Runs a kernel in time slices until it stops, and returns the outcome in the recorded format. */
export function runKernel({ ic, mem, expected }, translating) {
  const rig = new Rig(512);
  rig.processor.translating = translating;
  const r = rig.registers;
  loadMemory(rig, mem);
  r.ic = fromOctal(ic);
  let stop;
  do stop = rig.run(100_000);
  while (stop.kind === "timer");

  const results = Object.keys(expected.mem).map((at) => [
    at,
    octal(rig.word(TEXT, fromOctal(at)), 12),
  ]);
  return {
    stop,
    instructions: rig.processor.executed,
    state: {
      ic: octal(r.ic, 6),
      a: octal(r.a, 12),
      q: octal(r.q, 12),
      mem: Object.fromEntries(results),
    },
  };
}
