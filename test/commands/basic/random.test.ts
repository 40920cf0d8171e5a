import { expect, test } from "vitest";
import { cases, FUZZ_TIME_LIMIT, randomFrom, SEED } from "../../harness/fuzz.js";
import { quit, READY, student } from "./session.js";

const VARIABLES = { A: 3, B1: -0.7, C: 12345.678, "D(2)": -40, "E(1,A)": 0.001 };
const FUNCTIONS = {
  ABS: Math.abs,
  ATN: Math.atan,
  COS: Math.cos,
  EXP: Math.exp,
  INT: Math.floor,
  LOG: Math.log,
  SGN: Math.sign,
  SIN: Math.sin,
  SQR: Math.sqrt,
  TAN: Math.tan,
  FNF: (x) => (x + 1) * (x - 3),
};
/** Each operator, with its precedence and its function. */
const OPERATORS = [
  ["+", 1, (x, y) => x + y],
  ["-", 1, (x, y) => x - y],
  ["*", 2, (x, y) => x * y],
  ["/", 2, (x, y) => x / y],
  ["^", 3, (x, y) => x ** y],
];

/**
 * Returns a random expression with as few parentheses as possible, and its value in the host's
 * arithmetic. Wherever the 645 may round differently, the value is multiplied by `slip`, so that
 * the test can see whether the rounding matters.
 */
function expression(random, depth) {
  const inRange = (x) => (x === 0 || (Math.abs(x) > 1e-30 && Math.abs(x) < 1e30) ? x : Number.NaN);
  const within = ({ text, rank }, least) => (rank < least ? `(${text})` : text);
  if (depth === 0 || random.chance(0.1)) {
    const numerals = [
      `${random.below(9)}`,
      `${random.below(9999) / 100}`,
      `7E${random.below(9) - 4}`,
    ];
    const text = random.pick(random.chance(0.4) ? Object.keys(VARIABLES) : numerals);
    return { text, rank: 4, value: () => VARIABLES[text] ?? Number(text) };
  }
  const left = expression(random, depth - 1);
  if (random.chance(0.1))
    return { text: `-${within(left, 2)}`, rank: 1, value: (slip) => -left.value(slip) };
  if (random.chance(0.25)) {
    const [name, apply] = random.pick(Object.entries(FUNCTIONS));
    return {
      text: `${name}(${left.text})`,
      rank: 4,
      value: (slip) => inRange(apply(left.value(slip))),
    };
  }
  const [mark, rank, apply] = random.pick(OPERATORS);
  const right = expression(random, depth - 1);
  const value = (slip) => {
    const [x, y] = [left.value(slip), right.value(slip)];
    const result = Number.isNaN(x + y) ? Number.NaN : inRange(apply(x, y));
    return rank === 1 || Number.isInteger(result) ? result : result * slip;
  };
  return { text: within(left, rank) + mark + within(right, rank + 1), rank, value };
}

test("random expressions have the values that the host gives them", {
  timeout: FUZZ_TIME_LIMIT,
}, async () => {
  const random = randomFrom(SEED);
  const { run } = await student();
  const opening = Object.entries(VARIABLES).map(([name, value]) => `${name}=${value}`);
  const isSteady = ({ value }) =>
    [1 - 2 ** -52, 1 + 2 ** -52].every(
      (slip) => Math.abs(value(slip) - value(1)) <= 1e-12 * Math.abs(value(1)),
    );
  for (let round = 0; round < cases(4); round++) {
    const chosen = Array.from({ length: 400 }, () => expression(random, 4)).filter(isSteady);
    // The difference from the host's value shows the digits that PRINT leaves out.
    const prints = chosen.map(({ text, value }) => `X=${text}: PRINT X;X-(${value(1)})`);
    const output = await run([...opening, "DEF FNF(X)=(X+1)*(X-3)", ...prints].join(" | "));
    const lines = output.split("\n").filter((line) => !/Underflow/.test(line));
    expect(chosen.length).toBeGreaterThan(150);
    for (const [index, { text, value }] of chosen.entries()) {
      const [printed, difference] = lines[index].trim().split(/ +/).map(Number);
      expect(printed + 0, text).toBe(Number(value(1).toPrecision(8)) + 0);
      expect(Math.abs(difference), text).toBeLessThanOrEqual(1e-11 * Math.abs(value(1)));
    }
  }
});

const STATEMENTS = [
  ...["LET A=B=A*9+1E30", 'A$(I)="X"', "PRINT A;TAB(B)A$(1),-1/A", "B=C(A,I)^-A", "READ A,B$"],
  ...["DATA 1,TWO,1E99", "GOSUB 30", "RETURN", "ON A GOTO 20,40", "IF A<=B THEN 40", "RESTORE"],
  ...["FOR I=A TO 3 STEP B+1: A=A*A: NEXT I", "DIM C(3,4)", "DEF FNA(X)=EXP(X)/X", "A=FNA(RND)"],
];
const PIECES = [
  ..."()=,;:\"'$^-.E019AI \\é\x1b",
  "THEN",
  "FN",
  "NEXT",
  "FOR",
  "1E38",
  "99999999999",
];

test("a mangled program is refused or run, and never faults", {
  timeout: FUZZ_TIME_LIMIT,
}, async () => {
  const random = randomFrom(SEED);
  const { system, terminal, put } = await student();
  // Some programs never end. With slow steps, a few turns do not run them for long.
  system.clock.tick = 0.2;
  const mangled = (text) => {
    const at = random.below(text.length);
    const piece = random.chance(0.7) ? random.pick(PIECES) : "";
    const result = text.slice(0, at) + piece + text.slice(at + random.below(3));
    return random.chance(0.4) ? mangled(result) : result;
  };
  const outcomes = new Set();
  for (let round = 0; round < cases(200); round++) {
    const lines = [10, 20, 30, 40].map((number) => `${number} ${random.pick(STATEMENTS)}`);
    const source = lines.map((line) => (random.chance(0.25) ? mangled(line) : line)).join("\n");
    put(source);
    terminal.send("basic p\r");
    await system.clock.settle(12);
    let output = terminal.news();
    if (!READY.test(output)) output += (await quit(terminal)) + (await terminal.run("release"));
    expect(output, source).not.toMatch(/condition|bug in|^basic:|NaN|undefined|[^\P{Cc}\n]/mu);
    outcomes.add(/not run|Error in|Warning in/.exec(output)?.[0]);
  }
  expect(outcomes.size).toBe(4);
});
