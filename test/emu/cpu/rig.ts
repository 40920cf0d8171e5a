// A test rig: a processor with the real appending unit and page control. A simple table says what
// access each segment allows, in place of rings and access control lists.

import { Refusal } from "../../../base/refusal.js";
import { instructionWord, MODIFIERS } from "../../../emu/cpu/instruction.js";
import { opcodeNamed } from "../../../emu/cpu/opcodes.js";
import { Processor } from "../../../emu/cpu/processor.js";
import { Registers } from "../../../emu/cpu/registers.js";
import { USUAL_TUNING } from "../../../emu/cpu/translator/translator.js";
import { MemoryDisk } from "../../../emu/disk/disk.js";
import { Pack } from "../../../emu/disk/pack.js";
import { Machine } from "../../../emu/machine.js";
import {
  DescriptorClass,
  DirectedFault,
  Reference,
  SLAVE_ACCESS,
  WRITE_PERMIT,
} from "../../../emu/memory/descriptors.js";
import { PAGE_WORDS } from "../../../emu/words.js";
import { DescriptorSegments } from "../../../rings/descriptor-segments.js";
import { SimulatedClock } from "../../harness/simulated-host.js";

const ACCESS = {
  none: DirectedFault.noAccess,
  gate: DirectedFault.ringCrossing,
  r: SLAVE_ACCESS | DescriptorClass.data,
  rw: SLAVE_ACCESS | WRITE_PERMIT | DescriptorClass.data,
  e: SLAVE_ACCESS | DescriptorClass.executeOnly,
  re: SLAVE_ACCESS | DescriptorClass.procedure,
  rew: SLAVE_ACCESS | WRITE_PERMIT | DescriptorClass.procedure,
};

/** The segment in which a rig's registers start. */
export const TEXT = 8;

/** Translator settings under which all code is translated the first time that it is reached. */
export const EAGER = { ...USUAL_TUNING, threshold: 0, price: 0 };

export class Rig {
  clock = new SimulatedClock();
  registers = Object.assign(new Registers(), { segment: TEXT });
  segments = new Map();
  machine;
  processor;
  descriptors;
  /** Programs run under the descriptor segment `user`. Tests reach all words through `observer`. */
  user = this.descriptorSegment((entry) => ACCESS[entry.access]);
  observer = this.descriptorSegment(() => ACCESS.rw);

  constructor(coreKwords = 64, tuning = USUAL_TUNING) {
    this.machine = new Machine(Pack.format(new MemoryDisk()), this.clock, coreKwords);
    this.descriptors = new DescriptorSegments(this.machine);
    this.processor = new Processor(this.machine.unit, () => this.clock.calendar(), tuning);
  }

  descriptorSegment(accessOf) {
    const refuse = (code) => (number, offset) => {
      throw new Refusal(code, code, `${number}|${offset}`);
    };
    const self = {
      address: undefined,
      missingSegment: (number) => {
        const entry = this.segments.get(number);
        if (entry === undefined) return this.descriptors.answer(number, ACCESS.none);
        const trailer = { cut: () => this.descriptors.cut(self, number) };
        this.descriptors.connect(number, entry.segment, accessOf(entry), trailer);
      },
      outOfBounds: refuse("out_of_bounds"),
      accessViolation: refuse("no_access"),
      pageFailure: (_, cause) => {
        throw cause;
      },
    };
    return self;
  }

  /** Makes a segment, or empties one that exists. */
  add(number, access, pages = 1) {
    const segment = this.segments.get(number)?.segment ?? this.machine.storage.create(true);
    this.segments.set(number, { segment, access });
    this.descriptors.cut(this.user, number);
    for (const length of [0, pages]) this.machine.storage.resize(segment, length);
    return this;
  }

  setAccess(number, access) {
    const entry = this.segments.get(number);
    entry.access = access;
    entry.segment.cutDescriptors();
  }

  /** Stores items in a segment. Each item is a word, a pair of words, or an instruction as text. */
  put(number, offset, ...items) {
    this.descriptors.load(this.observer);
    const words = items.flat().map((item) => (typeof item === "string" ? assemble(item) : item));
    this.machine.unit.writeBlock(number, offset, Float64Array.from(words));
    return this;
  }

  words(number, offset, count) {
    this.descriptors.load(this.observer);
    return [...this.machine.unit.readBlock(number, offset, count)];
  }

  word(number, offset) {
    return this.words(number, offset, 1)[0];
  }

  /** Returns a segment's nonzero words as [offset, word]. All its pages must fit in core. */
  residentWords(number) {
    const { core, paging } = this.machine;
    const found = [];
    for (const [frame, { page }] of paging.residentPages(this.segments.get(number).segment, 0)) {
      for (let at = 0; at < PAGE_WORDS; at++) {
        if (core.get(frame + at) !== 0) found.push([page * PAGE_WORDS + at, core.get(frame + at)]);
      }
    }
    return found;
  }

  /** Returns a copy of the registers and of all memory. */
  state() {
    const memory = [...this.segments].map(([number, { segment }]) =>
      this.words(number, 0, segment.pages * PAGE_WORDS).join(),
    );
    return { registers: this.registers.clone(), memory };
  }

  /** Runs the processor. A refusal is returned like a stop, with the address that was refused. */
  run(limit = 1) {
    this.descriptors.load(this.user);
    try {
      return this.processor.run(this.registers, limit);
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      return { kind: error.code, at: error.subject };
    }
  }

  /** Puts a word's page in the associative memory. Translated code cannot use a page otherwise. */
  touch(number, offset) {
    this.descriptors.load(this.user);
    for (const reference of Object.values(Reference))
      this.machine.unit.translate(number, offset, reference);
  }

  /** Runs one instruction to its end, with all its repetitions. */
  finish() {
    let stop = this.run();
    while (stop.kind === "timer" && this.registers.midInstruction) stop = this.run();
    return stop;
  }
}

/** Returns a rig whose program starts at word 0 of a writable procedure segment. */
export const rigWith = (...program) => new Rig().add(TEXT, "rew").put(TEXT, 0, ...program);

/** Assembles one instruction, such as `lda 5,du` or `sta bp|-2,*`. Numbers are decimal. */
export function assemble(text) {
  const [, name, base, address, modifier] = /^(\w+)(?: (?:(\w\w)\|)?(-?\d+)(?:,(.+))?)?$/.exec(
    text,
  );
  return instructionWord({
    code: opcodeNamed(name).code,
    address: Number(address ?? 0),
    tag: modifier && MODIFIERS.get(modifier),
    base: base && opcodeNamed(`eap${base}`).register,
  });
}

/** Returns an indirect word or a tally word. `last` is a modifier's name, or the last six bits. */
export const indirect = (address, last: string | number = 0, tally = 0) =>
  address * 2 ** 18 + tally * 64 + (MODIFIERS.get(last as string) ?? (last as number));
