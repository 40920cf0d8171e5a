import fc from "fast-check";
import { expect, test } from "vitest";
import { Indicator } from "../../../emu/cpu/registers.js";
import { FLAGS, MODEL, SHIFTS } from "./model.js";
import { rigWith, TEXT } from "./rig.js";

const OPERAND = 100;
const ONES = 2n ** 36n - 1n;

/** Random words, and words where carries and signs change: runs of ones, and near powers of two. */
const word = fc
  .oneof(
    fc.bigInt(0n, ONES),
    fc.constantFrom(0n, 1n, ONES, 2n ** 35n, 2n ** 34n, 0o377n << 27n, 0o1001n << 26n),
    fc.tuple(fc.bigInt(0n, 36n), fc.bigInt(-1n, 1n)).map(([n, near]) => (1n << n) + near),
    fc.tuple(fc.bigInt(0n, 36n), fc.bigInt(0n, 36n)).map(([n, m]) => (1n << n) - (1n << m)),
  )
  .map((value) => value & ONES);

const states = fc.sample(
  fc
    .record({
      a: word,
      q: word,
      y: word,
      odd: word,
      x: word.map((value) => value >> 18n),
      gap: fc.oneof(fc.bigInt(-3n, 3n), fc.bigInt(-75n, 75n), fc.bigInt(0n, 255n)),
      count: fc.bigInt(0n, 127n),
      masked: fc.boolean(),
      ...Object.fromEntries(Object.keys(FLAGS).map((flag) => [flag, fc.boolean()])),
    })
    .map((state) => ({ ...state, e: ((state.y >> 28n) + state.gap) & 0o377n })),
  { seed: 645, numRuns: 1000 },
);

const indicatorsOf = (state) =>
  Object.entries(FLAGS).reduce(
    (bits, [flag, bit]) => bits | (Number(state[flag]) << bit),
    state.masked ? Indicator.overflowMask : 0,
  );

const summary = (state, fault) =>
  [
    fault,
    ...[state.a, state.q, state.e, state.x, state.y, state.odd, indicatorsOf(state)].map((n) =>
      n.toString(8),
    ),
  ].join();

/** With the overflow mask off, a result that would turn on an overflow indicator faults instead. */
function predict(define, before) {
  const fresh = {
    ...before,
    over: false,
    under: false,
    overflow: define === MODEL.fno && before.overflow,
  };
  const after = { ...before };
  define(fresh);
  define(after);
  const raised = [
    fresh.overflow && "overflow",
    fresh.over && "exponent_overflow",
    fresh.under && "exponent_underflow",
  ];
  const fault = after.fault ?? (before.masked ? undefined : raised.find(Boolean));
  return summary(fault === undefined ? after : before, fault);
}

const rig = rigWith();

function observe(instruction, state) {
  const r = rig.registers;
  rig.put(TEXT, 0, instruction).put(TEXT, OPERAND, Number(state.y), Number(state.odd));
  Object.assign(r, { ic: 0, a: Number(state.a), q: Number(state.q), e: Number(state.e) });
  r.indicators = indicatorsOf(state);
  r.x[1] = Number(state.x);
  const { fault } = rig.run();
  const [y, odd] = rig.words(TEXT, OPERAND, 2);
  const flags = Object.entries(FLAGS).map(([flag, bit]) => [flag, (r.ir >> bit) & 1]);
  return summary(
    { ...state, ...Object.fromEntries(flags), a: r.a, q: r.q, e: r.e, x: r.x[1], y, odd },
    fault,
  );
}

test.each(Object.entries({ ...MODEL, ...SHIFTS }))(
  "%s agrees with its definition",
  (name, define) => {
    const differing = states
      .map((state) => ({
        state,
        found: observe(`${name} ${name in SHIFTS ? state.count : OPERAND}`, state),
        expected: predict(define, state),
      }))
      .find(({ found, expected }) => found !== expected);
    expect(differing).toBeUndefined();
  },
);

test("bcd turns a number into its decimal digits, and faults on a divisor of zero", () => {
  const constants = [8e3, 8 ** 2 * 100, 8 ** 3 * 10, 8 ** 4];
  const digits = rigWith("lda 1969,dl", "bcd 10", "bcd 11", "bcd 12", "bcd 13", "bcd 14");
  expect(digits.put(TEXT, 10, constants).run(9)).toEqual({ kind: "fault", fault: "divide_check" });
  expect(digits.registers).toMatchObject({ ic: 5, a: 0, q: 0o01_11_06_11 });
});
