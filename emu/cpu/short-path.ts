// The short path: the loop in which the processor spends nearly all its time.
//
// The control unit can carry out any instruction. But most follow at most one pointer, step no
// tally and stay in their segment, and so never have anything to undo. This loop does those with
// less work and the same routines, and stops before the first that needs more.

import { type AppendingUnit, Offset } from "../memory/appending-unit.js";
import { Reference } from "../memory/descriptors.js";
import { indexValue, isDirect } from "./address-former.js";
import { Action, decode } from "./decoder.js";
import { Based, baseOffset, Field, Tag } from "./instruction.js";
import { Operand, readReference, Size } from "./operand.js";
import { Half, type Registers, Timer } from "./registers.js";
import type { Heat } from "./translator/heat.js";

/** Where the loop finds an instruction's operand. The instruction's lower half alone decides. */
enum Route {
  unknown,
  controlUnit,
  branch,
  /** A branch that has a routine too. */
  transfer,
  directUpper,
  directLower,
  address,
  /** A pair or a block. */
  wide,
  read,
  update,
  mask = 0o17,
}

/** Set beside a route, for what is done to the address first. */
enum Via {
  base = 0o20,
  index = 0o40,
  register = 0o100,
  pointer = 0o200,
}

function viaOf(tag: number): number {
  if (tag === Tag.none || isDirect(tag)) return 0;
  if (tag === Tag.indirect) return Via.pointer;
  return tag >= Tag.x0 ? Via.index : Via.register;
}

function routeOf(lower: number): number {
  const { action, modifier, allowsDirect, storesCounter, writes, size } = decode(lower);
  const tag = lower & Field.tag;
  if (action > Action.transfer || storesCounter || modifier === 0 || tag > Tag.indirect) {
    return Route.controlUnit;
  }
  const via = viaOf(tag) | (lower & Field.base ? Via.base : 0);
  if (isDirect(tag)) {
    if (!allowsDirect) return Route.controlUnit;
    return (tag === Tag.du ? Route.directUpper : Route.directLower) | via;
  }
  if (action >= Action.branch) {
    if (via & (Via.base | Via.pointer)) return Route.controlUnit;
    return (action === Action.branch ? Route.branch : Route.transfer) | via;
  }
  if (action === Action.address) return Route.address | via;
  if (size !== Size.word) return Route.wide | via;
  return (writes ? Route.update : Route.read) | via;
}

/** By lower half, each worked out when it is first met. */
const ROUTES = new Uint8Array(Half.mask + 1);

const NO_PAGE = -1;

export class ShortPath {
  /** The instructions that the last call began, including one that faulted. */
  begun = 0;
  private readonly operand = new Operand();

  constructor(private readonly unit: AppendingUnit) {}

  /**
   * It also stops, and gives true, once the associative memory has been cleared; and given `heat`,
   * after a transfer to a word that may be hot.
   * This is one long function so that its variables can live in the host's registers.
   */
  run(r: Registers, limit: number, heat: Heat | undefined): boolean {
    const { unit, operand: y } = this;
    const { halves } = unit.core;
    const { word } = y;
    const { segment: executing, x } = r;
    let { ic } = r;
    let done = 0;
    // The page that instructions are coming from. Its frame is good for one generation.
    let page = NO_PAGE;
    const { generation } = unit;
    let displacement = 0;

    this.begun = 0;
    try {
      while (done < limit) {
        if (ic >> Offset.pageShift !== page) {
          if (unit.generation !== generation) return true;
          displacement = unit.translate(executing, ic, Reference.execute) - ic;
          page = ic >> Offset.pageShift;
        }
        const fetched = (ic + displacement) << 1;
        const lower = halves[fetched | 1] ?? 0;
        let offset = halves[fetched] ?? 0;
        let segment = executing;
        let route = ROUTES[lower] ?? Route.unknown;

        if (route > Route.mask) {
          if (route & Via.base) {
            segment = r.baseSegment(offset >> Based.shift);
            offset = r.baseOffset(offset >> Based.shift) + baseOffset(offset);
          }
          if (route & Via.index) offset += x[lower & 0o7] ?? 0;
          else if (route & Via.register) offset += indexValue(r, lower & Field.tag, ic);
          offset &= Half.mask;
          if (route & Via.pointer) {
            if (!this.followPointer(segment, offset, executing)) break;
            ({ segment, offset } = y);
            if (unit.generation !== generation) page = NO_PAGE;
          }
          route &= Route.mask;
        }

        const instruction = decode(lower);
        if (route === Route.branch || route === Route.transfer) {
          done++;
          if ((r.ir & instruction.tested) !== instruction.expected) {
            ic = (ic + 1) & Half.mask;
            continue;
          }
          if (route === Route.transfer) {
            r.ic = ic;
            instruction.routine(r, y, instruction.register);
          }
          ic = offset;
          if (heat === undefined) continue;
          if (ic >> Offset.pageShift !== page || heat.arrive(ic + displacement)) return true;
          continue;
        }

        let at = 0;
        if (route >= Route.read) {
          const reference =
            route === Route.update ? Reference.write : readReference(segment, executing);
          at = unit.translate(segment, offset, reference) << 1;
          if (unit.generation !== generation) page = NO_PAGE;
          word.set(halves[at] ?? 0, halves[at | 1] ?? 0);
        } else if (route === Route.directUpper) word.set(offset, 0);
        else if (route === Route.directLower) word.set(0, offset);
        else if (route === Route.address) {
          y.segment = segment;
          y.offset = offset;
        } else if (route === Route.wide) {
          y.segment = segment;
          y.offset = offset;
          at = y.fetch(unit, executing, instruction);
          if (unit.generation !== generation) page = NO_PAGE;
        } else if (route === Route.unknown) {
          ROUTES[lower] = routeOf(lower);
          continue;
        } else break;

        instruction.routine(r, y, instruction.register);
        if (route === Route.update) {
          halves[at] = word.upper;
          halves[at | 1] = word.lower;
        } else if (route === Route.wide && instruction.writes)
          y.store(halves, at, instruction.size);
        ic = (ic + 1) & Half.mask;
        done++;
      }
      return false;
    } catch (error) {
      this.begun = 1;
      throw error;
    } finally {
      this.begun += done;
      r.ic = ic;
      r.timer = (r.timer - done) & Timer.mask;
    }
  }

  /** If a plain ITS pair lies at the address, as links and arguments do, points the operand by it. */
  private followPointer(segment: number, offset: number, executing: number): boolean {
    const { unit, operand: y } = this;
    if (offset & 1) return false;
    y.load(
      unit.core.halves,
      unit.translate(segment, offset, readReference(segment, executing)),
      Size.pair,
    );
    y.segment = y.word.upper;
    y.offset = y.odd.upper;
    return (y.word.lower & Field.tag) === Tag.its && (y.odd.lower & Field.tag) === Tag.none;
  }
}
