import { expect, test } from "vitest";
import { itbPair, itsPair, Tag } from "../../../emu/cpu/instruction.js";
import { Indicator } from "../../../emu/cpu/registers.js";
import { joinHalves } from "../../../emu/words.js";
import { Base } from "../../../rings/machine-code/calling-sequence.js";
import { indirect, rigWith, TEXT } from "./rig.js";

const [DATA, OTHER, STACK] = [20, 21, 22];
const TIMER = { kind: "timer" };

/** bp points at word 100 of a segment whose first 200 words hold 1000 plus their offset. */
function withData(...program) {
  const rig = rigWith(...program).add(DATA, "rw");
  rig.registers.point(Base.bp, DATA, 100);
  rig.registers.x[1] = 3;
  return rig.put(
    DATA,
    0,
    Array.from({ length: 200 }, (_, offset) => 1000 + offset),
  );
}

test.each([
  ["lda bp|5", 1105],
  ["lda bp|-5", 1095],
  ["lda bp|5,x1", 1108],
  ["lda bb|5", 1005],
  ["lda bp|5,dl", 105],
])("bit 29 addresses through a base: %s", (instruction, value) => {
  const rig = withData(instruction);
  expect(rig.run()).toEqual(TIMER);
  expect(rig.registers.a).toBe(value);
});

test.each([
  ["an ITS pair", "lda 10,*", itsPair(DATA, 7), 1007],
  ["an ITS pair with an index", "lda 10,*", itsPair(DATA, 7, Tag.x0 + 1), 1010],
  ["an ITS pair and then a held index", "lda 10,*x1", itsPair(DATA, 7), 1010],
  ["an index and then an ITS pair", "lda 7,x1*", itsPair(DATA, 7), 1007],
  [
    "an ITS pair to an indirect word of that segment",
    "lda 10,*",
    itsPair(DATA, 300, Tag.indirect),
    1009,
  ],
  ["an ITS pair to a tally word of that segment", "lda 10,*", itsPair(DATA, 300, Tag.id), 1009],
  ["an ITB pair on an internal base", "lda 10,*", itbPair(Base.bp, 7), 1107],
  ["an ITB pair on an external base", "lda 10,*", itbPair(Base.bb, 7), 1007],
  ["a held du", "lda 10,*du", itsPair(DATA, 7), joinHalves(7, 0)],
  ["a held index, which ends at a tally tag", "lda 10,*x1", itsPair(DATA, 7, Tag.id), 1010],
])("an operand is found through %s", (_, instruction, pair, value) => {
  const rig = withData(instruction).put(TEXT, 10, pair).put(DATA, 300, indirect(9));
  expect(rig.run()).toEqual(TIMER);
  expect(rig.registers.a).toBe(value);
});

test.each([
  ["eapap bp|7", { 0: 107, 1: DATA }],
  ["eapab bp|7", { 0: 0, 1: DATA }],
  ["eaplp 9,ic", { 4: 9, 5: TEXT }],
  ["eabap bp|7", { 0: 107, 1: 0 }],
  ["eabab bp|7", { 0: 0, 1: 107 }],
  ["adbbp -1,du", { 2: 99, 3: DATA }],
  ["lbrbb 77,du", { 2: 100, 3: 77 }],
  ["tsblp 50", { 4: 1, 5: TEXT }],
  ["tsblb 50", { 4: 0, 5: TEXT }],
])("%s sets the bases that it should", (instruction, bases) => {
  const rig = withData(instruction);
  expect(rig.run()).toEqual(TIMER);
  expect({ ...rig.registers.bases }).toMatchObject(bases);
});

test.each([
  ["stpbp 11", itsPair(DATA, 100)],
  ["stpbb 10", itsPair(DATA, 0)],
  ["sbrbp 10", [joinHalves(100, 0o300000), 0]],
  ["sbrbb 10", [joinHalves(DATA, 0o040000), 0]],
  ["stcd 10", itsPair(TEXT, 2, Indicator.carry)],
  ["stc1 10", [joinHalves(1, Indicator.carry), 0]],
  ["sti 10", [Indicator.carry, 0]],
])("%s stores what it should", (instruction, words) => {
  const rig = withData(instruction);
  rig.registers.indicators = Indicator.carry;
  rig.run();
  expect(rig.words(TEXT, 10, 2)).toEqual(words);
});

test("ldb cannot change how the bases are paired", () => {
  const rig = withData("ldb 16", "lda ap|1", "stb 24");
  rig.put(TEXT, 16, joinHalves(5, 0o777777), joinHalves(DATA, 0)).run(3);
  expect(rig.registers.a).toBe(1006);
  expect(rig.words(TEXT, 24, 2)).toEqual([joinHalves(5, 0o100000), joinHalves(DATA, 0o040000)]);
});

test("the standard call, save and return bring back the caller's registers", () => {
  const rig = rigWith("stb sp|0", "sreg sp|8", "eapap 40", "stcd sp|20", "tra 30,*", "mme");
  rig.put(TEXT, 30, itsPair(OTHER, 4)).put(TEXT, 42, itsPair(STACK, 32));
  rig.add(STACK, "rw").put(STACK, 18, itsPair(STACK, 40)).add(OTHER, "re");
  const save = [
    "eapbp sp|18,*",
    "stpsp bp|16",
    "eapbp bp|48",
    "stpbp bp|-30",
    "eabsp bp|-48",
    "stpap sp|26",
  ];
  const leave = ["ldb sp|16,*", "lreg sp|8", "rtcd sp|20"];
  rig.put(OTHER, 4, save, "lda 77,dl", "sta ap|2,*", "ldx3 0,du", leave);
  const r = Object.assign(rig.registers, { a: 5, q: 6, e: 7, indicators: Indicator.negative });
  r.point(Base.sp, STACK, 0);
  r.x[3] = 8;
  const before = r.clone();

  expect(rig.run(100)).toEqual({ kind: "fault", fault: "mme1" });
  expect(r).toEqual(Object.assign(before, { ic: 5, timer: 2 ** 24 - 17 }));
  expect(rig.word(STACK, 32)).toBe(77);
  expect(rig.words(STACK, 56, 4)).toEqual([...itsPair(STACK, 0), ...itsPair(STACK, 88)]);
});

test.each([
  ["re", 5, false],
  ["e", 0, false],
  ["e", 5, true],
  ["rw", 0, true],
  ["gate", 0, true],
  ["none", 0, true],
])("a transfer into a segment with access %s at word %i: stops is %s", (access, offset, stops) => {
  for (const instruction of ["tsx2 10,*", "tsbap 10,*", "tov 10,*", "rtcd 10"]) {
    const rig = rigWith(instruction).add(OTHER, access).put(TEXT, 10, itsPair(OTHER, offset));
    rig.registers.indicators = Indicator.overflow;
    const before = rig.state();
    const returning = instruction.startsWith("rtcd");
    expect(rig.run()).toEqual(
      stops ? { kind: "transfer", segment: OTHER, offset, returning } : TIMER,
    );
    if (stops) expect(rig.state()).toEqual(before);
    else expect(rig.registers).toMatchObject({ segment: OTHER, ic: offset });
  }
});

test("a transfer that is not taken never looks at its target", () => {
  const rig = rigWith("tze 10,*").put(TEXT, 10, itsPair(0o777777, 1));
  expect(rig.run()).toEqual(TIMER);
  expect(rig.registers.ic).toBe(1);
});

test("completeTransfer admits one transfer, and gives no right to execute", () => {
  const rig = rigWith("tsx2 10,*").put(TEXT, 10, itsPair(OTHER, 5)).add(DATA, "rw");
  rig.add(OTHER, "e").put(OTHER, 5, "tra 10,*").put(OTHER, 10, itsPair(DATA, 1));
  expect(rig.run(9)).toMatchObject({ kind: "transfer", segment: OTHER });
  expect(rig.processor.completeTransfer(rig.registers)).toEqual(TIMER);
  expect(rig.registers).toMatchObject({ segment: OTHER, ic: 5 });
  expect(rig.registers.x[2]).toBe(1);

  expect(rig.run(9)).toMatchObject({ kind: "transfer", segment: DATA });
  rig.processor.completeTransfer(rig.registers);
  expect(rig.run()).toEqual({ kind: "no_access", at: `${DATA}|1` });
});

test("an execute-only procedure can read itself, and nobody else can", () => {
  const rig = rigWith("lda 9", "tra 10,*").put(TEXT, 9, 1234, itsPair(OTHER, 0));
  rig.add(OTHER, "re").put(OTHER, 0, "ldq 10,*").put(OTHER, 10, itsPair(TEXT, 9));
  rig.setAccess(TEXT, "e");
  expect(rig.run(9)).toEqual({ kind: "no_access", at: `${TEXT}|9` });
  expect(rig.registers).toMatchObject({ a: 1234, q: 0 });
});

test("a linkage fault names the link, and the instruction goes on once it is snapped", () => {
  const rig = withData("lda bp|200,*").put(DATA, 300, indirect(0, "f2"));
  expect(rig.run()).toEqual({ kind: "linkage", segment: DATA, offset: 300 });
  expect(rig.put(DATA, 300, itsPair(DATA, 4)).run()).toEqual(TIMER);
  expect(rig.registers.a).toBe(1004);
});

test("rccl reads the microseconds since 1901", () => {
  const rig = rigWith("rccl");
  rig.clock.epoch = Date.UTC(1901, 0, 3);
  rig.run();
  expect(rig.registers.a * 2 ** 36 + rig.registers.q).toBe(2 * 86_400e6);
});

test("the timer counts down by instructions, whatever the time slice", () => {
  const rig = rigWith("nop", "nop", "stt 10", "sreg 16");
  rig.registers.timer = 100;
  rig.run(4);
  expect([rig.word(TEXT, 10), rig.word(TEXT, 23)]).toEqual([98 * 2 ** 12, 97 * 2 ** 12]);
});
