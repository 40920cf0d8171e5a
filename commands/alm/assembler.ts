// Assembles a program written in ALM, the assembly language of Multics. The assembler reads each
// statement, checks the program as a whole, and makes the object segment (the runnable program).
//
// One mistake should cause only one message. After a statement has an error, the assembler
// therefore assumes that the statement defined the names and used the operations that it mentions.

import { type Compilation, Diagnostics } from "../../base/diagnostics.js";
import {
  asMeantInPlace,
  namingLookAlikes,
  nonAsciiNote,
} from "../../base/look-alike-characters.js";
import { nearest } from "../../base/phrases.js";
import type { Work } from "../../base/work.js";
import { Assembly, type Operation } from "./assembly.js";
import { DATA_OPERATIONS } from "./data-operations.js";
import { INSTRUCTIONS } from "./instructions.js";
import { LAYOUT_OPERATIONS } from "./layout-operations.js";
import { listing } from "./listing.js";
import { PROCEDURE_OPERATIONS } from "./procedure-operations.js";
import { Mistake, NAME, type Piece } from "./scanner.js";

export interface Assembled {
  readonly object: Float64Array;
  /** Returns the text of the listing, which is not made until this method is called. */
  listing(): Work<string>;
}

/**
 * Every operation, by name. The order matters: if two names are equally close to a misspelled one,
 * the earlier name is suggested.
 */
export const OPERATIONS: ReadonlyMap<string, Operation> = new Map(
  Object.entries({
    end: () => undefined,
    ...PROCEDURE_OPERATIONS,
    ...INSTRUCTIONS,
    ...LAYOUT_OPERATIONS,
    ...DATA_OPERATIONS,
  }),
);

/** How many characters of source the assembler reads before it yields to other processes. */
const CHARACTERS_PER_TURN = 600;
/** How many extra characters each statement counts as, because even a short one takes time. */
const STATEMENT_COST = 8;
const LABELS_PER_TURN = 1024;
/**
 * After this many diagnostics, an unknown operation gets no spelling suggestion. Each suggestion is
 * slow, because it searches several hundred names.
 */
const SUGGESTION_LIMIT = 2000;

const SOURCE_PIECE = /.{1,4096}/gsu;
/** Matches a comment or a string, together with the rest of its line. */
const USER_TEXT = /["“”].*|(?<=\b(?:aci|acc)\s|=s).*/gs;

/** The names of the operations that the program has used, even in statements with errors. */
type Used = Set<string>;

/**
 * Assembles a source. Returns the diagnostics, and also the object if there was no error.
 *
 * @param onWords Receives the number of words that each statement adds to the text. The caller can
 * then count their host memory, since one short statement can make thousands of words.
 */
export function* assemble(
  source: string,
  onWords?: (count: number) => void,
): Work<Compilation<Assembled>> {
  const diagnostics = yield* Diagnostics.open(source);
  const assembly = new Assembly(diagnostics, yield* plainSource(source));
  checkWhole(assembly, yield* readStatements(assembly, onWords));
  const { builder, placements, scanner } = assembly;
  yield* builder.makeWords();
  yield* defineLabels(assembly);
  let object: Float64Array | undefined;
  const hasNoErrors = diagnostics.compilation(undefined).counts.error === 0;
  if (hasNoErrors) {
    const tables = yield* builder.tables();
    assembly.attempt(scanner.statementStart, () => {
      object = builder.object(tables);
    });
  }
  const compilation = diagnostics.compilation(
    object && { object, listing: () => listing(source, placements, builder) },
  );
  return namingLookAlikes(compilation, source, USER_TEXT, (code) =>
    nonAsciiNote(asMeantInPlace(code)),
  );
}

/** Returns the source with look-alike characters, such as curly quotes, replaced by ASCII. */
function* plainSource(source: string): Work<string> {
  let plain = "";
  for (const [piece] of source.matchAll(SOURCE_PIECE)) {
    plain += asMeantInPlace(piece);
    yield;
  }
  return plain;
}

/** Reads every statement up to `end`, and returns the operations that the program used. */
function* readStatements(assembly: Assembly, onWords?: (count: number) => void): Work<Used> {
  const { scanner, diagnostics, builder } = assembly;
  const used: Used = new Set();
  let work = 0;
  while (!scanner.exhausted) {
    const [from, reported, placed] = [scanner.position, diagnostics.total, builder.sizes.text];
    scanner.beginStatement();
    if (scanner.atStatementEnd()) scanner.endStatement();
    else if (used.has("end")) {
      diagnostics.warn(scanner.position, 'Everything after "end" is ignored');
      break;
    } else if (!assembly.attempt(scanner.position, () => statement(assembly, used)))
      recover(assembly, used);
    onWords?.(builder.sizes.text - placed);
    work += scanner.position - from + STATEMENT_COST;
    if (work < CHARACTERS_PER_TURN && diagnostics.total === reported) continue;
    work = 0;
    yield;
  }
  return used;
}

/** Reads a label, or an operation and its operands. */
function statement(assembly: Assembly, used: Used): void {
  const { scanner, symbols } = assembly;
  const name = scanner.name("a label or an operation");
  if (scanner.accept(":")) {
    assembly.waitingLabels.push(symbols.define(name, "label", assembly.here));
    return;
  }
  const operation = OPERATIONS.get(name.text);
  if (operation === undefined) throw unknownOperation(assembly, name, used);
  used.add(name.text);
  operation(assembly, name);
  assembly.waitingLabels = [];
  if (!scanner.atStatementEnd())
    throw scanner.expected("the end of the statement", 'A comment begins with ".');
}

/** Returns the mistake for an unknown operation, with a guess at what was meant. */
function unknownOperation({ scanner, diagnostics }: Assembly, name: Piece, used: Used): Mistake {
  const message = `${diagnostics.quote(name)} is not an operation`;
  const following = scanner.peek(NAME) ?? "";
  const near =
    diagnostics.total < SUGGESTION_LIMIT ? nearest(name.text, OPERATIONS.keys()) : undefined;
  if (near !== undefined && near !== "end") used.add(near);
  if (OPERATIONS.has(following))
    return new Mistake(name.start, message, "If it is a label, put a colon after it.");
  return new Mistake(name.start, message, near && `Did you mean "${near}"?`);
}

/** Skips the rest of a statement that has an error, and prevents further errors about its names. */
function recover(assembly: Assembly, used: Used): void {
  const { scanner, symbols, builder } = assembly;
  for (const [word] of scanner.skipStatement().matchAll(new RegExp(NAME, "g"))) {
    symbols.excuse(word);
    if (word !== "end" && OPERATIONS.has(word)) used.add(word);
  }
  assembly.waitingLabels = [];
  // The statement would probably have made a word. Reserve one, so that an entry point here is not
  // also reported for labelling no instruction.
  assembly.attempt(scanner.statementStart, () => builder.reserve(1));
}

/** Checks that the program has an entry point, a stack frame if it needs one, and an `end`. */
function checkWhole({ diagnostics, firstNeedingFrame, scanner }: Assembly, used: Used): void {
  if (!["entry", "gate", "segdef"].some((operation) => used.has(operation))) {
    const advice = 'Label its first instruction "main:", and add the line "entry main".';
    diagnostics.error(0, "The program has no entry, so nothing could call it", advice);
  }
  if (firstNeedingFrame !== undefined && !used.has("save") && !used.has("push")) {
    const otherwise = firstNeedingFrame.text === "return" ? ', or use "short_return"' : "";
    diagnostics.error(
      firstNeedingFrame.start,
      `${firstNeedingFrame.text} needs a stack frame, but the program makes none`,
      `Put "save" at each entry${otherwise}.`,
    );
  }
  if (!used.has("end") && diagnostics.total === 0)
    diagnostics.warn(scanner.position, 'The program has no "end"', "Is all of it here?");
}

/** Stores the labels of the text in the object segment, for the debugger. */
function* defineLabels({ symbols, builder }: Assembly): Work {
  let count = 0;
  for (const [name, { kind, value }] of symbols.bindings) {
    if (kind === "label" && value.origin === "text")
      builder.define({ name, kind, section: "text", offset: value.offset, parameters: [] });
    if (++count % LABELS_PER_TURN === 0) yield;
  }
}
