// The short path: the fast loop in which the interpreter spends nearly all its time.
//
// The control unit can carry out any instruction, but must be ready to undo its changes after a
// fault. Most instructions never need that, because they follow at most one pointer, update no
// tally word, and do not transfer to another segment. This loop runs those instructions, with the
// same routines as the control unit. It stops before the first instruction that needs more.

import { type AppendingUnit, Offset } from "../memory/appending-unit.js";
import { Reference } from "../memory/descriptors.js";
import { indexValue, isDirect } from "./address-former.js";
import { Action, decode } from "./decoder.js";
import { Based, baseOffset, Field, Tag } from "./instruction.js";
import { Operand, readReference, Size } from "./operand.js";
import { Half, type Registers, Timer } from "./registers.js";
import type { Heat } from "./translator/heat.js";

/** How the loop finds an instruction's operand. Only the instruction's lower half decides this. */
enum Route {
  unknown,
  controlUnit,
  branch,
  /** A branch that also runs a routine, such as saving a return address. */
  transfer,
  directUpper,
  directLower,
  address,
  /** The operand is a pair of words, or a block of eight. */
  wide,
  read,
  update,
  mask = 0o17,
}

/** Flags that are added to a `Route`, to say how the address is modified before it is used. */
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

/** The route for each possible lower half. A route is computed the first time that it is needed. */
const ROUTES = new Uint8Array(Half.mask + 1);

const NO_PAGE = -1;

export class ShortPath {
  /** The number of instructions that the last `run` started, including one that faulted. */
  begun = 0;
  private readonly operand = new Operand();

  constructor(private readonly unit: AppendingUnit) {}

  /**
   * Runs up to `limit` instructions. Returns false at the limit, or before an instruction that
   * needs the control unit. Returns true if it stops early because the associative memory was
   * cleared or, when `heat` is passed, because a transfer reached a word that may be hot (run often
   * enough to translate).
   * This is one long function so that the host can keep its variables in machine registers.
   */
  run(r: Registers, limit: number, heat: Heat | undefined): boolean {
    const { unit, operand: y } = this;
    const { halves } = unit.core;
    const { word } = y;
    const { segment: executing, x } = r;
    let { ic } = r;
    let done = 0;
    // `page` is the page from which instructions are being fetched, and `displacement` turns an
    // offset in that page into a core address. Both are valid until the associative memory is
    // cleared, which changes `unit.generation`.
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

  /**
   * Follows the pointer at an address, and returns true, if it is an ITS (indirect to segment) pair
   * with no further modifier. Links and arguments are such pairs. Otherwise returns false.
   */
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
