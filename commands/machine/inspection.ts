// The debugger's view of a stopped program. This file parses addresses, names them by their labels,
// and formats instructions, registers and the stack.
//
// Every word is read from the user's own ring, so the debugger sees exactly what the user's program
// could see.

import { isRefusal } from "../../base/refusal.js";
import { disassemble } from "../../emu/cpu/disassembler.js";
import { BASE_NAMES } from "../../emu/cpu/instruction.js";
import { Indicator, type Registers } from "../../emu/cpu/registers.js";
import type { Native } from "../../emu/scheduler/event-channel.js";
import { HALF_MASK, octal, upperHalf, wordsFor } from "../../emu/words.js";
import { hcs } from "../../hierarchy/gates.js";
import { entryNameOf } from "../../hierarchy/names/pathname.js";
import { Base, Frame } from "../../rings/machine-code/calling-sequence.js";
import { type Definition, decodeObject } from "../../rings/machine-code/object-segment.js";
import type { Pointer } from "../../rings/native.js";
import { badArgument, numberIn } from "../arguments.js";
import type { Shell } from "../shell.js";

/**
 * The most stack frames that a trace shows. A program may have overwritten its stack so that the
 * frames form a loop, and the trace must still end.
 */
const FRAME_LIMIT = 200;
/**
 * How many words of a procedure run before it has a stack frame of its own. Until the last word but
 * one of its opening `save` sequence, the procedure is still using its caller's frame.
 */
const FRAMELESS_WORDS = 5;

export interface Symbols {
  readonly name: string;
  /**
   * The labels in the segment's text (code) section, sorted by offset. The list is empty unless the
   * segment is an object segment that the user can read.
   */
  readonly labels: readonly Definition[];
}

export class Inspection {
  private readonly symbols = new Map<number, Symbols>();

  constructor(private readonly shell: Shell) {}

  /** Returns a segment's symbols if they have already been read, and otherwise undefined. */
  cachedSymbols(segment: number): Symbols | undefined {
    return this.symbols.get(segment);
  }

  *symbolsOf(segment: number): Native<Symbols> {
    const symbols = this.symbols.get(segment) ?? (yield* this.readSymbols(segment));
    this.symbols.set(segment, symbols);
    return symbols;
  }

  word({ segment, offset }: Pointer): number {
    return this.shell.context.memory.read(segment, offset & HALF_MASK, 1)[0] ?? 0;
  }

  /**
   * Parses an address such as `17`, `loop`, `loop+2`, `sp|40` or `241|17`. Numbers are octal. An
   * address without `|` is in the segment that is running.
   */
  *address(text: string, registers: Registers): Native<Pointer> {
    const [, prefix, name, number] = /^(?:(\w+)\|)?([a-z_][\w.]*)?\+?([0-7]*)$/i.exec(text) ?? [];
    if (number === undefined || text === "")
      throw badArgument("An address is 17, loop, loop+2, sp|40 or 241|17, in octal", text);
    const from = originOf(prefix, registers);
    const label =
      name === undefined
        ? { offset: 0 }
        : (yield* this.symbolsOf(from.segment)).labels.find((one) => one.name === name);
    if (label === undefined) throw badArgument("The segment has no such label", name);
    const offset = numberIn(number || "0", "An offset", HALF_MASK, 8);
    return { segment: from.segment, offset: (from.offset + label.offset + offset) & HALF_MASK };
  }

  /**
   * Describes an address by its segment, its offset and the label before it: `hello|12 (loop+2)`.
   */
  *place({ segment, offset }: Pointer): Native<string> {
    const { name, labels } = yield* this.symbolsOf(segment);
    const label = labels.findLast((one) => one.offset <= offset);
    const past =
      label === undefined || label.offset === offset ? "" : `+${octal(offset - label.offset)}`;
    return `${name}|${octal(offset)}${label === undefined ? "" : ` (${label.name}${past})`}`;
  }

  *instructionLine(at: Pointer): Native<string> {
    const word = this.word(at);
    return `${(yield* this.place(at)).padEnd(28)} ${octal(word, 12)}  ${disassemble(word)}`;
  }

  /** Returns a line for the current instruction, and then a line for each call that led to it. */
  *stackTrace({ segment, ic, bases }: Registers): Native<string[]> {
    const lines = [`at ${yield* this.place({ segment, offset: ic })}`];
    const { labels } = yield* this.symbolsOf(segment);
    const entering = labels.some(
      ({ kind, offset }) => kind !== "label" && ic >= offset && ic < offset + FRAMELESS_WORDS,
    );
    let frame = { segment: bases[Base.sb] ?? 0, offset: bases[Base.sp] ?? 0 };
    // The newest frame may be the running procedure's own, which the first line already describes.
    for (let isOwnFrame = labels.length > 0 && !entering; frame.offset !== 0; isOwnFrame = false) {
      if (lines.length === FRAME_LIMIT)
        return [...lines, `and more: only ${FRAME_LIMIT} frames are shown`];
      if (!isOwnFrame) {
        const after = this.pointerAt(frame, Frame.returnPoint);
        lines.push(
          `called from ${yield* this.place({ ...after, offset: Math.max(0, after.offset - 1) })}, with its frame at sb|${octal(frame.offset)}`,
        );
      }
      frame = this.pointerAt(frame, Frame.backPointer);
    }
    return lines;
  }

  /** Reads a pointer in a stack frame. Its two words hold a segment number and an offset. */
  private pointerAt({ segment, offset }: Pointer, field: number): Pointer {
    const halfAt = (at: number): number => upperHalf(this.word({ segment, offset: offset + at }));
    return { segment: halfAt(field), offset: halfAt(field + 1) };
  }

  private *readSymbols(segment: number): Native<Symbols> {
    const path = (yield* this.shell.call(hcs.known_segments)).find(
      (known) => known.segment === segment,
    )?.path;
    const name = path === undefined ? octal(segment) : entryNameOf(path);
    try {
      const length = path?.startsWith(">") ? (yield* this.shell.call(hcs.status, path)).length : 0;
      const map = yield* decodeObject(
        { get: (offset) => this.word({ segment, offset }) },
        wordsFor(length),
        this.shell.hostMemory,
      );
      const labels = map?.definitions.filter(({ section }) => section === "text") ?? [];
      return { name, labels: labels.toSorted((one, other) => one.offset - other.offset) };
    } catch (error) {
      if (isRefusal(error)) return { name, labels: [] };
      throw error;
    }
  }
}

/**
 * Returns the place that an address counts from. The prefix before `|` names a base register or
 * gives a segment number. With no prefix, the place is the start of the running segment.
 */
function originOf(prefix: string | undefined, registers: Registers): Pointer {
  if (prefix === undefined) return { segment: registers.segment, offset: 0 };
  const base = BASE_NAMES.indexOf(prefix);
  if (base < 0) return { segment: numberIn(prefix, "A segment number", HALF_MASK, 8), offset: 0 };
  return { segment: registers.baseSegment(base), offset: registers.baseOffset(base) };
}

export function registerLines({ a, q, e, x, bases, indicators }: Registers): string[] {
  const pair = (base: number): string =>
    `${BASE_NAMES[base]} ${octal(bases[base + 1] ?? 0)}|${octal(bases[base] ?? 0)}`;
  const on = Object.entries(Indicator).filter(
    ([, bit]) => typeof bit === "number" && indicators & bit && (bit & (bit - 1)) === 0,
  );
  return [
    `a ${octal(a, 12)}  q ${octal(q, 12)}  e ${octal(e & 0o377, 3)}`,
    Array.from(x, (value, index) => `x${index} ${octal(value)}`).join("  "),
    [Base.ap, Base.bp, Base.lp, Base.sp].map(pair).join("  "),
    `indicators: ${on.map(([name]) => name).join(", ") || "none"}`,
  ];
}
