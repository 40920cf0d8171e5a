// The opcode table in the form that the processor wants: for every code, all that it needs to know
// in one object of small integers. Bit 27 is taken as part of the code, so that it faults like one.

import { Field } from "./instruction.js";
import { type Opcode, type OperandKind, opcodeOf } from "./opcodes.js";
import { Size, type Use } from "./operand.js";
import { Indicator, Sequence } from "./registers.js";
import { ROUTINES, type Routine } from "./routines.js";
import type { FaultName } from "./stops.js";

/** How an instruction is carried out. Those after `transfer` always need the control unit. */
export enum Action {
  /** Its routine works on words of memory. */
  operate,
  /** Its routine needs only the address, if that. */
  address,
  /** A transfer that does nothing else. */
  branch,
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
  /** The name of its row in the opcode table. */
  readonly family: string;
  readonly action: Action;
  readonly routine: Routine;
  readonly register: number;
  /** The bits of the tag that are a modifier: all or none. */
  readonly modifier: number;
  readonly allowsDirect: boolean;
  readonly allowsCharacter: boolean;
  /** Whether it stores IC or the timer. */
  readonly storesCounter: boolean;
  readonly repeatable: boolean;
  /** A transfer is taken when the indicators in `tested` equal `expected`. */
  readonly tested: number;
  readonly expected: number;
  /** For a repeat, which one it is; for an instruction that only faults, the fault. */
  readonly sequence: Sequence;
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

/** Decodes the lower half of an instruction. */
export const decode = (lower: number): Decoded =>
  DECODED[lower >> (Field.codeShift - 1)] ?? UNASSIGNED;
