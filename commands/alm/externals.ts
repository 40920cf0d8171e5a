// Reads references to other segments in assembler source: `seg$name+3`, `seg$`, `<seg>|[name]+3`
// and `<seg>|5`.
//
// Each reference becomes a dynamic link, a pointer that the linker fills in when the running
// program first uses it.

import { lengthUnit } from "../../base/length-unit.js";
import { byteLength } from "../../base/utf8.js";
import { Tag } from "../../emu/cpu/instruction.js";
import { entryNameProblem, isPathname, PATHNAME_LIMIT } from "../../hierarchy/names/pathname.js";
import { type Link, SYMBOL_LIMIT } from "../../rings/machine-code/object-segment.js";
import type { Assembly } from "./assembly.js";
import { constant, type Expression, expression, fieldOf } from "./expressions.js";
import { isDirect, type Modifier, tagOf } from "./modifiers.js";
import { Mistake, NAME, type Piece } from "./scanner.js";

/** A word of another segment, at `addend` words after `symbol`. An empty symbol means word 0. */
export interface External {
  readonly segment: string;
  readonly symbol: string;
  readonly addend: Expression;
}

const DOLLAR_SEGMENT = /[A-Za-z_][\w.]*\$/y;
const BRACKETED_SEGMENT = /<[^\s|;"]*>\|/y;

/** Reads a reference to another segment, if one comes next. */
export function external(assembly: Assembly): External | undefined {
  const { scanner } = assembly;
  const plain = scanner.take(DOLLAR_SEGMENT);
  if (plain !== undefined) {
    const segment = segmentName(plain.text.slice(0, -1), plain.start);
    return withAddend(assembly, segment, scanner.takeAdjacent(NAME));
  }
  if (scanner.peek(/</y) === undefined) return undefined;
  const bracketed = scanner.take(BRACKETED_SEGMENT);
  if (bracketed === undefined)
    throw new Mistake(scanner.position, "Another segment is named as <seg>|[name] or <seg>|5");
  // Take the name from the original source, because a segment's name may really contain a
  // look-alike character such as a dash.
  const written = scanner.diagnostics.source.slice(bracketed.start + 1, bracketed.end - 2);
  const segment = segmentName(written, bracketed.start + 1);
  if (!scanner.accept("[")) return { segment, symbol: "", addend: expression(assembly) };
  const symbol = scanner.name();
  scanner.demand("]");
  return withAddend(assembly, segment, symbol);
}

/** Reads the optional offset, such as `+3`, that ends a reference, and returns the reference. */
function withAddend(assembly: Assembly, segment: string, symbol: Piece | undefined): External {
  const { scanner } = assembly;
  if (symbol !== undefined && symbol.text.length > SYMBOL_LIMIT)
    throw new Mistake(symbol.start, `A name has at most ${SYMBOL_LIMIT} characters`);
  const addend = scanner.peek(/[+-]/y) ? expression(assembly) : constant(scanner.position, 0);
  return { segment, symbol: symbol?.text ?? "", addend };
}

/** Checks that a text is a valid segment name or pathname, and returns the text. */
export function segmentName(text: string, start: number): string {
  if (byteLength(text) > PATHNAME_LIMIT)
    throw new Mistake(start, `A pathname has at most ${PATHNAME_LIMIT} ${lengthUnit(text)}`);
  const names = isPathname(text) ? text.replace(/^(?:>|<+)/, "").split(">") : [text];
  const problem = names.map(entryNameProblem).find((found) => found !== undefined);
  if (problem !== undefined) throw new Mistake(start, problem);
  return text;
}

/**
 * Returns the dynamic link for a reference. The modifier is stored in the link, so that the
 * processor applies it after following the link.
 */
export function linkTo(
  { segment, symbol, addend }: External,
  modifier: Modifier | undefined,
  adviceIfUndefined?: string,
): Link {
  if (modifier !== undefined && (isDirect(modifier) || modifier.tag === Tag.ic)) {
    const message = `The modifier ${modifier.text} means nothing for a word of another segment`;
    throw new Mistake(modifier.start, message);
  }
  const offset = fieldOf(addend.evaluate(adviceIfUndefined).offset, addend.start, "An offset", 18);
  return { segment, symbol, addend: offset, modifier: tagOf(modifier) };
}
