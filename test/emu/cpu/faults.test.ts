import { expect, test } from "vitest";
import { Field, instructionWord, itsPair, Tag } from "../../../emu/cpu/instruction.js";
import { opcodeOf } from "../../../emu/cpu/opcodes.js";
import { Indicator } from "../../../emu/cpu/registers.js";
import { Base } from "../../../rings/machine-code/calling-sequence.js";
import { assemble, indirect, rigWith, TEXT } from "./rig.js";

const DATA = 20;
const fault = (name) => ({ kind: "fault", fault: name });

/** Runs the rig, checks that the stop changed no register or word, and returns the stop. */
function stopOf(rig) {
  const before = rig.state();
  const stop = rig.run(10);
  expect(rig.state()).toEqual(before);
  return stop;
}

function withData(access, ...program) {
  const rig = rigWith(...program).add(DATA, access);
  rig.registers.point(Base.bp, DATA, 0);
  return rig;
}

test("every unassigned code, every privileged one, and every code with bit 27 faults", () => {
  const rig = rigWith();
  for (let code = 0; code < 512; code++) {
    const word = instructionWord({ address: 0, code });
    expect(rig.put(TEXT, 0, word + Field.extension).run()).toEqual(fault("illegal_opcode"));
    const opcode = opcodeOf(code);
    if (opcode !== undefined && !opcode.privileged) continue;
    const expected = opcode === undefined ? "illegal_opcode" : "privileged_instruction";
    expect(rig.put(TEXT, 0, word).run()).toEqual(fault(expected));
  }
  expect(rig.registers.ic).toBe(0);
});

test.each([
  ["mme1", ["mme"]],
  ["mme2", ["mme2"]],
  ["mme3", ["mme3"]],
  ["mme4", ["mme4"]],
  ["derail", ["drl"]],
  ["fault_tag_1", ["lda 1,*", indirect(0, "f1")]],
  ["fault_tag_1", ["lda 1,*x1", indirect(0, "f1")]],
  ["fault_tag_2", ["lda 1,f2"]],
  ["fault_tag_3", ["lda 1,idc", indirect(0, "f3", 5)]],
  ["illegal_modifier", ["sta 1,du"]],
  ["illegal_modifier", ["tra 1,dl"]],
  ["illegal_modifier", ["sta 1,*du", indirect(9)]],
  ["illegal_modifier", ["ldaq 1,sc", indirect(9)]],
  ["illegal_modifier", ["lda 1,sc", indirect(9, 6)]],
  ["illegal_modifier", ["lda 1,ci", indirect(9, 0o44)]],
  ["illegal_modifier", ["lda 2,its"]],
  ["illegal_modifier", ["lda 1,*", itsPair(TEXT, 0)]],
  ["illegal_modifier", ["lda 1,*", indirect(0, 0o42)]],
  ["illegal_modifier", ["lda 1,*", indirect(0, Tag.indirect + Tag.du)]],
  ["illegal_repeat", ["rpt", "tra 0,x1"]],
  ["illegal_repeat", ["rpt", "lda 0,x0"]],
  ["illegal_repeat", ["rpt", "ldx0 0,x1"]],
  ["illegal_repeat", ["rpt", "lda 0,*x1"]],
  ["illegal_repeat", ["rpl", "sta 0,x1"]],
  ["illegal_repeat", ["rpd", "lda 0,x1", "lda 0,x1"]],
  ["illegal_repeat", ["xed 2", "lda 0,x1", "rpt", "nop"]],
  ["privileged_instruction", ["rpt", "ldbr 0,x1"]],
  ["privileged_instruction", ["xec 1,id", indirect(2, 0, 1), "dis"]],
  ["overflow", ["aos 1,id", indirect(2, 0, 1), 2 ** 35 - 1]],
  ["divide_check", ["div 1,sc", indirect(9, 0, 1)]],
  ["lockup", ["lda 0,*"]],
  ["lockup", ["lda 0,*x1"]],
  ["lockup", ["xec 0"]],
  ["lockup", ["xed 0"]],
  ["lockup", ["nop 2,*", 0, itsPair(TEXT, 2, Tag.indirect)]],
  ["lockup", ["lda 1,idc", indirect(2, "*", 7), Array(900).fill(indirect(1, "idc"))]],
])("%s changes nothing (case %#)", (name, program) => {
  expect(stopOf(rigWith(...program))).toEqual(fault(name));
});

test("an xed that goes on through its odd instruction for ever is a lockup", () => {
  const rig = rigWith("xed 2", 0, "nop", "xed 2");
  expect(rig.run(1e6)).toEqual(fault("lockup"));
  expect(rig.registers.ic).toBe(0);
});

test("a long chain of indirect words uses up a time slice sooner", () => {
  const chain = Array.from({ length: 799 }, (_, at) => indirect(at + 2, "*"));
  const rig = rigWith("tra 1,*", chain, indirect(0));
  expect(rig.run(1)).toEqual({ kind: "timer" });
  expect(rig.processor.executed).toBe(1 + 800 / 16);
});

test.each([
  ["r", "sta bp|1"],
  ["r", "aos bp|1"],
  ["r", "stac bp|1"],
  ["r", "stcd bp|0"],
  ["r", "sreg bp|0"],
  ["r", "lda bp|1,id"],
  ["r", "nop bp|1,sc"],
  ["e", "lda bp|1"],
  ["e", "eaa bp|1,*"],
  ["e", "eaa bp|0,*"],
  ["e", "eaa bp|1,i"],
  ["e", "xec bp|1"],
  ["none", "xed bp|0"],
  ["gate", "ldb bp|0"],
])("with access %s, %s is refused, directly or under xec and xed", (access, instruction) => {
  for (const first of [instruction, "xec 2", "xec 3", "xed 2"]) {
    const rig = withData(access, first, 0, instruction, instruction);
    expect(stopOf(rig)).toMatchObject({ kind: "no_access" });
  }
});

test("ci and i only read their indirect word", () => {
  const rig = withData("r", "lda bp|0,ci", "ldq bp|0,i").put(DATA, 0, indirect(1, 0o41), 0o101102);
  expect(rig.put(DATA, 1, 0o101_102_103_104).run(2)).toEqual({ kind: "timer" });
  expect(rig.registers).toMatchObject({ a: 0o102, q: 0o101_102_103_104 });
});

test("a tally steps once, however often its instruction is refused and tried again", () => {
  const rig = withData("r", "sta 1,idc", indirect(2, "*", 1), itsPair(DATA, 5));
  rig.registers.a = 7;
  expect(stopOf(rig)).toEqual({ kind: "no_access", at: `${DATA}|5` });
  rig.setAccess(DATA, "rw");
  rig.run();
  expect([rig.word(TEXT, 1), rig.word(DATA, 5)]).toEqual([indirect(3, "*", 0), 7]);
  expect(rig.registers.indicators).toBe(Indicator.tallyRunout);
});

test("the word past a segment's end is out of bounds, to read or to execute", () => {
  expect(stopOf(withData("r", "lda bp|1024"))).toEqual({
    kind: "out_of_bounds",
    at: `${DATA}|1024`,
  });
  const rig = rigWith("tra 1023").put(TEXT, 1023, "nop");
  expect(rig.run(9)).toEqual({ kind: "out_of_bounds", at: `${TEXT}|1024` });
  expect(rig.processor.executed).toBe(3);
});

test("sd turns tally runout off, and sti stores it as it was before", () => {
  const rig = rigWith("sti 1,sd", indirect(12, 2, 5));
  rig.registers.indicators = Indicator.tallyRunout;
  rig.run();
  expect([rig.registers.indicators, rig.word(TEXT, 10)]).toEqual([0, Indicator.tallyRunout]);
});

test("scr undoes sc, across the end of a word", () => {
  const rig = rigWith("sta 5,sc", "sta 5,sc", "ldq 5,scr", "adq 5,scr", 0, indirect(10, 0o43, 9));
  rig.registers.a = 0o7123;
  rig.run(4);
  expect(rig.words(TEXT, 10, 2)).toEqual([0o123, 0o123_000_000_000]);
  expect([rig.registers.q, rig.word(TEXT, 5)]).toEqual([0o246, indirect(10, 0o43, 9)]);
});

/** Returns a repeat instruction that loads X0 itself and, as an `rpd`, steps both indexes. */
const repeat = (name, tally, delta, conditions = 0) =>
  assemble(`${name} ${(tally << 10) | 0o1600 | conditions}`) + delta;

test("a repeat that faults part way goes on from there", () => {
  const rig = withData("rw", "nop", repeat("rpd", 4, 1), "aos 100,x1", "aos bp|1022,x2", "mme");
  expect(rig.run(99)).toEqual({ kind: "out_of_bounds", at: `${DATA}|1024` });
  expect(stopOf(rig)).toMatchObject({ kind: "out_of_bounds" });
  expect(rig.registers).toMatchObject({ ic: 1, midInstruction: true });

  rig.machine.storage.resize(rig.segments.get(DATA).segment, 2);
  expect(rig.run(99)).toEqual(fault("mme1"));
  expect([rig.words(TEXT, 100, 5), rig.words(DATA, 1022, 5)]).toEqual(
    Array(2).fill([1, 1, 1, 1, 0]),
  );
});

test("a repeat that faults the first time has not touched its index", () => {
  const rig = withData("r", repeat("rpt", 4, 1), "sta bp|7,x1");
  rig.run();
  expect(stopOf(rig)).toEqual({ kind: "no_access", at: `${DATA}|7` });
});

test("each repetition counts, and a tally of zero means 256", () => {
  const rig = rigWith(repeat("rpt", 0, 0), "aos 9,x1");
  rig.run(101);
  expect(rig.word(TEXT, 9)).toBe(100);
  rig.finish();
  expect([rig.word(TEXT, 9), rig.processor.executed, rig.registers.ic]).toEqual([256, 257, 2]);
});

test.each([
  [0, 0, { kind: "timer" }, 3],
  [1, 0, fault("overflow"), 1],
  [1, Indicator.overflowMask, { kind: "timer" }, 2],
])(
  "control bit 17 at %i and indicators %i settle an overflow in a repeat",
  (bit, mask, stop, done) => {
    const rig = rigWith(repeat("rpt", 3, 1, bit), "aos 10,x1").put(TEXT, 11, 2 ** 35 - 1);
    rig.registers.indicators = mask;
    expect(rig.finish()).toEqual(stop);
    expect(rig.registers.x[1]).toBe(10 + done);
    expect(rig.registers.indicators & Indicator.overflowMask).toBe(mask);
  },
);

test("an xed whose odd instruction faults does not repeat the even one, unless IC has moved", () => {
  const rig = withData("r", "xed 2", "xed 2", "aos 9", "aos bp|0");
  expect(rig.run(9)).toMatchObject({ kind: "no_access" });
  expect(stopOf(rig)).toMatchObject({ kind: "no_access" });
  expect(rig.word(TEXT, 9)).toBe(1);

  rig.registers.ic = 1;
  expect(rig.run(9)).toMatchObject({ kind: "no_access" });
  rig.setAccess(DATA, "rw");
  rig.finish();
  expect([rig.word(TEXT, 9), rig.word(DATA, 0), rig.registers.ic]).toEqual([2, 1, 2]);
});

test("losing the right to execute stops a repeat at its next step", () => {
  const rig = rigWith(repeat("rpt", 9, 1), "lda 0,x1");
  rig.run(3);
  rig.setAccess(TEXT, "rw");
  expect(stopOf(rig)).toEqual({ kind: "no_access", at: `${TEXT}|0` });
});

test("a tally in each of more pages than core holds is stepped, or put back", () => {
  const rig = withData("rw", "div 2,*", 0, itsPair(DATA, 0, Tag.idc)).add(DATA, "rw", 100);
  for (let page = 0; page < 99; page++)
    rig.put(DATA, page * 1024, indirect((page + 1) * 1024, page < 98 ? "idc" : 0, 9));
  expect(stopOf(rig)).toEqual(fault("divide_check"));
  rig.put(DATA, 99 * 1024, 1).run();
  expect(rig.word(DATA, 0)).toBe(indirect(1025, "idc", 8));
});
