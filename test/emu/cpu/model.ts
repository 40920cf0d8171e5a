// A second implementation of the arithmetic instructions, written directly from their definitions
// with unbounded integers. It shares no code with the processor.
//
// A state is {a, q, e, x, y, odd}, all BigInts, with an indicator under each name in `FLAGS`. `x`
// is the index register X1, and `y` and `odd` are the two words of the operand.

export const FLAGS = { zero: 17, negative: 16, carry: 15, overflow: 14, over: 13, under: 12 };

const signed = (value, bits) => BigInt.asIntN(bits, value);
const unsigned = (value, bits) => BigInt.asUintN(bits, value);
const abs = (value) => (value < 0n ? -value : value);

/** Describes a register or an operand: its width, and how to read and write it. */
const field = (name, bits) => ({
  bits,
  get: (s) => s[name],
  set: (s, value) => Object.assign(s, { [name]: unsigned(value, bits) }),
});
const joined = (high, low) => ({
  bits: 72,
  get: (s) => (s[high] << 36n) | s[low],
  set: (s, value) =>
    Object.assign(s, { [high]: unsigned(value >> 36n, 36), [low]: unsigned(value, 36) }),
});
const [A, Q, X, Y] = [field("a", 36), field("q", 36), field("x", 18), field("y", 36)];
const [AQ, PAIR] = [joined("a", "q"), joined("y", "odd")];
const UPPER = {
  bits: 18,
  get: (s) => s.y >> 18n,
  set: (s, value) => Y.set(s, (value << 18n) | unsigned(s.y, 18)),
};

const valueAt = (s, place) => signed(place.get(s), place.bits);
const order = (s, one, other) => Object.assign(s, { zero: one === other, negative: one < other });

function put(s, place, value) {
  place.set(s, value);
  order(s, valueAt(s, place), 0n);
}

function putChecked(s, place, value) {
  s.overflow ||= signed(value, place.bits) !== value;
  put(s, place, value);
}

function sum(s, to, one, other, carry, store) {
  s.carry = unsigned(one, to.bits) + unsigned(other, to.bits) + carry >= 1n << BigInt(to.bits);
  store(s, to, one + other + carry);
}

function compare(s, register, operand) {
  order(s, valueAt(s, register), valueAt(s, operand));
  s.carry = register.get(s) >= operand.get(s);
}

function divide(s, dividend, quotient, remainder, fits) {
  const divisor = valueAt(s, Y);
  if (divisor === 0n || !fits(dividend / divisor)) s.fault = "divide_check";
  else {
    remainder.set(s, dividend % divisor);
    put(s, quotient, dividend / divisor);
  }
}

export const MODEL = {
  adl: (s) => sum(s, AQ, valueAt(s, AQ), valueAt(s, Y), 0n, putChecked),
  aos: (s) => sum(s, Y, valueAt(s, Y), 1n, 0n, putChecked),
  neg: (s) => putChecked(s, A, -valueAt(s, A)),
  negl: (s) => putChecked(s, AQ, -valueAt(s, AQ)),
  mpy: (s) => put(s, AQ, valueAt(s, Q) * valueAt(s, Y)),
  mpf: (s) => putChecked(s, AQ, 2n * valueAt(s, A) * valueAt(s, Y)),
  div: (s) => divide(s, valueAt(s, Q), Q, A, (quotient) => quotient < 1n << 35n),
  dvf: (s) => divide(s, valueAt(s, AQ) >> 1n, A, Q, (quotient) => abs(quotient) < 1n << 35n),
  cmg: (s) => order(s, abs(valueAt(s, A)), abs(valueAt(s, Y))),
  cwl(s) {
    const [a, y, q] = [A, Y, Q].map((place) => valueAt(s, place));
    compare(s, Q, Y);
    s.zero = (a <= y && y <= q) || (q <= y && y <= a);
  },
  gtb(s) {
    let binary = 0n;
    for (let rest = s.a; rest > 0n; rest >>= 1n) binary ^= rest;
    put(s, A, binary);
  },
};

for (const [name, register, operand] of [
  ["a", A, Y],
  ["q", Q, Y],
  ["aq", AQ, PAIR],
  ["x1", X, UPPER],
]) {
  const adding =
    (to, store, carry = (_) => 0n) =>
    (s) =>
      sum(s, to, valueAt(s, register), valueAt(s, operand), carry(s), store);
  const subtracting =
    (to, store, carry = (_) => 1n) =>
    (s) =>
      sum(s, to, valueAt(s, register), ~valueAt(s, operand), carry(s), store);
  MODEL[`ad${name}`] = adding(register, putChecked);
  MODEL[`adl${name}`] = adding(register, put);
  MODEL[`sb${name}`] = subtracting(register, putChecked);
  MODEL[`sbl${name}`] = subtracting(register, put);
  MODEL[`lc${name}`] = (s) => putChecked(s, register, -valueAt(s, operand));
  MODEL[`cmp${name}`] = (s) => compare(s, register, operand);
  MODEL[`can${name}`] = (s) => order(s, valueAt(s, register) & valueAt(s, operand), 0n);
  MODEL[`cna${name}`] = (s) => order(s, valueAt(s, register) & ~valueAt(s, operand), 0n);
  if (register === AQ) continue;
  MODEL[`as${name}`] = adding(operand, putChecked);
  MODEL[`ss${name}`] = subtracting(operand, putChecked);
  if (register === X) continue;
  MODEL[`awc${name}`] = adding(register, putChecked, (s) => BigInt(s.carry));
  MODEL[`swc${name}`] = subtracting(register, putChecked, (s) => BigInt(s.carry));
}

/** The shift instructions, which take their count from `s.count`. */
export const SHIFTS = {};
for (const [name, place] of [
  ["a", A],
  ["q", Q],
  ["l", AQ],
]) {
  const bits = BigInt(place.bits);
  SHIFTS[`${name}rs`] = (s) => put(s, place, valueAt(s, place) >> s.count);
  SHIFTS[`${name}rl`] = (s) => put(s, place, place.get(s) >> s.count);
  SHIFTS[`${name}lr`] = (s) =>
    put(s, place, ((place.get(s) * ((1n << bits) + 1n)) << (s.count % bits)) >> bits);
  SHIFTS[`${name}ls`] = (s) => {
    const shifted = valueAt(s, place) << s.count;
    s.carry = signed(shifted, place.bits) !== shifted;
    put(s, place, shifted);
  };
}

// A floating-point number is [mantissa, exponent], where the mantissa ONE has the value 1.

const ONE = 1n << 71n;
const eaq = (s) => [valueAt(s, AQ), signed(s.e, 8)];
const fit = ([m, e]) => (m >= ONE || m < -ONE ? [m >> 1n, e + 1n] : [m, e]);
const chop = (m, bits) => (m >> (72n - bits)) << (72n - bits);

function normalize([m, e]) {
  return m !== 0n && m < ONE / 2n && m >= -ONE / 2n ? normalize([m * 2n, e - 1n]) : [m, e];
}

function ranged(s, [m, e]) {
  s.over ||= e > 127n;
  s.under ||= e < -128n;
  return [m, unsigned(m === 0n ? -128n : e, 8)];
}

function deliver(s, float) {
  const [m, e] = ranged(s, float);
  put(Object.assign(s, { e }), AQ, m);
}

function align(...floats) {
  const greatest = BigInt(Math.max(...floats.map(([, e]) => Number(e))));
  return [...floats.map(([m, e]) => (greatest - e > 71n ? 0n : m >> (greatest - e))), greatest];
}

function addFloats(s, other, finish) {
  const [one, two, e] = align(eaq(s), other);
  s.carry = unsigned(one, 72) + unsigned(two, 72) >= 2n * ONE;
  deliver(s, finish(fit([one + two, e])));
}

function divideFloats(s, dividend, divisor, bits) {
  if (dividend[0] === 0n) return deliver(s, [0n, 0n]);
  if (divisor[0] === 0n) return Object.assign(s, { fault: "divide_check" });
  let [m, e] = fit([abs(dividend[0]), dividend[1]]);
  const [by, byExponent] = fit([abs(divisor[0]), divisor[1]]);
  while (m >= by) [m, e] = [m >> 1n, e + 1n];
  const quotient = chop((m * ONE) / by, bits);
  deliver(s, [dividend[0] < 0n === divisor[0] < 0n ? quotient : -quotient, e - byExponent]);
}

for (const [d, bits, quotientBits] of [
  ["", 28n, 36n],
  ["d", 64n, 64n],
]) {
  const operand = (s) => [chop(signed(PAIR.get(s) << 8n, 72), bits), signed(s.y >> 28n, 8)];
  const compared = (s) => align([chop(valueAt(s, AQ), bits), eaq(s)[1]], operand(s));
  for (const [add, subtract, multiply, finish] of [
    ["fad", "fsb", "fmp", normalize],
    ["ufa", "ufs", "ufm", (float) => float],
  ]) {
    MODEL[d + add] = (s) => addFloats(s, operand(s), finish);
    MODEL[d + subtract] = (s) => {
      const [m, e] = operand(s);
      addFloats(s, fit([-m, e]), finish);
      s.carry ||= m === 0n;
    };
    MODEL[d + multiply] = (s) => {
      const [[one, e], [other, f]] = [eaq(s), operand(s)];
      deliver(s, one * other === 0n ? [0n, 0n] : finish(fit([(one * other) >> 71n, e + f])));
    };
  }
  MODEL[`${d}fdv`] = (s) => divideFloats(s, eaq(s), operand(s), quotientBits);
  MODEL[`${d}fdi`] = (s) => {
    const [m, e] = eaq(s);
    divideFloats(s, operand(s), [m < 0n ? chop(m, bits) : -chop(-m, bits), e], quotientBits);
  };
  MODEL[`${d}fcmp`] = (s) => order(s, ...compared(s));
  MODEL[`${d}fcmg`] = (s) => order(s, ...compared(s).map(abs));
}

MODEL.fneg = (s) => deliver(s, normalize(fit([-eaq(s)[0], eaq(s)[1]])));
MODEL.fno = (s) => {
  const [m, e] = eaq(s);
  deliver(s, normalize(s.overflow ? [signed((m >> 1n) ^ ONE, 72), e + 1n] : [m, e]));
  s.overflow = false;
};
MODEL.fstr = (s) => {
  const [m, e] = eaq(s);
  const nearest = chop(abs(m) + (1n << 43n), 28n) * (m < 0n ? -1n : 1n);
  const [stored, exponent] = ranged(s, normalize(fit([nearest, e])));
  s.y = (exponent << 28n) | unsigned(stored >> 44n, 28);
  order(s, stored, 0n);
};
