// The instruction set. The processor, the assembler, the disassembler and docs/instructions.md are
// all driven by this one table. An opcode that has no row in the table causes a fault.
//
// A row whose name ends in N describes a family of eight opcodes, one for each index register or
// base register. In the summaries, Y is the operand's address after modification, and C(Y) is the
// word at that address. docs/processor.md describes the registers that the summaries name.

import { BASE_NAMES } from "./instruction.js";

/**
 * What an instruction does with its address. A pair is two words that start at an even address, and
 * a block is eight words that start at a multiple of eight.
 */
export type OperandKind =
  | "none"
  | "address"
  | "transfer"
  | "read"
  | "read pair"
  | "read block"
  | "store"
  | "store pair"
  | "store block"
  | "update"
  | "repeat";

/** What the tag (bits 30 to 35) holds: a modifier, a mask of characters, or a repeat's step. */
export type TagUse = "modifier" | "mask" | "delta";

export interface Opcode {
  readonly mnemonic: string;
  readonly code: number;
  readonly aliases: readonly string[];
  /** The name of the opcode's row in the table: `ldxN` for `ldx3`, but `lda` for `lda`. */
  readonly family: string;
  /** The register number that replaces N in the family's name, or 0 if the name has no N. */
  readonly register: number;
  readonly group: string;
  readonly summary: string;
  readonly privileged: boolean;
  readonly repeatable: boolean;
  readonly operand: OperandKind;
  readonly tag: TagUse;
  /** The modifiers that the instruction forbids, spelled as in the assembler. */
  readonly illegalModifiers: readonly string[];
}

/** The properties that many rows of the table share. */
type Form = Pick<Opcode, "operand" | "illegalModifiers" | "tag" | "repeatable" | "privileged">;

const DIRECT = ["du", "dl"];
const CHARACTER = ["ci", "sc", "scr"];

function form(operand: OperandKind, illegalModifiers = [...DIRECT, ...CHARACTER]): Form {
  return { operand, illegalModifiers, tag: "modifier", repeatable: true, privileged: false };
}

/** Returns a copy of a form, for an instruction that cannot be repeated. */
const once = (repeated: Form): Form => ({ ...repeated, repeatable: false });

const NONE = form("none", []);
const ADDRESS = form("address", DIRECT);
const SHIFT = form("address");
const READ = form("read", []);
const READ_WHOLE = form("read", CHARACTER);
const READ_PAIR = form("read pair");
const READ_BLOCK = once(form("read block"));
const STORE = form("store", DIRECT);
const STORE_WHOLE = form("store");
const STORE_PAIR = form("store pair");
const STORE_BLOCK = once(form("store block"));
const UPDATE = form("update");
const POINTER = once(form("address"));
const TRANSFER = once(form("transfer"));
const MASKED: Form = { ...once(form("update", [])), tag: "mask" };
const REPEAT: Form = { ...once(form("repeat", [])), tag: "delta" };
const PRIVILEGED: Form = { ...once(form("address", [])), privileged: true };

/**
 * One row of the table. The opcodes of a family for base registers come in two runs of four, so its
 * row has two codes: the code for base 0 and the code for base 4.
 */
type Row = readonly [name: string, code: number | [number, number], form: Form, summary: string];

const TABLE: Readonly<Record<string, readonly Row[]>> = {
  Loads: [
    ["lda", 0o235, READ, "Load A"],
    ["ldq", 0o236, READ, "Load Q"],
    ["ldaq", 0o237, READ_PAIR, "Load AQ"],
    ["ldxN", 0o220, READ_WHOLE, "Load XN from the upper half"],
    ["lxlN", 0o720, READ_WHOLE, "Load XN from the lower half"],
    ["lca", 0o335, READ, "Load A with the negated operand"],
    ["lcq", 0o336, READ, "Load Q with the negated operand"],
    ["lcaq", 0o337, READ_PAIR, "Load AQ with the negated operand"],
    ["lcxN", 0o320, READ_WHOLE, "Load XN with the negative of the upper half"],
    ["eaa", 0o635, ADDRESS, "Load Y into the upper half of A, and clear the lower"],
    ["eaq", 0o636, ADDRESS, "Load Y into the upper half of Q, and clear the lower"],
    ["eaxN", 0o620, ADDRESS, "Load Y into XN"],
    ["lreg", 0o073, READ_BLOCK, "Load X0 to X7, A, Q and E"],
    ["ldi", 0o634, once(READ_WHOLE), "Load the indicators from the lower half"],
  ],
  Stores: [
    ["sta", 0o755, STORE, "Store A"],
    ["stq", 0o756, STORE, "Store Q"],
    ["staq", 0o757, STORE_PAIR, "Store AQ"],
    ["stxN", 0o740, UPDATE, "Store XN in the upper half"],
    ["sxlN", 0o440, UPDATE, "Store XN in the lower half"],
    ["stz", 0o450, STORE, "Store zero"],
    ["stac", 0o354, UPDATE, "Store A if C(Y) is zero; the zero indicator tells whether it was"],
    ["stca", 0o751, MASKED, "Store the 6-bit characters of A that the tag picks"],
    ["stcq", 0o752, MASKED, "Store the 6-bit characters of Q that the tag picks"],
    ["stba", 0o551, MASKED, "Store the 9-bit characters of A that the tag picks"],
    ["stbq", 0o552, MASKED, "Store the 9-bit characters of Q that the tag picks"],
    ["stc1", 0o554, once(STORE_WHOLE), "Store IC + 1 and the indicators"],
    ["stc2", 0o750, once(UPDATE), "Store IC + 2 in the upper half"],
    ["sreg", 0o753, STORE_BLOCK, "Store X0 to X7, A, Q, E and the timer"],
    ["sti", 0o754, once(UPDATE), "Store the indicators in the lower half"],
    ["stt", 0o454, once(STORE_WHOLE), "Store the timer in bits 0 to 23"],
  ],
  Addition: [
    ["ada", 0o075, READ, "Add to A"],
    ["adq", 0o076, READ, "Add to Q"],
    ["adaq", 0o077, READ_PAIR, "Add to AQ"],
    ["adxN", 0o060, READ_WHOLE, "Add the upper half to XN"],
    ["adla", 0o035, READ, "Add to A, with no overflow"],
    ["adlq", 0o036, READ, "Add to Q, with no overflow"],
    ["adlaq", 0o037, READ_PAIR, "Add to AQ, with no overflow"],
    ["adlxN", 0o020, READ_WHOLE, "Add the upper half to XN, with no overflow"],
    ["adl", 0o033, READ_WHOLE, "Add one signed word to AQ"],
    ["awca", 0o071, READ, "Add to A, with the carry"],
    ["awcq", 0o072, READ, "Add to Q, with the carry"],
    ["asa", 0o055, UPDATE, "Add A to C(Y)"],
    ["asq", 0o056, UPDATE, "Add Q to C(Y)"],
    ["asxN", 0o040, UPDATE, "Add XN to the upper half of C(Y)"],
    ["aos", 0o054, UPDATE, "Add one to C(Y)"],
  ],
  Subtraction: [
    ["sba", 0o175, READ, "Subtract from A"],
    ["sbq", 0o176, READ, "Subtract from Q"],
    ["sbaq", 0o177, READ_PAIR, "Subtract from AQ"],
    ["sbxN", 0o160, READ_WHOLE, "Subtract the upper half from XN"],
    ["sbla", 0o135, READ, "Subtract from A, with no overflow"],
    ["sblq", 0o136, READ, "Subtract from Q, with no overflow"],
    ["sblaq", 0o137, READ_PAIR, "Subtract from AQ, with no overflow"],
    ["sblxN", 0o120, READ_WHOLE, "Subtract the upper half from XN, with no overflow"],
    ["swca", 0o171, READ, "Subtract from A, and one more if carry is off"],
    ["swcq", 0o172, READ, "Subtract from Q, and one more if carry is off"],
    ["ssa", 0o155, UPDATE, "Replace C(Y) with A minus C(Y)"],
    ["ssq", 0o156, UPDATE, "Replace C(Y) with Q minus C(Y)"],
    ["ssxN", 0o140, UPDATE, "Replace the upper half with XN minus that half"],
    ["neg", 0o531, NONE, "Negate A"],
    ["negl", 0o533, NONE, "Negate AQ"],
  ],
  "Multiplication and division": [
    ["mpy", 0o402, READ_WHOLE, "Multiply Q by C(Y) as integers, into AQ"],
    ["mpf", 0o401, READ_WHOLE, "Multiply A by C(Y) as fractions, into AQ"],
    ["div", 0o506, READ, "Divide Q by C(Y) as integers: quotient to Q, remainder to A"],
    ["dvf", 0o507, READ, "Divide AQ by C(Y) as fractions: quotient to A, remainder to Q"],
  ],
  Logic: [
    ["ana", 0o375, READ, "Bitwise AND the operand into A"],
    ["anq", 0o376, READ, "Bitwise AND the operand into Q"],
    ["anaq", 0o377, READ_PAIR, "Bitwise AND the operand into AQ"],
    ["anxN", 0o360, READ_WHOLE, "Bitwise AND the upper half into XN"],
    ["ansa", 0o355, UPDATE, "Bitwise AND A into C(Y)"],
    ["ansq", 0o356, UPDATE, "Bitwise AND Q into C(Y)"],
    ["ansxN", 0o340, UPDATE, "Bitwise AND XN into the upper half of C(Y)"],
    ["ora", 0o275, READ, "Bitwise OR the operand into A"],
    ["orq", 0o276, READ, "Bitwise OR the operand into Q"],
    ["oraq", 0o277, READ_PAIR, "Bitwise OR the operand into AQ"],
    ["orxN", 0o260, READ_WHOLE, "Bitwise OR the upper half into XN"],
    ["orsa", 0o255, UPDATE, "Bitwise OR A into C(Y)"],
    ["orsq", 0o256, UPDATE, "Bitwise OR Q into C(Y)"],
    ["orsxN", 0o240, UPDATE, "Bitwise OR XN into the upper half of C(Y)"],
    ["era", 0o675, READ, "Bitwise exclusive OR the operand into A"],
    ["erq", 0o676, READ, "Bitwise exclusive OR the operand into Q"],
    ["eraq", 0o677, READ_PAIR, "Bitwise exclusive OR the operand into AQ"],
    ["erxN", 0o660, READ_WHOLE, "Bitwise exclusive OR the upper half into XN"],
    ["ersa", 0o655, UPDATE, "Bitwise exclusive OR A into C(Y)"],
    ["ersq", 0o656, UPDATE, "Bitwise exclusive OR Q into C(Y)"],
    ["ersxN", 0o640, UPDATE, "Bitwise exclusive OR XN into the upper half of C(Y)"],
  ],
  Comparison: [
    ["cmpa", 0o115, READ, "Compare A with C(Y)"],
    ["cmpq", 0o116, READ, "Compare Q with C(Y)"],
    ["cmpaq", 0o117, READ_PAIR, "Compare AQ with the pair"],
    ["cmpxN", 0o100, READ_WHOLE, "Compare XN with the upper half"],
    ["cwl", 0o111, READ, "Compare Q with C(Y); set zero if C(Y) is between A and Q"],
    ["cmg", 0o405, READ, "Compare the magnitudes of A and C(Y)"],
    ["cmk", 0o211, READ, "Compare A with C(Y) in the bits where Q is zero"],
    ["szn", 0o234, READ, "Set zero and negative from C(Y)"],
    ["cana", 0o315, READ, "Set zero and negative from A AND C(Y)"],
    ["canq", 0o316, READ, "Set zero and negative from Q AND C(Y)"],
    ["canaq", 0o317, READ_PAIR, "Set zero and negative from AQ AND the pair"],
    ["canxN", 0o300, READ_WHOLE, "Set zero and negative from XN AND the upper half"],
    ["cnaa", 0o215, READ, "Set zero and negative from A AND NOT C(Y)"],
    ["cnaq", 0o216, READ, "Set zero and negative from Q AND NOT C(Y)"],
    ["cnaaq", 0o217, READ_PAIR, "Set zero and negative from AQ AND NOT the pair"],
    ["cnaxN", 0o200, READ_WHOLE, "Set zero and negative from XN AND NOT the upper half"],
  ],
  Shifts: [
    ["ars", 0o731, SHIFT, "Shift A right, copying the sign"],
    ["qrs", 0o732, SHIFT, "Shift Q right, copying the sign"],
    ["lrs", 0o733, SHIFT, "Shift AQ right, copying the sign"],
    ["als", 0o735, SHIFT, "Shift A left; carry tells whether the sign ever changed"],
    ["qls", 0o736, SHIFT, "Shift Q left; carry tells whether the sign ever changed"],
    ["lls", 0o737, SHIFT, "Shift AQ left; carry tells whether the sign ever changed"],
    ["arl", 0o771, SHIFT, "Shift A right, filling with zeros"],
    ["qrl", 0o772, SHIFT, "Shift Q right, filling with zeros"],
    ["lrl", 0o773, SHIFT, "Shift AQ right, filling with zeros"],
    ["alr", 0o775, SHIFT, "Rotate A left"],
    ["qlr", 0o776, SHIFT, "Rotate Q left"],
    ["llr", 0o777, SHIFT, "Rotate AQ left"],
  ],
  Transfers: [
    ["tra", 0o710, TRANSFER, "Transfer"],
    ["tsxN", 0o700, TRANSFER, "Load IC + 1 into XN, and transfer"],
    ["tze", 0o600, TRANSFER, "Transfer if zero is on"],
    ["tnz", 0o601, TRANSFER, "Transfer if zero is off"],
    ["tnc", 0o602, TRANSFER, "Transfer if carry is off"],
    ["trc", 0o603, TRANSFER, "Transfer if carry is on"],
    ["tmi", 0o604, TRANSFER, "Transfer if negative is on"],
    ["tpl", 0o605, TRANSFER, "Transfer if negative is off"],
    ["ttf", 0o607, TRANSFER, "Transfer if tally runout is off"],
    ["teo", 0o614, TRANSFER, "Transfer if exponent overflow is on, and turn it off"],
    ["teu", 0o615, TRANSFER, "Transfer if exponent underflow is on, and turn it off"],
    ["tov", 0o617, TRANSFER, "Transfer if overflow is on, and turn it off"],
    ["ret", 0o630, once(form("read")), "Load IC and the indicators, as stc1 stored them"],
  ],
  "Floating point": [
    ["fld", 0o431, READ_WHOLE, "Load EAQ"],
    ["fst", 0o455, STORE_WHOLE, "Store EAQ, truncated"],
    ["fstr", 0o470, STORE_WHOLE, "Store EAQ, rounded"],
    ["fad", 0o475, READ_WHOLE, "Add"],
    ["ufa", 0o435, READ_WHOLE, "Add, without normalizing"],
    ["fsb", 0o575, READ_WHOLE, "Subtract"],
    ["ufs", 0o535, READ_WHOLE, "Subtract, without normalizing"],
    ["fmp", 0o461, READ_WHOLE, "Multiply"],
    ["ufm", 0o421, READ_WHOLE, "Multiply, without normalizing"],
    ["fdv", 0o565, READ_WHOLE, "Divide EAQ by C(Y)"],
    ["fdi", 0o525, READ_WHOLE, "Divide C(Y) by EAQ"],
    ["fneg", 0o513, NONE, "Negate EAQ"],
    ["fno", 0o573, NONE, "Normalize EAQ, undoing a fixed-point overflow"],
    ["fcmp", 0o515, READ_WHOLE, "Compare"],
    ["fcmg", 0o425, READ_WHOLE, "Compare magnitudes"],
    ["fszn", 0o430, READ_WHOLE, "Set zero and negative from C(Y)"],
    ["lde", 0o411, READ_WHOLE, "Load E from bits 0 to 7"],
    ["ste", 0o456, UPDATE, "Store E in the upper half"],
    ["ade", 0o415, READ_WHOLE, "Add bits 0 to 7 to E"],
  ],
  "Floating point, double precision": [
    ["dfld", 0o433, READ_PAIR, "Load EAQ"],
    ["dfst", 0o457, STORE_PAIR, "Store EAQ, truncated"],
    ["dfad", 0o477, READ_PAIR, "Add"],
    ["dufa", 0o437, READ_PAIR, "Add, without normalizing"],
    ["dfsb", 0o577, READ_PAIR, "Subtract"],
    ["dufs", 0o537, READ_PAIR, "Subtract, without normalizing"],
    ["dfmp", 0o463, READ_PAIR, "Multiply"],
    ["dufm", 0o423, READ_PAIR, "Multiply, without normalizing"],
    ["dfdv", 0o567, READ_PAIR, "Divide EAQ by the pair"],
    ["dfdi", 0o527, READ_PAIR, "Divide the pair by EAQ"],
    ["dfcmp", 0o517, READ_PAIR, "Compare"],
    ["dfcmg", 0o427, READ_PAIR, "Compare magnitudes"],
  ],
  "Bases and calls": [
    ["eapN", [0o350, 0o370], POINTER, "Point base N and the other base of its pair at Y"],
    ["eabN", [0o310, 0o330], POINTER, "Load the offset of Y into base N alone"],
    ["adbN", [0o050, 0o150], once(READ_WHOLE), "Add the upper half to base N"],
    ["lbrN", [0o760, 0o764], once(READ_WHOLE), "Load base N from the upper half"],
    ["sbrN", [0o540, 0o544], once(STORE_WHOLE), "Store base N and its control field"],
    ["stpN", [0o250, 0o650], once(STORE_PAIR), "Store base N as an ITS pair"],
    ["tsbN", [0o270, 0o670], TRANSFER, "Point base N at IC + 1, and transfer"],
    ["ldb", 0o173, READ_BLOCK, "Load the eight bases"],
    ["stb", 0o254, STORE_BLOCK, "Store the eight bases"],
    ["stcd", 0o357, once(STORE_PAIR), "Store IC + 2 as an ITS pair, with the indicators"],
    ["rtcd", 0o610, once(READ_PAIR), "Load PBR, IC and the indicators, as stcd stored them"],
  ],
  Miscellaneous: [
    ["nop", 0o011, once(NONE), "Do nothing but form the address"],
    ["xec", 0o716, once(form("read")), "Execute the instruction at Y"],
    ["xed", 0o717, once(READ_PAIR), "Execute the pair of instructions at Y"],
    ["rpt", 0o520, REPEAT, "Repeat the next instruction"],
    ["rpd", 0o560, REPEAT, "Repeat the next two instructions"],
    ["rpl", 0o500, REPEAT, "Repeat the next instruction along a linked list"],
    ["bcd", 0o505, READ_WHOLE, "Take one decimal digit from A, and shift it into Q"],
    ["gtb", 0o774, NONE, "Convert A from Gray code to binary"],
    ["rccl", 0o633, once(form("none")), "Read the calendar clock into AQ"],
    ["mme1", 0o001, once(NONE), "Fault: master mode entry 1"],
    ["mme2", 0o004, once(NONE), "Fault: master mode entry 2"],
    ["mme3", 0o005, once(NONE), "Fault: master mode entry 3"],
    ["mme4", 0o007, once(NONE), "Fault: master mode entry 4"],
    ["drl", 0o002, once(NONE), "Fault: derail"],
  ],
  Privileged: [
    ["ldbr", 0o232, PRIVILEGED, "Load the descriptor base register"],
    ["sdbr", 0o154, PRIVILEGED, "Store the descriptor base register"],
    ["ldcf", 0o512, PRIVILEGED, "Load the control fields of the bases"],
    ["scu", 0o657, PRIVILEGED, "Store the control unit"],
    ["rcu", 0o613, PRIVILEGED, "Restore the control unit"],
    ["cam", 0o532, PRIVILEGED, "Clear the associative memory"],
    ["sam", 0o557, PRIVILEGED, "Store the associative memory"],
    ["lam", 0o257, PRIVILEGED, "Load the associative memory"],
    ["zam", 0o157, PRIVILEGED, "Store one entry of the associative memory"],
    ["ldt", 0o637, PRIVILEGED, "Load the timer"],
    ["lacl", 0o453, PRIVILEGED, "Set the alarm clock"],
    ["cioc", 0o015, PRIVILEGED, "Send a connect signal to a port"],
    ["smic", 0o451, PRIVILEGED, "Set a memory controller's interrupt cells"],
    ["rmcm", 0o233, PRIVILEGED, "Read a memory controller's masks"],
    ["smcm", 0o553, PRIVILEGED, "Set a memory controller's masks"],
    ["dis", 0o616, PRIVILEGED, "Wait for an interrupt"],
    ["rsw", 0o231, PRIVILEGED, "Read the panel's switches"],
    ["tss", 0o715, PRIVILEGED, "Transfer, and enter slave mode"],
  ],
};

/** Returns the opcodes that one row describes: eight for a family, and otherwise one. */
function expand(group: string, [family, code, shape, summary]: Row): Opcode[] {
  const common = { ...shape, family, group, summary };
  const stem = family.replace(/N$/, "");
  if (typeof code !== "number") {
    return BASE_NAMES.map((name, register) => ({
      ...common,
      mnemonic: stem + register,
      code: code[register < 4 ? 0 : 1] + (register % 4),
      aliases: [stem + name],
      register,
    }));
  }
  if (stem === family) {
    return [
      { ...common, mnemonic: stem, code, aliases: stem === "mme1" ? ["mme"] : [], register: 0 },
    ];
  }
  return Array.from({ length: 8 }, (_, register) => ({
    ...common,
    mnemonic: stem + register,
    code: code + register,
    aliases: [],
    register,
    // A repeat keeps its count in X0, so an instruction that names X0 cannot be repeated.
    repeatable: shape.repeatable && register !== 0,
  }));
}

export const OPCODES: readonly Opcode[] = Object.entries(TABLE).flatMap(([group, rows]) =>
  rows.flatMap((row) => expand(group, row)),
);

const BY_CODE = new Map(OPCODES.map((opcode) => [opcode.code, opcode]));
const BY_NAME = new Map(
  OPCODES.flatMap((opcode) => [opcode.mnemonic, ...opcode.aliases].map((name) => [name, opcode])),
);

export const opcodeOf = (code: number): Opcode | undefined => BY_CODE.get(code);
export const opcodeNamed = (name: string): Opcode | undefined => BY_NAME.get(name);
