// The decoder, which converts the opcode table into the form that is fastest for the processor. For
// each opcode it builds one `Decoded` object with everything needed to run the instruction.
//
// Bit 27 of an instruction must be zero. The decoder treats that bit as part of the opcode, so an
// instruction with the bit on faults like any other unassigned opcode.

import { Field } from "./instruction.js";
import { type Opcode, type OperandKind, opcodeOf } from "./opcodes.js";
import { Size, type Use } from "./operand.js";
import { Indicator, Sequence } from "./registers.js";
import { ROUTINES, type Routine } from "./routines.js";
import type { FaultName } from "./stops.js";

/**
 * How an instruction is carried out. The order matters: every action listed after `transfer` needs
 * the control unit, and cannot run on the short path or in translated code.
 */
export enum Action {
  /** The instruction's routine reads or writes words of memory. */
  operate,
  /** The instruction's routine uses only the operand's address, or no operand at all. */
  address,
  /** The instruction is a transfer (a jump) with no other effect. */
  branch,
  /** The instruction is a transfer that also runs a routine, such as saving a return address. */
  transfer,
  ret,
  rtcd,
  xec,
  xed,
  repeat,
  rccl,
  fault,
}

export interface Decoded extends Use {
  /** The name of the instruction's row in the opcode table, such as `lda` or `ldxN`. */
  readonly family: string;
  readonly action: Action;
  readonly routine: Routine;
  readonly register: number;
  /** A mask for the tag: all six bits if the tag is an address modifier, and otherwise zero. */
  readonly modifier: number;
  readonly allowsDirect: boolean;
  readonly allowsCharacter: boolean;
  /** Whether the instruction stores the instruction counter (IC) or the timer. */
  readonly storesCounter: boolean;
  readonly repeatable: boolean;
  /** The indicators that a transfer tests. It is taken when their values equal `expected`. */
  readonly tested: number;
  readonly expected: number;
  /** Which repeat instruction this is, if the action is `repeat`. */
  readonly sequence: Sequence;
  /** The fault that the instruction causes, if the action is `fault`. */
  readonly fault: FaultName;
}

const CONTROL: Readonly<Record<string, Action>> = {
  ret: Action.ret,
  rtcd: Action.rtcd,
  xec: Action.xec,
  xed: Action.xed,
  rccl: Action.rccl,
};

const REPEATS: Readonly<Record<string, Sequence>> = {
  rpt: Sequence.rpt,
  rpd: Sequence.rpd,
  rpl: Sequence.rpl,
};

const FAULTS: Readonly<Record<string, FaultName>> = {
  mme1: "mme1",
  mme2: "mme2",
  mme3: "mme3",
  mme4: "mme4",
  drl: "derail",
};

const CONDITIONS: Readonly<Record<string, [Indicator, "on" | "off"]>> = {
  tze: [Indicator.zero, "on"],
  tnz: [Indicator.zero, "off"],
  trc: [Indicator.carry, "on"],
  tnc: [Indicator.carry, "off"],
  tmi: [Indicator.negative, "on"],
  tpl: [Indicator.negative, "off"],
  ttf: [Indicator.tallyRunout, "off"],
  teo: [Indicator.exponentOverflow, "on"],
  teu: [Indicator.exponentUnderflow, "on"],
  tov: [Indicator.overflow, "on"],
};

const STORING_COUNTERS = ["stc1", "stc2", "stcd", "stt", "sreg"];

const nothingMore: Routine = () => {};

function sizeOf(kind: OperandKind): Size {
  if (kind.endsWith("block")) return Size.block;
  return kind.endsWith("pair") ? Size.pair : Size.word;
}

function actionOf({ family, operand }: Opcode): Action {
  if (operand === "transfer") return family in ROUTINES ? Action.transfer : Action.branch;
  if (operand === "repeat") return Action.repeat;
  const needsMemory = operand !== "none" && operand !== "address";
  return CONTROL[family] ?? (needsMemory ? Action.operate : Action.address);
}

function faultOf(opcode: Opcode | undefined): FaultName | undefined {
  if (opcode === undefined) return "illegal_opcode";
  return opcode.privileged ? "privileged_instruction" : FAULTS[opcode.family];
}

function describe(opcode: Opcode | undefined): Decoded {
  const { family = "", operand = "none", illegalModifiers = [] } = opcode ?? {};
  const [tested, state] = CONDITIONS[family] ?? [0, "off"];
  const fault = faultOf(opcode);
  return {
    family,
    action: opcode === undefined || fault !== undefined ? Action.fault : actionOf(opcode),
    routine: ROUTINES[family] ?? nothingMore,
    register: opcode?.register ?? 0,
    size: sizeOf(operand),
    writes: operand === "update" || operand.startsWith("store"),
    modifier: opcode?.tag === "modifier" ? Field.tag : 0,
    allowsDirect: !illegalModifiers.includes("du"),
    allowsCharacter: !illegalModifiers.includes("ci"),
    storesCounter: STORING_COUNTERS.includes(family),
    repeatable: opcode?.repeatable ?? false,
    tested,
    expected: state === "on" ? tested : 0,
    sequence: REPEATS[family] ?? Sequence.none,
    fault: fault ?? "illegal_opcode",
  };
}

const UNASSIGNED = describe(undefined);

const DECODED = Array.from({ length: 1024 }, (_, extendedCode) => {
  const opcode = extendedCode & 1 ? undefined : opcodeOf(extendedCode >> 1);
  return opcode === undefined ? UNASSIGNED : describe(opcode);
});

/** Returns the decoded form of an instruction, given the instruction's lower half. */
export const decode = (lower: number): Decoded =>
  DECODED[lower >> (Field.codeShift - 1)] ?? UNASSIGNED;
