// Assembles the 645's machine instructions. The operations here are built from the same opcode
// table that the emulated processor uses.
//
// A repeat instruction (`rpt`, `rpd` or `rpl`) has operands of its own: a tally, which is the
// number of repetitions, a delta to add to an index register, and conditions that end the repeat
// early.

import {
  Field,
  instructionWord,
  MODIFIERS,
  REPEAT_CONDITIONS,
  RepeatField,
} from "../../emu/cpu/instruction.js";
import { OPCODES, type Opcode } from "../../emu/cpu/opcodes.js";
import type { Assembly, Operation } from "./assembly.js";
import { octalNumber } from "./constants.js";
import { bounded, type Expression, expression } from "./expressions.js";
import { type Modifier, optionalModifier } from "./modifiers.js";
import { type Operand, operand } from "./operands.js";
import { Mistake, type Piece } from "./scanner.js";

/** The largest tally of a repeat. The tally has eight bits, so this value is stored as 0. */
const REPEAT_LIMIT = 256;

/**
 * Throws a mistake unless the current section is the text. Static storage is data, so an
 * instruction there could never be executed.
 */
export function requireText({ builder }: Assembly, name: Piece): void {
  if (builder.section === "text") return;
  // Switch to the text, so that the instructions that follow do not repeat the error.
  builder.section = "text";
  const advice = 'Put "use text" before the instructions.';
  throw new Mistake(name.start, "Static storage cannot hold instructions", advice);
}

/** Returns the operation that assembles an instruction other than a repeat. */
const ordinary =
  (opcode: Opcode): Operation =>
  (assembly, name) => {
    const { scanner, diagnostics } = assembly;
    const { code } = opcode;
    requireText(assembly, name);
    if (opcode.privileged)
      diagnostics.warn(
        name.start,
        `${name.text} is privileged, and will fault in a user's program`,
      );
    if (scanner.atStatementEnd() && (opcode.operand === "none" || opcode.privileged)) {
      assembly.emitWords([instructionWord({ address: 0, code })]);
      return;
    }
    if (scanner.atStatementEnd()) throw new Mistake(name.start, `${name.text} needs an operand`);
    const place = operand(assembly, opcode.operand === "read pair");
    const masked = opcode.tag === "mask";
    const modifier = masked ? mask(assembly, place) : optionalModifier(assembly);
    if (place.form === "literal" && /^store|^update/.test(opcode.operand))
      throw new Mistake(place.start, `${name.text} would change a literal`, "Store in a temp.");
    if (!masked && modifier !== undefined) checkModifier(opcode, name, modifier);
    assembly.emit(1, () => {
      const address = place.resolve(masked ? undefined : modifier);
      return [instructionWord({ ...address, code, tag: masked ? modifier?.tag : address.tag })];
    });
  };

/** Throws a mistake if the instruction does not allow this address modifier. */
export function checkModifier(
  { illegalModifiers }: Pick<Opcode, "illegalModifiers">,
  name: Piece,
  modifier: Modifier,
): void {
  if (illegalModifiers.some((illegal) => MODIFIERS.get(illegal) === modifier.tag)) {
    const advice = `It takes any modifier except ${illegalModifiers.join(", ")}.`;
    throw new Mistake(
      modifier.start,
      `${name.text} cannot take the modifier ${modifier.text}`,
      advice,
    );
  }
}

/** Reads the octal mask that `stca`, `stcq`, `stba` and `stbq` take in place of a modifier. */
function mask({ scanner }: Assembly, place: Operand): Modifier {
  if (place.form === "external") {
    const advice = "Point a base at it with eapbp, and store at bp|0.";
    throw new Mistake(place.start, "An instruction with a mask cannot follow a link", advice);
  }
  scanner.demand(",", "a comma and an octal mask");
  const start = scanner.next();
  const tag = octalNumber(scanner);
  if (tag < 0 || tag > Field.tag) throw new Mistake(start, "A mask has two octal digits");
  return { tag, text: "", start, end: scanner.position };
}

/**
 * Returns the operation that assembles a repeat instruction. If `bits` does not include `loadX0`,
 * the statement has no tally or conditions, because the program has put them in register X0.
 */
const repeat =
  ({ mnemonic, code }: Opcode, bits: number): Operation =>
  (assembly, name) => {
    const { scanner, builder } = assembly;
    requireText(assembly, name);
    const tally = bits & RepeatField.loadX0 ? expression(assembly) : undefined;
    if (mnemonic !== "rpl") scanner.demand(",", "a comma and the delta");
    const delta = mnemonic === "rpl" ? undefined : expression(assembly);
    let address = bits;
    while (tally !== undefined && scanner.accept(",")) address |= condition(assembly);
    if (mnemonic === "rpd" && builder.location % 2 === 0 && assembly.diagnostics.total === 0) {
      const message = `${name.text} belongs at an odd location, so that a pair follows it`;
      assembly.diagnostics.warn(name.start, message, 'Put "odd" before it.');
    }
    assembly.emit(1, () => {
      const times = upTo(tally, "A repeat's tally", REPEAT_LIMIT) % REPEAT_LIMIT;
      const tag = upTo(delta, "A delta", Field.tag);
      return [instructionWord({ address: address | (times << RepeatField.tallyShift), code, tag })];
    });
  };

/** Evaluates an optional expression and checks that it is from 0 to `most`. The default is 0. */
export const upTo = (given: Expression | undefined, what: string, most: number): number =>
  given === undefined ? 0 : bounded(given.evaluate().offset, given.start, what, [0, most]);

/** Reads a condition that ends a repeat early, such as `tze`, and returns its bit. */
function condition({ scanner, diagnostics }: Assembly): number {
  const name = scanner.name("a condition");
  const bit = REPEAT_CONDITIONS.get(name.text);
  if (bit !== undefined) return bit;
  const advice = `The conditions are ${[...REPEAT_CONDITIONS.keys()].join(", ")}.`;
  throw new Mistake(name.start, `${diagnostics.quote(name)} cannot end a repeat`, advice);
}

/** Returns each name under which an opcode may be written, with the operation for that name. */
function spellings(opcode: Opcode): [string, Operation][] {
  const { mnemonic, aliases } = opcode;
  if (opcode.operand !== "repeat")
    return [mnemonic, ...aliases].map((name) => [name, ordinary(opcode)]);
  const { loadX0, stepEven, stepOdd } = RepeatField;
  const suffixes =
    mnemonic === "rpd"
      ? { "": loadX0 | stepEven | stepOdd, a: loadX0 | stepEven, b: loadX0 | stepOdd, x: 0 }
      : { "": loadX0, x: 0 };
  return Object.entries(suffixes).map(([suffix, bits]) => [
    mnemonic + suffix,
    repeat(opcode, bits),
  ]);
}

export const INSTRUCTIONS = Object.fromEntries(OPCODES.flatMap(spellings));
