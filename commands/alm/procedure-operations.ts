// The pseudo-operations that make a program a procedure: its entries, its frame and its calls.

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

/** A name with nothing added to it. */
const BARE_NAME = /[A-Za-z_][\w.]*(?=\s*?(?:[,(;"“”\r\n]|$))/y;
const BARE_NUMBER = /[+-]?\d[\w.]*(?=\s*?(?:[,;"“”\r\n]|$))/y;
/** Among the arguments of `invoke`: an indirection, or a register that touches its comma. */
const ARGUMENT_MODIFIER = /,(?:[ \t]*\*|\w+\*(?![\w(])|(?:x[0-7]|[aq][ul])(?![\w.$|]))/y;
/** What is called or passed is a word in memory. */
const POINTED_AT = { illegalModifiers: ["du", "dl", "ic", "ci", "sc", "scr"] };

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

function save(assembly: Assembly, name: Piece): void {
  requireText(assembly, name);
  const asked = assembly.scanner.atStatementEnd() ? undefined : expression(assembly);
  assembly.emit(saveWords(0).length, () => {
    const needed = frameNeeded(assembly);
    if (asked === undefined) return saveWords(needed);
    const size = bounded(asked.evaluate().offset, asked.start, "This frame's size", [
      needed,
      FRAME_LIMIT,
    ]);
    return saveWords(frameSize(size - Frame.locals));
  });
}

/** An operand of a call. `shape` has only its base, which is enough to count the call's words. */
interface Reference {
  readonly shape: Address;
  resolve(): Address;
}

function reference(name: Piece, place: Operand, given: Modifier | undefined): Reference {
  if (given !== undefined) checkModifier(POINTED_AT, name, given);
  return { shape: { address: 0, base: place.base }, resolve: () => place.resolve(given) };
}

/** Reads what is to be called. A bare name that the program does not define means `name$name`. */
function target(assembly: Assembly, name: Piece, modified: () => Modifier | undefined): Reference {
  const { scanner, symbols, diagnostics } = assembly;
  requireText(assembly, name);
  assembly.frameUser ??= name;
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
      diagnostics.warn(place.start, `"${bare}" is no label, so this calls ${bare}$${bare}`, near);
    return throughLink(assembly, { segment, symbol: bare, addend: 0, modifier: 0 });
  };
  return { ...local, resolve };
}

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

function argumentModifier(assembly: Assembly): Modifier | undefined {
  const { scanner, symbols } = assembly;
  if (scanner.peek(ARGUMENT_MODIFIER) === undefined) return undefined;
  scanner.accept(",");
  const given = modifier(assembly);
  assembly.later(() => {
    if (!symbols.bindings.has(given.text)) return;
    const mend = "To pass it, put a blank after the comma. To index by it, rename the other.";
    throw new Mistake(given.start, `${given.text} is both a register and a name`, mend);
  });
  return given;
}

function argument(assembly: Assembly, name: Piece): Reference {
  const { scanner } = assembly;
  if (scanner.peek(BARE_NUMBER) !== undefined) {
    const mend = "To pass a number, write it as a literal, as =5.";
    throw new Mistake(scanner.position, "An argument is an address, not a number", mend);
  }
  return reference(name, operand(assembly), argumentModifier(assembly));
}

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
    assembly.frameUser ??= name;
    assembly.emitWords(RETURN_WORDS);
  },
  short_return(assembly, name) {
    requireText(assembly, name);
    assembly.emitWords(SHORT_RETURN_WORDS);
  },
};
