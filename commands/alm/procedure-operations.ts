// Implements the assembler's pseudo-operations for procedures.
//
// `entry`, `gate` and `segdef` make names available to other programs. `save` makes a stack frame,
// and `return` removes it. `call` calls a procedure with an argument list that the program has
// built, while `invoke` also builds the list. The instructions that these operations make are
// defined in rings/machine-code/sequences.ts.

import { HALF_MASK } from "../../emu/words.js";
import { Frame } from "../../rings/machine-code/calling-sequence.js";
import { ARGUMENT_LIMIT, type Definition } from "../../rings/machine-code/object-segment.js";
import {
  type Address,
  argumentListWords,
  callWords,
  EMPTY_LIST,
  FRAME_LIMIT,
  frameSize,
  invokeWords,
  RETURN_WORDS,
  SHORT_RETURN_WORDS,
  saveWords,
} from "../../rings/machine-code/sequences.js";
import type { Assembly, Operation, Operations } from "./assembly.js";
import { bounded, expression } from "./expressions.js";
import { segmentName } from "./externals.js";
import { checkModifier, requireText } from "./instructions.js";
import { frameNeeded, growFrame, listOffset } from "./layout-operations.js";
import { type Modifier, modifier, optionalModifier } from "./modifiers.js";
import { type Operand, operand, throughLink } from "./operands.js";
import { ALREADY_REPORTED, Mistake, type Piece } from "./scanner.js";

/** Matches a name that is a whole operand, with no arithmetic or `$` after it. */
const BARE_NAME = /[A-Za-z_][\w.]*(?=\s*?(?:[,(;"“”\r\n]|$))/y;
const BARE_NUMBER = /[+-]?\d[\w.]*(?=\s*?(?:[,;"“”\r\n]|$))/y;
/**
 * Matches a modifier among the arguments of `invoke`, where a comma usually starts the next
 * argument. The comma starts a modifier only before an indirection (`*`), or before a register name
 * with no blank in between.
 */
const ARGUMENT_MODIFIER = /,(?:[ \t]*\*|\w+\*(?![\w(])|(?:x[0-7]|[aq][ul])(?![\w.$|]))/y;
/** The modifiers that a called or passed address cannot have, since it must point to a word. */
const POINTED_AT = { illegalModifiers: ["du", "dl", "ic", "ci", "sc", "scr"] };

/** Makes a name available to other programs. Its value is checked after the source is read. */
function exportName(
  assembly: Assembly,
  name: Piece,
  kind: Definition["kind"],
  parameters: Definition["parameters"] = [],
): void {
  const { exported, symbols, builder, diagnostics } = assembly;
  const quoted = diagnostics.quote(name);
  if (exported.has(name.text))
    throw new Mistake(name.start, `${quoted} is already an entry, a gate or a segdef`);
  exported.add(name.text);
  assembly.later(() => {
    const { origin, offset } = symbols.lookUp(name);
    if (kind !== "segdef" && !(origin === "text" && offset >= 0 && offset < builder.sizes.text))
      throw new Mistake(name.start, `${quoted} must label an instruction to be an entry`);
    if (origin !== "text" && origin !== "static")
      throw new Mistake(name.start, `${quoted} must be a label to be a segdef`);
    bounded(offset, name.start, "An offset", [0, HALF_MASK]);
    builder.define({ name: name.text, kind, section: origin, offset, parameters });
  });
}

const exporting =
  (kind: "segdef" | "entry"): Operation =>
  (assembly) => {
    assembly.scanner.list(() => exportName(assembly, assembly.scanner.name(), kind));
  };

/** Reads a list of gates, such as `f(in,out)`. A gate is an entry point for outer rings. */
function gate(assembly: Assembly): void {
  const { scanner } = assembly;
  const parameter = (): "in" | "out" => {
    const word = scanner.take(/(?:in|out)\b/y);
    if (word === undefined) throw scanner.expected('"in" or "out"');
    return word.text === "in" ? "in" : "out";
  };
  scanner.list(() => {
    const name = scanner.name();
    const some = scanner.accept("(") && !scanner.accept(")");
    const parameters = some ? scanner.list(parameter) : [];
    if (some) scanner.demand(")");
    exportName(assembly, name, "gate", withinArgumentLimit(parameters, name));
  });
}

function withinArgumentLimit<Item>(items: Item[], { start }: Piece): Item[] {
  if (items.length <= ARGUMENT_LIMIT) return items;
  throw new Mistake(start, `A call has at most ${ARGUMENT_LIMIT} arguments`);
}

/** Assembles `save`, which makes a stack frame. An operand may ask for a larger stack frame. */
function save(assembly: Assembly, name: Piece): void {
  requireText(assembly, name);
  const asked = assembly.scanner.atStatementEnd() ? undefined : expression(assembly);
  assembly.emit(saveWords(0).length, () => {
    const needed = frameNeeded(assembly);
    if (asked === undefined) return saveWords(needed);
    const size = bounded(asked.evaluate().offset, asked.start, "This stack frame's size", [
      needed,
      FRAME_LIMIT,
    ]);
    return saveWords(frameSize(size - Frame.locals));
  });
}

/**
 * An address that is called or passed. `shape` is a placeholder with only the base register filled
 * in, which is enough to count the words of the call before the real address is known.
 */
interface Reference {
  readonly shape: Address;
  resolve(): Address;
}

function reference(name: Piece, place: Operand, given: Modifier | undefined): Reference {
  if (given !== undefined) checkModifier(POINTED_AT, name, given);
  return { shape: { address: 0, base: place.base }, resolve: () => place.resolve(given) };
}

/**
 * Reads the procedure to call. A plain name that the program does not define means `name$name`, the
 * entry point of that name in the segment of that name.
 */
function target(assembly: Assembly, name: Piece, modified: () => Modifier | undefined): Reference {
  const { scanner, symbols, diagnostics } = assembly;
  requireText(assembly, name);
  assembly.firstNeedingFrame ??= name;
  if (scanner.atStatementEnd()) throw scanner.expected("a procedure to call");
  const bare = scanner.peek(BARE_NAME);
  const place = operand(assembly);
  if (place.form === "literal") throw new Mistake(place.start, "A literal cannot be called");
  const given = modified();
  const local = reference(name, place, given);
  if (bare === undefined || given !== undefined) return local;
  const resolve = (): Address => {
    if (symbols.bindings.has(bare)) return local.resolve();
    if (symbols.isExcused(bare)) throw ALREADY_REPORTED;
    const segment = segmentName(bare, place.start);
    const near = bare.endsWith("_") ? undefined : symbols.nearMiss(bare);
    if (near !== undefined)
      diagnostics.warn(
        place.start,
        `"${bare}" is not a label, so this calls ${bare}$${bare}`,
        near,
      );
    return throughLink(assembly, { segment, symbol: bare, addend: 0, modifier: 0 });
  };
  return { ...local, resolve };
}

/** Assembles `call procedure(list)`. If no argument list is given, an empty one is passed. */
function call(assembly: Assembly, name: Piece): void {
  const { scanner, builder } = assembly;
  const callee = target(assembly, name, () => optionalModifier(assembly));
  let list = (): Address => ({ address: builder.literal(EMPTY_LIST) });
  if (scanner.accept("(") && !scanner.accept(")")) {
    list = reference(name, operand(assembly), optionalModifier(assembly)).resolve;
    scanner.demand(")");
  }
  const { length } = callWords(callee.shape, callee.shape);
  assembly.emit(length, () => callWords(callee.resolve(), list()));
}

/** Reads an optional modifier in `invoke`. A modifier that is also a defined name is an error. */
function argumentModifier(assembly: Assembly): Modifier | undefined {
  const { scanner, symbols } = assembly;
  if (scanner.peek(ARGUMENT_MODIFIER) === undefined) return undefined;
  scanner.accept(",");
  const given = modifier(assembly);
  assembly.later(() => {
    if (!symbols.bindings.has(given.text)) return;
    const advice =
      "To pass the name, put a blank after the comma. To use the register, change the name.";
    throw new Mistake(given.start, `${given.text} is both a register and a name`, advice);
  });
  return given;
}

function argument(assembly: Assembly, name: Piece): Reference {
  const { scanner } = assembly;
  if (scanner.peek(BARE_NUMBER) !== undefined) {
    const advice = "To pass a number, write it as a literal, as =5.";
    throw new Mistake(scanner.position, "An argument is an address, not a number", advice);
  }
  return reference(name, operand(assembly), argumentModifier(assembly));
}

/** Assembles `invoke`, which builds an argument list in the stack frame and then makes the call. */
function invoke(assembly: Assembly, name: Piece): void {
  const { scanner, frame } = assembly;
  const callee = target(assembly, name, () => argumentModifier(assembly));
  const given = scanner.accept(",") ? scanner.list(() => argument(assembly, name)) : [];
  const listWords = argumentListWords(withinArgumentLimit(given, name).length);
  growFrame(assembly, { listWords: Math.max(frame.listWords, listWords) });
  const shapes = given.map(({ shape }) => shape);
  assembly.emit(invokeWords(callee.shape, shapes, 0).length, () =>
    invokeWords(
      callee.resolve(),
      given.map(({ resolve }) => resolve()),
      listOffset(assembly),
    ),
  );
}

export const PROCEDURE_OPERATIONS: Operations = {
  segdef: exporting("segdef"),
  entry: exporting("entry"),
  gate,
  save,
  push: save,
  call,
  invoke,
  return(assembly, name) {
    requireText(assembly, name);
    assembly.firstNeedingFrame ??= name;
    assembly.emitWords(RETURN_WORDS);
  },
  short_return(assembly, name) {
    requireText(assembly, name);
    assembly.emitWords(SHORT_RETURN_WORDS);
  },
};
