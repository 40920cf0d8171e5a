// Implements the assembler's pseudo-operations that give values to names (such as `equ`, `temp` and
// `link`) or decide where words go (such as `use`, `bss` and `even`).
//
// A temp is a local variable in the procedure's stack frame. `link` names a dynamic link, which is
// a pointer to another segment.

import { grouped } from "../../base/phrases.js";
import { Refusal } from "../../base/refusal.js";
import { HALF_MASK, PAGE_WORDS } from "../../emu/words.js";
import { Frame } from "../../rings/machine-code/calling-sequence.js";
import { FRAME_LIMIT, frameSize } from "../../rings/machine-code/sequences.js";
import type { Assembly, Operation, Operations } from "./assembly.js";
import {
  ARITHMETIC,
  BOOLEAN,
  DEFINE_EARLIER,
  type Notation,
  numberNow,
  valueNow,
} from "./expressions.js";
import { external, linkTo } from "./externals.js";
import { optionalModifier } from "./modifiers.js";
import { Mistake } from "./scanner.js";
import type { Binding } from "./symbols.js";

const NAME_AND_COMMA = /[A-Za-z_][\w.]*[ \t]*,/y;

/** Returns an operation that reads `name,value` and defines the name. */
const definition =
  (kind: Binding["kind"], notation: Notation): Operation =>
  (assembly) => {
    const name = assembly.scanner.name();
    assembly.scanner.demand(",", "a comma and a value");
    assembly.symbols.define(name, kind, valueNow(assembly, notation));
  };

/**
 * Returns the offset in the stack frame of the argument list that `invoke` builds. The list starts
 * at the first even offset after the temps.
 */
export const listOffset = ({ frame }: Assembly): number =>
  Frame.locals + frame.tempWords + (frame.tempWords % 2);

/** Returns the size of stack frame that the program needs so far, in words. */
export const frameNeeded = (assembly: Assembly): number =>
  frameSize(listOffset(assembly) - Frame.locals + assembly.frame.listWords);

/** Enlarges the stack frame. If it would exceed the limit, refuses and leaves it unchanged. */
export function growFrame(assembly: Assembly, change: Partial<Assembly["frame"]>): void {
  const before = { ...assembly.frame };
  Object.assign(assembly.frame, change);
  if (frameNeeded(assembly) <= FRAME_LIMIT) return;
  Object.assign(assembly.frame, before);
  throw new Refusal("limit_reached", `A stack frame holds at most ${grouped(FRAME_LIMIT)} words`);
}

/**
 * Returns an operation that declares temps. Each temp takes `size` words, times the count in
 * parentheses if there is one, and starts at a multiple of `size`.
 */
const temporaries =
  (size: number): Operation =>
  (assembly, operation) => {
    const { scanner, symbols, frame } = assembly;
    assembly.firstNeedingFrame ??= operation;
    scanner.list(() => {
      const name = scanner.name();
      let count = 1;
      if (scanner.accept("(")) {
        count = numberNow(assembly, "A count", [1, HALF_MASK]);
        scanner.demand(")");
      }
      const first = Math.ceil(frame.tempWords / size) * size;
      growFrame(assembly, { tempWords: first + size * count });
      symbols.define(name, "fixed", { origin: "frame", offset: Frame.locals + first });
    });
  };

export const LAYOUT_OPERATIONS: Operations = {
  name({ scanner }) {
    scanner.name();
  },
  equ: definition("fixed", ARITHMETIC),
  bool: definition("fixed", BOOLEAN),
  set: definition("set", ARITHMETIC),
  temp: temporaries(1),
  tempd: temporaries(2),
  temp8: temporaries(8),
  link(assembly) {
    const { scanner, symbols, builder } = assembly;
    const name = scanner.name();
    scanner.demand(",", "a comma and a reference");
    const other = external(assembly);
    if (other === undefined) throw scanner.expected("a reference, as seg$name");
    const number = builder.linkNumber(linkTo(other, optionalModifier(assembly), DEFINE_EARLIER));
    symbols.define(name, "fixed", { origin: "link", offset: 2 * number });
  },
  use({ scanner, builder }) {
    const { text, start } = scanner.name("text or static");
    // An unknown section name is an error, but the user probably meant to change sections. Change
    // anyway, so that the following statements cause no further errors.
    const other = builder.section === "text" ? "static" : "text";
    builder.section = text === builder.section ? text : other;
    if (text !== builder.section) throw new Mistake(start, "The sections are text and static");
  },
  bss(assembly) {
    const { scanner, symbols } = assembly;
    if (scanner.peek(NAME_AND_COMMA)) symbols.define(scanner.name(), "label", assembly.here);
    scanner.accept(",");
    assembly.reserve(numberNow(assembly, "A count", [0, HALF_MASK]));
  },
  org(assembly) {
    const { location } = assembly.builder;
    assembly.reserve(numberNow(assembly, "The new location", [location, HALF_MASK]) - location);
  },
  even: (assembly) => assembly.align(2),
  odd: (assembly) => assembly.align(2, 1),
  eight: (assembly) => assembly.align(8),
  mod: (assembly) => assembly.align(numberNow(assembly, "A modulus", [1, PAGE_WORDS])),
};
