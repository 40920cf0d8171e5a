import fc from "fast-check";
import { expect, test } from "vitest";
import { Action, decode } from "../../../emu/cpu/decoder.js";
import { disassemble } from "../../../emu/cpu/disassembler.js";
import {
  doubleFromNumber,
  numberFromDouble,
  numberFromSingle,
  singleFromNumber,
} from "../../../emu/cpu/floating-format.js";
import { Field, instructionWord, MODIFIERS } from "../../../emu/cpu/instruction.js";
import { OPCODES, opcodeNamed, opcodeOf } from "../../../emu/cpu/opcodes.js";
import { ROUTINES } from "../../../emu/cpu/routines.js";
import { octal } from "../../../emu/words.js";
import { assemble } from "./rig.js";

test("no two opcodes share a code or a name", () => {
  for (const opcode of OPCODES) {
    expect(opcodeOf(opcode.code)).toBe(opcode);
    for (const name of [opcode.mnemonic, ...opcode.aliases]) expect(opcodeNamed(name)).toBe(opcode);
  }
  expect(opcodeNamed("eapbp")).toMatchObject({ mnemonic: "eap2", code: 0o352 });
  expect(opcodeNamed("stpsp")).toMatchObject({ mnemonic: "stp6", code: 0o652 });
});

test("every routine has an opcode, and every opcode but nop that needs a routine has one", () => {
  const families = OPCODES.map(({ family }) => family);
  expect(Object.keys(ROUTINES).filter((name) => !families.includes(name))).toEqual([]);
  const idle = OPCODES.filter(
    ({ code, family }) =>
      decode(code << Field.codeShift).action <= Action.address && !(family in ROUTINES),
  );
  expect(idle.map(({ mnemonic }) => mnemonic)).toEqual(["nop"]);
});

test.each([
  [0o000005235007, "lda 5,dl"],
  [0o677776352120, "eapbp sp|-2,*"],
  [0o000144741071, "stx1 100,*x1"],
  [0o000000531000, "neg"],
  [0o000010751070, "stca 8,70"],
  [0o012300520202, "rpt 5,2,tze"],
  [0o007200560201, "rpda 3,1"],
  [0o000000520201, "rptx ,1"],
  [0o006240500200, "rpl 3,tnz"],
  [0o000001755003, "oct 000001755003"],
  [0o000001235400, "oct 000001235400"],
  [0, "oct 000000000000"],
])("a word disassembles as ALM (case %#)", (word, text) => {
  expect(disassemble(word)).toBe(text);
});

test("every instruction with a legal modifier assembles back from its disassembly", () => {
  const words = OPCODES.filter(({ tag }) => tag === "modifier").flatMap(
    ({ code, illegalModifiers }) =>
      [...MODIFIERS]
        .filter(([name]) => !illegalModifiers.includes(name))
        .map(([, tag]) =>
          instructionWord({ code, tag, address: -7, base: tag % 2 ? code % 8 : undefined }),
        ),
  );
  expect(words.filter((word) => assemble(disassemble(word)) !== word)).toEqual([]);
});

test.each([
  [0, 0o400000000000],
  [1, 0o002400000000],
  [-1, 0o001000000000],
  [-0.5, 0o777000000000],
  [0.1, 0o772631463146],
  [1 - 2 ** -30, 0o002400000000],
  [-(2 ** 127), 0o377000000000],
  [2 ** -129, 0o400400000000],
  [2 ** 127, undefined],
  [2 ** -130, undefined],
  [Number.NaN, undefined],
])("%d has its single-precision word", (value, word) => {
  expect(singleFromNumber(value)).toBe(word);
});

test("a number survives double precision exactly, and single to half its last bit", () => {
  const magnitude = fc.double({ min: 2 ** -128, max: 2 ** 126, noNaN: true });
  const survives = (size, sign) => {
    const value = size * sign;
    expect(numberFromDouble(...doubleFromNumber(value))).toBe(value);
    expect(Math.abs(numberFromSingle(singleFromNumber(value)) / value - 1)).toBeLessThanOrEqual(
      2 ** -27,
    );
  };
  fc.assert(fc.property(magnitude, fc.constantFrom(1, -1), survives), { seed: 645, numRuns: 1000 });
});

const PREFACE = `# Instructions

This page is made from the opcode table, \`emu/cpu/opcodes.ts\`, by
\`npx vitest run test/emu/cpu/formats -u\`. [The processor](processor.md) explains registers,
modifiers and faults.

Codes are octal. Y is the effective address, and C(Y) the word there. A name that ends in N stands
for eight instructions, one for each index register or base. A base may be named instead of
numbered: \`eap2\` is \`eapbp\`. \`mme\` is \`mme1\`. An instruction that names X0 cannot be repeated.
In slave mode each privileged instruction faults, as does each code that is not listed.

| operand | the instruction |
|---|---|
| read, store | reads C(Y); replaces all of it |
| update | changes C(Y), keeping or using what was there |
| pair, block | does so with two words from an even address; with eight from a multiple of eight |
| address | uses Y itself, and not the word there; for a shift, its last seven bits are the count |
| transfer | may go on at Y |
| repeat | has [a tally and conditions](processor.md#repeats-xec-and-xed) in place of an address |
| none | needs no operand |
`;

function row(members) {
  const [first, last] = [members[0], members.at(-1)];
  const span = (from, to) => `${octal(members[from].code, 3)}-${octal(members[to].code, 3)}`;
  const family = () => (last.code - first.code === 7 ? span(0, 7) : `${span(0, 3)}, ${span(4, 7)}`);
  const illegal =
    first.tag === "modifier" ? first.illegalModifiers.join(" ") : `all: the tag is a ${first.tag}`;
  const codes = members.length === 1 ? octal(first.code, 3) : family();
  const cells = [
    `\`${first.family}\``,
    codes,
    first.summary,
    first.operand,
    illegal,
    last.repeatable ? "yes" : "",
  ];
  return `| ${cells.join(" | ")} |`;
}

test("docs/instructions.md is what the opcode table gives", async () => {
  const sections = [...new Set(OPCODES.map(({ group }) => group))].map((group) => {
    const rows = OPCODES.filter((opcode) => opcode.group === group && opcode.register === 0).map(
      ({ family }) => row(OPCODES.filter((opcode) => opcode.family === family)),
    );
    const heading =
      "| name | code | effect | operand | illegal modifiers | repeats |\n|---|---|---|---|---|---|";
    return `## ${group}\n\n${heading}\n${rows.join("\n")}\n`;
  });
  await expect([PREFACE, ...sections].join("\n")).toMatchFileSnapshot(
    "../../../docs/instructions.md",
  );
});
