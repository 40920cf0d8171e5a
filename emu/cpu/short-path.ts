// The short path: the loop in which the processor spends nearly all its time.
//
// The control unit can carry out any instruction. But most have no indirect word and stay in their
// segment, so they have nothing to undo, and this loop does them with less work and the same
// routines. It stops before the first that needs more.

import { type AppendingUnit, Offset } from "../memory/appending-unit.js";
import { Reference } from "../memory/descriptors.js";
import { indexValue, isDirect } from "./address-former.js";
import { Action, type Decoded, decode } from "./decoder.js";
import { Based, baseOffset, Field, Tag } from "./instruction.js";
import { Operand, readReference, Size } from "./operand.js";
import { Half, type Registers, Timer } from "./registers.js";

/** Where the loop finds an instruction's operand. The instruction's lower half alone decides. */
enum Route {
  unknown,
  controlUnit,
  branch,
  directUpper,
  directLower,
  address,
  /** A pair or a block. */
  wide,
  read,
  update,
  mask = 0o17,
}

/** Set beside a route, for what is to be added to the address. */
enum Adding {
  base = 0o20,
  index = 0o40,
  register = 0o100,
}

function routeOf(lower: number): number {
  const { action, modifier, allowsDirect, storesCounter, writes, size } = decode(lower);
  const tag = lower & Field.tag;
  const base = lower & Field.base ? Adding.base : 0;
  if (action > Action.branch || storesCounter || modifier === 0 || tag >= Tag.indirect) {
    return Route.controlUnit;
  }
  if (isDirect(tag)) {
    if (!allowsDirect) return Route.controlUnit;
    return (tag === Tag.du ? Route.directUpper : Route.directLower) | base;
  }

  const register = tag >= Tag.x0 ? Adding.index : Adding.register;
  const adding = tag === Tag.none ? base : base | register;
  if (action === Action.branch) return base === 0 ? Route.branch | adding : Route.controlUnit;
  if (action === Action.address) return Route.address | adding;
  if (size !== Size.word) return Route.wide | adding;
  return (writes ? Route.update : Route.read) | adding;
}

/** By lower half, each worked out when it is first met. */
const ROUTES = new Uint8Array(Half.mask + 1);

const NO_PAGE = -1;

export class ShortPath {
  /** The instructions that the last call began, including one that faulted. */
  begun = 0;
  private readonly operand = new Operand();

  constructor(private readonly unit: AppendingUnit) {}

  /** This is one long function so that its variables can live in the host's registers. */
  run(r: Registers, limit: number): void {
    const { unit, operand: y } = this;
    const { halves } = unit.core;
    const { word } = y;
    const { segment: executing, x } = r;
    let { ic } = r;
    let done = 0;
    // The page that instructions are coming from. Its frame is good for one generation.
    let page = NO_PAGE;
    let generation = 0;
    let displacement = 0;

    this.begun = 0;
    try {
      while (done < limit) {
        if (ic >> Offset.pageShift !== page) {
          displacement = unit.translate(executing, ic, Reference.execute) - ic;
          page = ic >> Offset.pageShift;
          generation = unit.generation;
        }
        const fetched = (ic + displacement) << 1;
        const lower = halves[fetched | 1] ?? 0;
        let offset = halves[fetched] ?? 0;
        let segment = executing;
        let route = ROUTES[lower] ?? Route.unknown;

        if (route > Route.mask) {
          if (route & Adding.base) {
            segment = r.baseSegment(offset >> Based.shift);
            offset = r.baseOffset(offset >> Based.shift) + baseOffset(offset);
          }
          if (route & Adding.index) offset += x[lower & 0o7] ?? 0;
          else if (route & Adding.register) offset += indexValue(r, lower & Field.tag, ic);
          offset &= Half.mask;
          route &= Route.mask;
        }

        const instruction = decode(lower);
        let next = (ic + 1) & Half.mask;
        if (route === Route.branch) {
          if ((r.ir & instruction.tested) === instruction.expected) next = offset;
        } else if (route >= Route.read) {
          const writes = route === Route.update;
          const reference = writes ? Reference.write : readReference(segment, executing);
          const at = unit.translate(segment, offset, reference) << 1;
          if (unit.generation !== generation) page = NO_PAGE;
          word.set(halves[at] ?? 0, halves[at | 1] ?? 0);
          instruction.routine(r, y, instruction.register);
          if (writes) {
            halves[at] = word.upper;
            halves[at | 1] = word.lower;
          }
        } else if (route === Route.directUpper || route === Route.directLower) {
          if (route === Route.directUpper) word.set(offset, 0);
          else word.set(0, offset);
          instruction.routine(r, y, instruction.register);
        } else if (route >= Route.address) {
          y.segment = segment;
          y.offset = offset;
          if (route === Route.address) instruction.routine(r, y, instruction.register);
          else this.performWide(r, instruction);
          if (unit.generation !== generation) page = NO_PAGE;
        } else if (route === Route.unknown) {
          ROUTES[lower] = routeOf(lower);
          continue;
        } else break;
        ic = next;
        done++;
      }
    } catch (error) {
      this.begun = 1;
      throw error;
    } finally {
      this.begun += done;
      r.ic = ic;
      r.timer = (r.timer - done) & Timer.mask;
    }
  }

  private performWide(r: Registers, instruction: Decoded): void {
    const { unit, operand: y } = this;
    const address = y.fetch(unit, r.segment, instruction);
    instruction.routine(r, y, instruction.register);
    if (instruction.writes) y.store(unit.core.halves, address, instruction.size);
  }
}
