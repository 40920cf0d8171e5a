// The machine's own instructions, assembled from the opcode table.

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

/** Eight bits hold the tally, and 0 stands for this. */
const REPEAT_LIMIT = 256;

/** The linkage section is data, so what is placed there could never be executed. */
export function requireText({ builder }: Assembly, name: Piece): void {
  if (builder.section === "text") return;
  builder.section = "text";
  const mend = 'Put "use text" before the instructions.';
  throw new Mistake(name.start, "Static storage cannot hold instructions", mend);
}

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

export function checkModifier(
  { illegalModifiers }: Pick<Opcode, "illegalModifiers">,
  name: Piece,
  modifier: Modifier,
): void {
  if (illegalModifiers.some((illegal) => MODIFIERS.get(illegal) === modifier.tag)) {
    const mend = `It takes any modifier but ${illegalModifiers.join(", ")}.`;
    throw new Mistake(
      modifier.start,
      `${name.text} cannot take the modifier ${modifier.text}`,
      mend,
    );
  }
}

/** Reads the octal mask that `stca` and its kin have in place of a modifier. */
function mask({ scanner }: Assembly, place: Operand): Modifier {
  if (place.form === "external") {
    const mend = "Point a base at it with eapbp, and store at bp|0.";
    throw new Mistake(place.start, "An instruction with a mask cannot follow a link", mend);
  }
  scanner.demand(",", "a comma and an octal mask");
  const start = scanner.next();
  const tag = octalNumber(scanner);
  if (tag < 0 || tag > Field.tag) throw new Mistake(start, "A mask has two octal digits");
  return { tag, text: "", start, end: scanner.position };
}

/** Without `loadX0` among the bits, the program has put the tally and conditions in X0 itself. */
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

/** The value of an expression that may have been left out. */
export const upTo = (given: Expression | undefined, what: string, most: number): number =>
  given === undefined ? 0 : bounded(given.evaluate().offset, given.start, what, [0, most]);

function condition({ scanner, diagnostics }: Assembly): number {
  const name = scanner.name("a condition");
  const bit = REPEAT_CONDITIONS.get(name.text);
  if (bit !== undefined) return bit;
  const mend = `The conditions are ${[...REPEAT_CONDITIONS.keys()].join(", ")}.`;
  throw new Mistake(name.start, `${diagnostics.quote(name)} cannot end a repeat`, mend);
}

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
