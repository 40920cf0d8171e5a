// The dynamic linker. Each run of a program has one linker for each ring that it enters.
//
// A dynamic link is a program's reference, by name, to something in another segment. A link begins
// as a pair of words marked with fault tag 2, so the first reference through it causes a linkage
// fault. The linker then searches for the segment, finds the symbol, and overwrites the link with a
// pointer (an ITS pair). This is called snapping the link. Time is therefore spent only on the
// links that a program uses, and a missing name matters only if the program reaches it.
//
// Everything that the linker creates is in one linkage segment, which the ring can write and
// execute:
//
//     | stubs | a linkage section for each object segment, and an entry sequence for each entry ...
//
// The program can overwrite the linkage segment, so the linker trusts only its own tables. The
// linker runs with the ring's descriptors loaded, and reveals nothing about a segment that the ring
// cannot use.

import { printable } from "../../base/phrases.js";
import { Refusal } from "../../base/refusal.js";
import type { Work } from "../../base/work.js";
import { itsPair, Tag } from "../../emu/cpu/instruction.js";
import { isDirectedFault, isRingCrossing, Reference } from "../../emu/memory/descriptors.js";
import { HALF_MASK, joinHalves, octal } from "../../emu/words.js";
import type { ProtectedSegment } from "../address-space.js";
import type { Pointer } from "../native.js";
import { entryOffset, TRAP } from "../native-segments.js";
import type { Process } from "../process.js";
import { Base } from "./calling-sequence.js";
import {
  type Definition,
  isEntry,
  LINKAGE_HEADER_WORDS,
  type Link,
  linkOffset,
  type ObjectMap,
} from "./object-segment.js";
import { callWords, instruction, SHORT_RETURN_WORDS } from "./sequences.js";
import type { Services } from "./services.js";
import type { UsedSegments } from "./used-segments.js";

/**
 * The offsets of the stubs: short pieces of code at the start of the linkage segment. With them,
 * the supervisor calls a program and returns to it by the same instructions that any program uses.
 */
export const Stub = { call: 0, returned: 5, shortReturn: 6 } as const;

const STUBS = [
  ...callWords({ base: Base.bp, address: 0 }, { base: Base.ap, address: 0 }),
  TRAP,
  ...SHORT_RETURN_WORDS,
];

/** One object segment's linkage section, which holds its static data and its links. */
interface Section {
  readonly owner: ProtectedSegment;
  readonly map: ObjectMap;
  readonly offset: number;
  /** The offset of each entry sequence that has been made. */
  readonly entries: Map<Definition, number>;
}

export class Linker {
  private readonly sections = new Map<ObjectMap, Section>();
  /** The object segments whose addresses this ring has been given. */
  private readonly linked = new Map<ObjectMap, ProtectedSegment>();
  private free = 0;

  /**
   * @param segment The number of the linkage segment.
   * @param onLink Called with each segment that a link names, just before the link is snapped.
   */
  constructor(
    private readonly services: Services,
    private readonly process: Process,
    private readonly used: UsedSegments,
    readonly segment: number,
    private readonly onLink: (target: ProtectedSegment) => void,
  ) {
    this.append(STUBS);
  }

  /**
   * Handles a linkage fault, by replacing the link at this address with a pointer to its target.
   */
  *snap({ segment, offset }: Pointer): Work {
    const found = segment === this.segment ? this.linkAt(offset) : undefined;
    if (found === undefined)
      throw new Refusal("linkage_error", "A word has fault tag 2, but is no link");
    const [{ owner }, link] = found;
    const { services, process } = this;
    const target =
      link.segment === ""
        ? owner
        : services.supervisor.within(() => services.search(process, link.segment, owner));
    this.onLink(target);
    const pointer =
      link.symbol === ""
        ? { segment: this.used.number(target), offset: 0 }
        : yield* this.resolve(target, link.symbol);
    const pair = itsPair(
      pointer.segment,
      (pointer.offset + link.addend) & HALF_MASK,
      link.modifier,
    );
    services.memory.write(segment, offset, Float64Array.from(pair));
    process.tracer?.(
      `linkage fault: ${printable(`${link.segment}$${link.symbol}`)} is snapped to ${pointerText(pointer)}`,
    );
  }

  /** Returns the address at which this ring should use a symbol of the target segment. */
  *resolve(target: ProtectedSegment, symbol: string): Work<Pointer> {
    const { services, used } = this;
    const { unit } = services.supervisor.machine;
    const segment = used.number(target);
    const control = unit.control(segment);
    const acrossRings = isRingCrossing(control);
    const gates = services.gatesIn(target);
    if (isDirectedFault(control) && !acrossRings)
      unit.check(segment, 0, gates ? Reference.execute : Reference.read);

    const native = services.nativeCodeIn(target);
    const offset =
      gates?.findIndex(({ name }) => name === symbol) ?? (native && entryOffset(native, symbol));
    if (offset !== undefined && offset >= 0) return { segment, offset };

    const map = yield* used.objectIn(target);
    const visible = ({ name, kind }: Definition): boolean =>
      name === symbol && (acrossRings ? kind === "gate" : kind !== "label");
    const definition = map?.definitions.find(visible);
    if (map === undefined || definition === undefined) {
      throw new Refusal(
        "linkage_error",
        `There is no ${acrossRings ? "gate" : "entry or segdef"} ${printable(symbol)} in the segment`,
        used.pathOf(target),
      );
    }
    if (acrossRings) return { segment, offset: definition.offset };
    this.linked.set(map, target);
    if (isEntry(definition)) return this.entrySequence(target, map, definition);
    if (definition.section === "text") return { segment, offset: definition.offset };
    return {
      segment: this.segment,
      offset: (this.section(target, map).offset + definition.offset) & HALF_MASK,
    };
  }

  /**
   * Returns the address of an entry point's entry sequence, and creates the sequence on first use.
   * An entry sequence is four words of code and data that point the base register lp at the linkage
   * section, and then jump to the entry point.
   */
  entrySequence(owner: ProtectedSegment, map: ObjectMap, definition: Definition): Pointer {
    this.linked.set(map, owner);
    const section = this.section(owner, map);
    let offset = section.entries.get(definition);
    if (offset === undefined) {
      offset = this.append([
        instruction("eaplp", { address: (section.offset - this.free) & HALF_MASK, tag: Tag.ic }),
        instruction("tra", { address: 1, tag: Tag.indirect | Tag.ic }),
        ...itsPair(this.used.number(owner), definition.offset),
      ]);
      section.entries.set(definition, offset);
    }
    return { segment: this.segment, offset };
  }

  /**
   * Checks that no object segment has been replaced since this ring linked to it. After a program
   * is assembled again, an old address could lead into the middle of any code.
   */
  requireUnchanged(): void {
    for (const [map, target] of this.linked) {
      if (this.used.isCurrent(target, map)) continue;
      const reason =
        "The segment has been replaced since this ring linked to it. Release the program, and run it again";
      throw new Refusal("linkage_error", reason, this.used.pathOf(target));
    }
  }

  /**
   * Returns an object segment's linkage section, and creates it, with unsnapped links, on first
   * use.
   */
  private section(owner: ProtectedSegment, map: ObjectMap): Section {
    let section = this.sections.get(map);
    if (section === undefined) {
      const { statics, links } = map;
      const words = new Float64Array(linkOffset(statics.length, links.length));
      words.set(itsPair(this.used.number(owner), 0));
      words.set(statics, LINKAGE_HEADER_WORDS);
      for (const index of links.keys()) {
        const at = linkOffset(statics.length, index);
        words.set([joinHalves(-at & HALF_MASK, Tag.linkageFault), joinHalves(index, 0)], at);
      }
      section = { owner, map, offset: this.append(words), entries: new Map() };
      this.sections.set(map, section);
    }
    return section;
  }

  private linkAt(offset: number): [Section, Link] | undefined {
    for (const section of this.sections.values()) {
      const { links, statics } = section.map;
      const link = links[(offset - section.offset - linkOffset(statics.length, 0)) / 2];
      if (link !== undefined) return [section, link];
    }
    return undefined;
  }

  /**
   * Adds words to the linkage segment, and returns their offset. The offset is a multiple of 8,
   * because word pairs and blocks of saved registers must be aligned.
   */
  private append(words: ArrayLike<number>): number {
    const offset = this.free;
    this.services.memory.write(this.segment, offset, Float64Array.from(words));
    this.free += Math.ceil(words.length / 8) * 8;
    return offset;
  }
}

const pointerText = ({ segment, offset }: Pointer): string => `${octal(segment)}|${octal(offset)}`;
