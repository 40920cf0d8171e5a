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

This page is for students who write or read the GE-645's machine code. It lists every instruction,
with its opcode and its effect. Read [The processor](processor.md) first: it explains the registers,
address modifiers and faults. [ALM](alm.md) describes the assembly language.

The tables use these names:

| name | meaning |
|---|---|
| Y, C(Y) | the operand's address after modification, and the contents of the word at that address |
| A, Q, AQ | the accumulator, the quotient register, and the two joined into one 72-bit register |
| E, EAQ | the exponent register, and the floating-point register that E and AQ form together |
| XN, base N | index register N and base register N, where N is from 0 to 7 |
| PBR, IC | the procedure base register and the instruction counter: the current instruction's segment and offset |
| upper half, lower half | bits 0 to 17 and bits 18 to 35 of a word, which is C(Y) unless another is named |
| zero, negative, carry | three of the indicators, which are the condition flags |
| tag | the last six bits of an instruction, which are usually an address modifier |
| ITS pair | an "indirect to segment" pair: a two-word pointer to a word of any segment |

Opcodes are in octal. A name that ends in N stands for eight instructions, one for each index register
or base. You may write a base's name instead of its number, so \`eap2\` is also \`eapbp\`. \`mme\` is
another name for \`mme1\`. Programs run in slave (unprivileged) mode, so every privileged instruction
causes a fault. So does every opcode that is not listed.

The column "illegal modifiers" lists the modifiers that cause a fault. The column "repeats" says
whether a repeat instruction can repeat this one, but an instruction that names X0 can never be
repeated. The column "operand" says how the instruction uses its address:

| operand | the instruction |
|---|---|
| read | reads C(Y) |
| store | replaces all of C(Y) |
| update | changes C(Y), but keeps or uses some of its old value |
| pair | reads or stores two words that start at an even address |
| block | reads or stores eight words that start at a multiple of eight |
| address | uses Y itself, and not the word there; a shift takes its count from the last seven bits of Y |
| transfer | may jump to Y |
| repeat | has [a count and ending conditions](processor.md#repeats-xec-and-xed) in place of an address |
| none | needs no operand |

This page is generated from the opcode table, \`emu/cpu/opcodes.ts\`, by
\`npx vitest run test/emu/cpu/formats -u\`.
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

test("docs/instructions.md matches the opcode table", async () => {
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
