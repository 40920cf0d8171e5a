// The routines that define what each instruction does to the registers and to its operand. Each
// routine has the name of its row in the opcode table, opcodes.ts, which summarizes its effect.
//
// In every routine, `r` is the registers, `y` is the operand, and `n` is the number of the register
// that the opcode names. A routine that faults has changed nothing. The routine of a transfer holds
// only the extra effects of taking the transfer, because the processor itself changes the
// instruction counter.

import {
  As,
  add,
  addHalves,
  addToAQ,
  and,
  aq,
  combine,
  compare,
  compareAQ,
  compareHalves,
  compareMagnitudes,
  compareWithLimits,
  divideFractions,
  divideIntegers,
  exclusiveOr,
  extended,
  grayToBinary,
  load,
  loadAQ,
  multiplyFractions,
  multiplyIntegers,
  negate,
  negateHalf,
  negateToAQ,
  or,
  pair,
  rotateWord,
  shiftLeft,
  shiftWordLeft,
  shiftWordRight,
  subtract,
  subtractHalves,
  takeDecimalDigit,
  test,
  testedHalf,
  testLong,
} from "./fixed-point.js";
import { Exponent, signedExponent } from "./floating-format.js";
import {
  addFloat,
  compareFloat,
  compareFloatMagnitudes,
  divideFloat,
  divideInverted,
  double,
  exponentOf,
  loadExponent,
  loadFloat,
  multiplyFloat,
  negateFloat,
  normalizeFloat,
  Precision,
  packSingle,
  Result,
  single,
  storeDouble,
  storeRounded,
  subtractFloat,
} from "./floating-point.js";
import { Tag } from "./instruction.js";
import type { Operand } from "./operand.js";
import { Addition, addQuickly, divideQuickly, multiplyQuickly, Quick } from "./quick-float.js";
import { Half, Indicator, type Registers, Word } from "./registers.js";

export type Routine = (r: Registers, y: Operand, n: number) => void;
type Routines = Readonly<Record<string, Routine>>;

const ZERO = new Word();

const index = (r: Registers, n: number): number => r.x[n] ?? 0;
const carry = (r: Registers): number => (r.ir & Indicator.carry ? 1 : 0);
const ahead = (r: Registers, words: number): number => (r.ic + words) & Half.mask;
const count = (y: Operand): number => y.offset & 0o177;

function setIndex(r: Registers, n: number, half: number): void {
  r.x[n] = half;
}

function setUpper(y: Operand, half: number): void {
  y.word.upper = half;
}

const LOADS: Routines = {
  lda: (r, y) => load(r, r.accumulator, y.word.upper, y.word.lower),
  ldq: (r, y) => load(r, r.quotient, y.word.upper, y.word.lower),
  ldaq: (r, y) => loadAQ(r, pair(y.word, y.odd)),
  ldxN: (r, y, n) => setIndex(r, n, testedHalf(r, y.word.upper)),
  lxlN: (r, y, n) => setIndex(r, n, testedHalf(r, y.word.lower)),
  lca: (r, y) => negate(r, r.accumulator, y.word),
  lcq: (r, y) => negate(r, r.quotient, y.word),
  lcaq: (r, y) => negateToAQ(r, pair(y.word, y.odd)),
  lcxN: (r, y, n) => setIndex(r, n, negateHalf(r, y.word.upper)),
  eaa: (r, y) => load(r, r.accumulator, y.offset, 0),
  eaq: (r, y) => load(r, r.quotient, y.offset, 0),
  eaxN: (r, y, n) => setIndex(r, n, testedHalf(r, y.offset)),
  ldi: (r, y) => r.indicate(Indicator.all, y.word.lower & Indicator.all),
  lreg(r, { block }) {
    for (let n = 0; n < 8; n++) r.x[n] = block[n] ?? 0;
    r.accumulator.set(block[8] ?? 0, block[9] ?? 0);
    r.quotient.set(block[10] ?? 0, block[11] ?? 0);
    r.e = (block[12] ?? 0) >> Exponent.shift;
  },
};

/** Returns a mask of the characters in a half that the low bits of `picks` select. */
function characterMask(picks: number, width: number): number {
  let mask = 0;
  for (let at = 0; at * width < Half.bits; at++) {
    if ((picks >> at) & 1) mask |= ((1 << width) - 1) << (at * width);
  }
  return mask;
}

/**
 * Copies selected characters of `width` bits from a register to the operand. The tag's bits, from
 * the left, select the characters, from the left.
 */
function storeCharacters({ word, tag }: Operand, from: Word, width: number): void {
  const perHalf = Half.bits / width;
  word.upper ^= (word.upper ^ from.upper) & characterMask(tag >> (6 - perHalf), width);
  word.lower ^= (word.lower ^ from.lower) & characterMask(tag >> (6 - 2 * perHalf), width);
}

const timerUpper = (r: Registers): number => r.timer >> 6;
const timerLower = (r: Registers): number => (r.timer << 12) & Half.mask;

const STORES: Routines = {
  sta: (r, y) => y.word.copy(r.accumulator),
  stq: (r, y) => y.word.copy(r.quotient),
  staq: (r, y) => aq(r).store(y.word, y.odd),
  stxN: (r, y, n) => setUpper(y, index(r, n)),
  sxlN: (r, y, n) => y.word.set(y.word.upper, index(r, n)),
  stz: (_, y) => y.word.set(0, 0),
  stac(r, { word }) {
    const free = (word.upper | word.lower) === 0;
    if (free) word.copy(r.accumulator);
    r.indicate(Indicator.zero, free ? Indicator.zero : 0);
  },
  stca: (r, y) => storeCharacters(y, r.accumulator, 6),
  stcq: (r, y) => storeCharacters(y, r.quotient, 6),
  stba: (r, y) => storeCharacters(y, r.accumulator, 9),
  stbq: (r, y) => storeCharacters(y, r.quotient, 9),
  stc1: (r, y) => y.word.set(ahead(r, 1), r.ir ^ y.changedIndicators),
  stc2: (r, y) => setUpper(y, ahead(r, 2)),
  sti: (r, y) => y.word.set(y.word.upper, r.ir ^ y.changedIndicators),
  stt: (r, y) => y.word.set(timerUpper(r), timerLower(r)),
  sreg(r, { block }) {
    for (let n = 0; n < 8; n++) block[n] = index(r, n);
    block[8] = r.accumulator.upper;
    block[9] = r.accumulator.lower;
    block[10] = r.quotient.upper;
    block[11] = r.quotient.lower;
    block[12] = r.e << Exponent.shift;
    block[13] = 0;
    block[14] = timerUpper(r);
    block[15] = timerLower(r);
  },
};

const ARITHMETIC: Routines = {
  ada: (r, y) => add(r, r.accumulator, y.word, As.signed),
  adq: (r, y) => add(r, r.quotient, y.word, As.signed),
  adaq: (r, y) => addToAQ(r, pair(y.word, y.odd), As.signed),
  adxN: (r, y, n) => setIndex(r, n, addHalves(r, index(r, n), y.word.upper, As.signed)),
  adla: (r, y) => add(r, r.accumulator, y.word, As.logical),
  adlq: (r, y) => add(r, r.quotient, y.word, As.logical),
  adlaq: (r, y) => addToAQ(r, pair(y.word, y.odd), As.logical),
  adlxN: (r, y, n) => setIndex(r, n, addHalves(r, index(r, n), y.word.upper, As.logical)),
  adl: (r, y) => addToAQ(r, extended(y.word), As.signed),
  awca: (r, y) => add(r, r.accumulator, y.word, As.signed, carry(r)),
  awcq: (r, y) => add(r, r.quotient, y.word, As.signed, carry(r)),
  asa: (r, y) => add(r, y.word, r.accumulator, As.signed),
  asq: (r, y) => add(r, y.word, r.quotient, As.signed),
  asxN: (r, y, n) => setUpper(y, addHalves(r, index(r, n), y.word.upper, As.signed)),
  aos: (r, y) => add(r, y.word, ZERO, As.signed, 1),

  sba: (r, y) => subtract(r, r.accumulator, r.accumulator, y.word, As.signed),
  sbq: (r, y) => subtract(r, r.quotient, r.quotient, y.word, As.signed),
  sbaq: (r, y) => addToAQ(r, pair(y.word, y.odd).invert(), As.signed, 1),
  sbxN: (r, y, n) => setIndex(r, n, subtractHalves(r, index(r, n), y.word.upper, As.signed)),
  sbla: (r, y) => subtract(r, r.accumulator, r.accumulator, y.word, As.logical),
  sblq: (r, y) => subtract(r, r.quotient, r.quotient, y.word, As.logical),
  sblaq: (r, y) => addToAQ(r, pair(y.word, y.odd).invert(), As.logical, 1),
  sblxN: (r, y, n) => setIndex(r, n, subtractHalves(r, index(r, n), y.word.upper, As.logical)),
  swca: (r, y) => subtract(r, r.accumulator, r.accumulator, y.word, As.signed, carry(r)),
  swcq: (r, y) => subtract(r, r.quotient, r.quotient, y.word, As.signed, carry(r)),
  ssa: (r, y) => subtract(r, y.word, r.accumulator, y.word, As.signed),
  ssq: (r, y) => subtract(r, y.word, r.quotient, y.word, As.signed),
  ssxN: (r, y, n) => setUpper(y, subtractHalves(r, index(r, n), y.word.upper, As.signed)),
  neg: (r) => negate(r, r.accumulator, r.accumulator),
  negl: (r) => negateToAQ(r, aq(r)),

  mpy: (r, y) => multiplyIntegers(r, y.word),
  mpf: (r, y) => multiplyFractions(r, y.word),
  div: (r, y) => divideIntegers(r, y.word),
  dvf: (r, y) => divideFractions(r, y.word),
  bcd: (r, y) => takeDecimalDigit(r, y.word),
  gtb: grayToBinary,
};

const both = (one: number, other: number): number => one & other;
const either = (one: number, other: number): number => one | other;
const different = (one: number, other: number): number => one ^ other;

const LOGIC: Routines = {
  ana: (r, y) => and(r, r.accumulator, y.word),
  anq: (r, y) => and(r, r.quotient, y.word),
  anaq: (r, y) => loadAQ(r, combine(r, pair(y.word, y.odd), both)),
  anxN: (r, y, n) => setIndex(r, n, testedHalf(r, index(r, n) & y.word.upper)),
  ansa: (r, y) => and(r, y.word, r.accumulator),
  ansq: (r, y) => and(r, y.word, r.quotient),
  ansxN: (r, y, n) => setUpper(y, testedHalf(r, index(r, n) & y.word.upper)),
  ora: (r, y) => or(r, r.accumulator, y.word),
  orq: (r, y) => or(r, r.quotient, y.word),
  oraq: (r, y) => loadAQ(r, combine(r, pair(y.word, y.odd), either)),
  orxN: (r, y, n) => setIndex(r, n, testedHalf(r, index(r, n) | y.word.upper)),
  orsa: (r, y) => or(r, y.word, r.accumulator),
  orsq: (r, y) => or(r, y.word, r.quotient),
  orsxN: (r, y, n) => setUpper(y, testedHalf(r, index(r, n) | y.word.upper)),
  era: (r, y) => exclusiveOr(r, r.accumulator, y.word),
  erq: (r, y) => exclusiveOr(r, r.quotient, y.word),
  eraq: (r, y) => loadAQ(r, combine(r, pair(y.word, y.odd), different)),
  erxN: (r, y, n) => setIndex(r, n, testedHalf(r, index(r, n) ^ y.word.upper)),
  ersa: (r, y) => exclusiveOr(r, y.word, r.accumulator),
  ersq: (r, y) => exclusiveOr(r, y.word, r.quotient),
  ersxN: (r, y, n) => setUpper(y, testedHalf(r, index(r, n) ^ y.word.upper)),
};

const testAnd = (r: Registers, one: Word, other: Word): void =>
  test(r, one.upper & other.upper, one.lower & other.lower);

const testAndNot = (r: Registers, one: Word, other: Word): void =>
  test(r, one.upper & ~other.upper, one.lower & ~other.lower);

const COMPARISONS: Routines = {
  cmpa: (r, y) => compare(r, r.accumulator, y.word),
  cmpq: (r, y) => compare(r, r.quotient, y.word),
  cmpaq: (r, y) => compareAQ(r, pair(y.word, y.odd)),
  cmpxN: (r, y, n) => compareHalves(r, index(r, n), y.word.upper),
  cwl: (r, y) => compareWithLimits(r, y.word),
  cmg: (r, y) => compareMagnitudes(r, y.word),
  cmk(r, y) {
    exclusiveOr(r, y.word, r.accumulator);
    testAndNot(r, y.word, r.quotient);
  },
  szn: (r, y) => test(r, y.word.upper, y.word.lower),
  cana: (r, y) => testAnd(r, r.accumulator, y.word),
  canq: (r, y) => testAnd(r, r.quotient, y.word),
  canaq: (r, y) => testLong(r, combine(r, pair(y.word, y.odd), both)),
  canxN: (r, y, n) => test(r, index(r, n) & y.word.upper, 0),
  cnaa: (r, y) => testAndNot(r, r.accumulator, y.word),
  cnaq: (r, y) => testAndNot(r, r.quotient, y.word),
  cnaaq: (r, y) => testLong(r, combine(r, pair(y.word, y.odd).invert(), both)),
  cnaxN: (r, y, n) => test(r, index(r, n) & ~y.word.upper, 0),
};

const SHIFTS: Routines = {
  ars: (r, y) => shiftWordRight(r, r.accumulator, count(y), As.signed),
  qrs: (r, y) => shiftWordRight(r, r.quotient, count(y), As.signed),
  lrs: (r, y) => loadAQ(r, aq(r).shiftRight(count(y))),
  als: (r, y) => shiftWordLeft(r, r.accumulator, count(y)),
  qls: (r, y) => shiftWordLeft(r, r.quotient, count(y)),
  lls: (r, y) => loadAQ(r, shiftLeft(r, aq(r), count(y))),
  arl: (r, y) => shiftWordRight(r, r.accumulator, count(y), As.logical),
  qrl: (r, y) => shiftWordRight(r, r.quotient, count(y), As.logical),
  lrl: (r, y) => loadAQ(r, aq(r).unsign().shiftRight(count(y))),
  alr: (r, y) => rotateWord(r, r.accumulator, count(y)),
  qlr: (r, y) => rotateWord(r, r.quotient, count(y)),
  llr: (r, y) => loadAQ(r, aq(r).shiftLeft(count(y), true)),
};

const TRANSFERS: Routines = {
  tsxN: (r, _, n) => setIndex(r, n, ahead(r, 1)),
  tsbN: (r, _, n) => r.point(n, r.segment, ahead(r, 1)),
  teo: (r) => r.indicate(Indicator.exponentOverflow, 0),
  teu: (r) => r.indicate(Indicator.exponentUnderflow, 0),
  tov: (r) => r.indicate(Indicator.overflow, 0),
  ret: (r, y) => r.indicate(Indicator.all, y.word.lower & Indicator.all),
  rtcd: (r, y) => r.indicate(Indicator.all, y.odd.lower & Indicator.all),
};

const testAQ = (r: Registers): void =>
  test(r, r.accumulator.upper, r.accumulator.lower | r.quotient.upper | r.quotient.lower);

/** Adds a floating-point operand to EAQ. Tries the quick version first, and then the full one. */
function sum(r: Registers, even: Word, odd: Word, kind: Addition): void {
  const carried = addQuickly(r, even.upper, even.lower, odd.upper, odd.lower, kind);
  if (carried !== Quick.declined) {
    testAQ(r);
    r.indicate(Indicator.carry, carried * Indicator.carry);
  } else if (kind === Addition.negated) subtractFloat(r, double(even, odd), Result.normalized);
  else
    addFloat(
      r,
      double(even, odd),
      kind === Addition.normalized ? Result.normalized : Result.unnormalized,
    );
}

/** Multiplies EAQ by a floating-point operand. Tries the quick version first. */
function product(r: Registers, even: Word, odd: Word): void {
  if (multiplyQuickly(r, even.upper, even.lower, odd.upper, odd.lower) === Quick.done) testAQ(r);
  else multiplyFloat(r, double(even, odd), Result.normalized);
}

const FLOATING_POINT: Routines = {
  fld: (r, y) => loadFloat(r, single(y.word)),
  fst: (r, y) => packSingle(y.word, r.e, r.accumulator.upper, r.accumulator.lower),
  fstr: (r, y) => storeRounded(r, y.word),
  fad: (r, y) => sum(r, y.word, ZERO, Addition.normalized),
  ufa: (r, y) => sum(r, y.word, ZERO, Addition.unnormalized),
  fsb: (r, y) => sum(r, y.word, ZERO, Addition.negated),
  ufs: (r, y) => subtractFloat(r, single(y.word), Result.unnormalized),
  fmp: (r, y) => product(r, y.word, ZERO),
  ufm: (r, y) => multiplyFloat(r, single(y.word), Result.unnormalized),
  fdv(r, { word }) {
    if (divideQuickly(r, word.upper, word.lower) === Quick.done) testAQ(r);
    else divideFloat(r, single(word), Precision.single);
  },
  fdi: (r, y) => divideInverted(r, single(y.word), Precision.single),
  fneg: negateFloat,
  fno: normalizeFloat,
  fcmp: (r, y) => compareFloat(r, single(y.word), Precision.single),
  fcmg: (r, y) => compareFloatMagnitudes(r, single(y.word), Precision.single),
  fszn: (r, y) => testLong(r, single(y.word).mantissa),
  lde: (r, y) => loadExponent(r, signedExponent(exponentOf(y.word))),
  ste: (r, y) => setUpper(y, r.e << Exponent.shift),
  ade: (r, y) => loadExponent(r, signedExponent(r.e) + signedExponent(exponentOf(y.word))),

  dfld: (r, y) => loadFloat(r, double(y.word, y.odd)),
  dfst: (r, y) => storeDouble(r, y.word, y.odd),
  dfad: (r, y) => sum(r, y.word, y.odd, Addition.normalized),
  dufa: (r, y) => sum(r, y.word, y.odd, Addition.unnormalized),
  dfsb: (r, y) => sum(r, y.word, y.odd, Addition.negated),
  dufs: (r, y) => subtractFloat(r, double(y.word, y.odd), Result.unnormalized),
  dfmp: (r, y) => product(r, y.word, y.odd),
  dufm: (r, y) => multiplyFloat(r, double(y.word, y.odd), Result.unnormalized),
  dfdv: (r, y) => divideFloat(r, double(y.word, y.odd), Precision.double),
  dfdi: (r, y) => divideInverted(r, double(y.word, y.odd), Precision.double),
  dfcmp: (r, y) => compareFloat(r, double(y.word, y.odd), Precision.double),
  dfcmg: (r, y) => compareFloatMagnitudes(r, double(y.word, y.odd), Precision.double),
};

const base = (r: Registers, n: number): number => r.bases[n] ?? 0;

function setBase(r: Registers, n: number, value: number): void {
  r.bases[n] = value & Half.mask;
}

/**
 * Returns the lower half of the word in which base `n` is stored. An even base has the number of
 * its partner in bits 18 to 20. An odd base has bit 21 on, which marks it as external (a segment
 * number).
 */
const controlField = (n: number): number => (n & 1 ? 0o40000 : (n + 1) << 15);

function storePointer(y: Operand, segment: number, offset: number, rest: number): void {
  y.word.set(segment, Tag.its);
  y.odd.set(offset, rest);
}

const BASES: Routines = {
  eapN: (r, y, n) => r.point(n, y.segment, y.offset),
  eabN: (r, y, n) => setBase(r, n, y.offset),
  adbN: (r, y, n) => setBase(r, n, base(r, n) + y.word.upper),
  lbrN: (r, y, n) => setBase(r, n, y.word.upper),
  sbrN: (r, y, n) => y.word.set(base(r, n), controlField(n)),
  stpN: (r, y, n) => storePointer(y, r.baseSegment(n), r.baseOffset(n), 0),
  stcd: (r, y) => storePointer(y, r.segment, ahead(r, 2), r.ir),
  ldb(r, { block }) {
    for (let n = 0; n < 8; n++) setBase(r, n, block[2 * n] ?? 0);
  },
  stb(r, { block }) {
    for (let n = 0; n < 8; n++) {
      block[2 * n] = base(r, n);
      block[2 * n + 1] = controlField(n);
    }
  },
};

export const ROUTINES: Routines = {
  ...LOADS,
  ...STORES,
  ...ARITHMETIC,
  ...LOGIC,
  ...COMPARISONS,
  ...SHIFTS,
  ...TRANSFERS,
  ...FLOATING_POINT,
  ...BASES,
};
