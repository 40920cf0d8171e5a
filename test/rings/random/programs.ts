// Builds random object segments: programs of random instructions, and gate calls with random
// arguments.
//
// `world` is what a hostile user could find out: the numbers of their known segments, pathnames,
// the gates, and a valid table to start from.

import { finish } from "../../../base/work.js";
import { instructionWord, itbPair, itsPair, Tag } from "../../../emu/cpu/instruction.js";
import { OPCODES } from "../../../emu/cpu/opcodes.js";
import { SEGMENT_NUMBERS } from "../../../emu/memory/core.js";
import { HALF_LIMIT, joinHalves, WORD_LIMIT } from "../../../emu/words.js";
import { Base } from "../../../rings/machine-code/calling-sequence.js";
import {
  encodeObject,
  encodeTables,
  linkOffset,
} from "../../../rings/machine-code/object-segment.js";
import {
  callWords,
  instruction,
  invokeWords,
  SHORT_RETURN_WORDS,
} from "../../../rings/machine-code/sequences.js";
import { accWords, valueWords } from "../../../rings/machine-code/stored-values.js";

const UNPRIVILEGED = OPCODES.filter(({ privileged }) => !privileged);
/** The instructions that read a segment, write a segment or set the base registers. */
const FAVOURITES = ["lda", "ldq", "ldaq", "sta", "aos", "xec", "ldb", "lreg", "eapbp"];
const SUBROUTINES = ["ioa_$ioa_", "ioa_$nnl", "iox_$get_line", "cv_dec_$cv_dec_"];
const COMMANDS = ["print", "dump_segment", "list", "delete", "explain_access", "debug"];
const ODD_TEXTS = ["", "*", "**", "<", ">", ">>", "é", "\0", "a\nb", "x;", '"', "n".repeat(511)];
const FORMATS = ["^a", "^w ^w", "^d^o^f", "^p", "^999x^"];
const PERSONS = ["Smith", "Jones", "Brown", "White", "Admin", "Lee", "Visitor", "anonymous"];
const PROJECTS = ["ProgLing", "ProgLing", "ProgLing", "Lab", "SysAdmin", "Nowhere"];
const SETTINGS = ["nobump", "administrator", "4", "0", "5,5", "special_listener", ">udd>Lab>White"];

/** Likely values for a text argument, chosen by its name. Any other text gets a pathname. */
const TEXTS = [
  [/person/, PERSONS],
  [/project/, PROJECTS],
  [/password/, ["a long password", "x"]],
  [/expiry/, ["2026-06-01", "30", "1d", "1970-01-01"]],
  [/^(old|new) name/, ["", "a", "b", "notes", "ProgLing.installed.pdt"]],
  [/access name|ACL name/, ["*", "Smith.ProgLing", "*.Lab.*", "Jones.*.*"]],
  [/settings/, SETTINGS],
  [/login line|request/, [...PERSONS, ...PROJECTS, "login", "-ring", "0", "bump", "shutdown"]],
];

/** The sizes of a program's text and of its static data, in words. */
export const TEXT_WORDS = 64;
const STATIC_WORDS = 64;
/** Where in the stack a gate is to put its status code and its result. */
const CODE_AT = 100;
const RESULT_AT = 128;

const times = (count, make) => Array.from({ length: count }, (_, index) => make(index));

const linkTo = (name, addend = 0, modifier = 0) => {
  const [segment, symbol = ""] = name.split("$");
  return { segment, symbol, addend, modifier };
};

const throughLink = (staticWords, index) => ({
  base: Base.lp,
  address: linkOffset(staticWords, index),
  tag: Tag.indirect,
});

function objectOf(text, statics, links, definitions) {
  const tables = { statics: Float64Array.from(statics), links, definitions };
  return encodeObject(Float64Array.from(text), finish(encodeTables(tables)));
}

const MAIN = { name: "main", kind: "gate", section: "text", offset: 0, parameters: [] };

export function makerFrom({ below, chance, pick }, world) {
  const oneOf = (...makers) => pick(makers)();
  const anyWord = () => joinHalves(below(HALF_LIMIT), below(HALF_LIMIT));
  const offset = () =>
    pick([below(8), below(64), below(1024), below(10_000), HALF_LIMIT - 1 - below(8)]);
  const segment = () =>
    chance(0.7) ? pick(world.segments) : below(chance(0.9) ? SEGMENT_NUMBERS : HALF_LIMIT);
  const tag = () => pick([0, 0, 0, Tag.indirect, Tag.indirect, below(64)]);
  const pointer = (modifier) =>
    chance(0.7) ? itsPair(segment(), offset(), modifier) : itbPair(below(8), below(64), modifier);

  /** Returns an even number of words, made of pointer pairs, strings and random values. */
  function data(count) {
    const words = [];
    while (words.length < count) {
      words.push(
        ...oneOf(
          () => pointer(0),
          () => pointer(tag()),
          () => [anyWord(), below(8)],
          () => [joinHalves(offset(), pick([Tag.linkageFault, below(64)])), 0],
          () => accWords(pick(chance(0.5) ? FORMATS : world.paths)),
        ),
      );
      if (words.length % 2 === 1) words.push(0);
    }
    return words.slice(0, count);
  }

  const address = (links) =>
    oneOf(
      () => ({ address: below(TEXT_WORDS), tag: tag() }),
      () => ({ base: below(8), address: below(64), tag: tag() }),
      () => ({ base: Base.lp, address: 8 + 2 * below(STATIC_WORDS / 2), tag: tag() }),
      () => throughLink(STATIC_WORDS, below(links)),
    );

  function instructions(links) {
    const words = [];
    while (words.length < TEXT_WORDS) {
      const target = throughLink(STATIC_WORDS, below(links));
      if (chance(0.03))
        words.push(
          ...invokeWords(
            target,
            times(below(5), () => address(links)),
            40,
          ),
        );
      else if (chance(0.25)) words.push(instruction(pick(FAVOURITES), address(links)));
      else if (chance(0.05)) words.push(anyWord());
      else words.push(instructionWord({ ...address(links), code: pick(UNPRIVILEGED).code }));
    }
    return [...words, ...SHORT_RETURN_WORDS];
  }

  const link = () =>
    oneOf(
      () => linkTo(pick(world.paths), offset(), chance(0.8) ? 0 : below(64)),
      () => linkTo(pick(world.paths), offset()),
      () => linkTo(pick(world.gates.map((gate) => `${gate.segmentName}$${gate.name}`))),
      () => linkTo(pick([...SUBROUTINES, ...COMMANDS.map((name) => `${name}$${name}`)])),
      () => linkTo(pick(["$main", "$other", "inner$main", "inner$other"]), pick([0, 0, 1])),
    );

  const other = () => ({
    name: "other",
    kind: pick(["segdef", "entry", "gate", "label"]),
    section: chance(0.9) ? "text" : "static",
    offset: below(TEXT_WORDS),
    parameters: times(below(3), () => pick(["in", "out"])),
  });

  /** Changes a few words from `start` on. */
  function spoil(words, start) {
    for (let count = 1 + below(3); count > 0; count--) {
      const at = start + below(words.length - start);
      words[at] = pick([0, below(70), (words[at] + 1) % WORD_LIMIT, WORD_LIMIT - 1, anyWord()]);
    }
    return words;
  }

  function program() {
    const links = times(8, link);
    const text = chance(0.2) ? times(TEXT_WORDS, anyWord) : instructions(links.length);
    const words = objectOf(text, data(STATIC_WORDS), links, [MAIN, other()]);
    return chance(0.2) ? spoil(words, text.length + STATIC_WORDS) : words;
  }

  function plausibleText(name) {
    if (chance(0.07)) return pick(ODD_TEXTS);
    return pick(TEXTS.find(([pattern]) => pattern.test(name))?.[1] ?? world.paths);
  }

  function plausible(shape, name) {
    switch (shape.form) {
      case "flag":
        return chance(0.4);
      case "integer":
        if (name === "segment number") return segment();
        return pick([0, 4, 4, 5, 5, below(16), shape.limit, below(shape.limit + 1)]);
      case "choice":
        return pick(shape.choices);
      case "text":
        return plausibleText(name);
      case "list":
        return times(below(3), () => plausible(shape.item, name));
      case "structure":
        return Object.fromEntries(
          Object.entries(shape.members).map(([member, kind]) => [
            member,
            plausible(kind, `${name} ${member}`),
          ]),
        );
      default:
        return oneOf(
          () => world.table,
          () => spoil([...world.table], 0),
          () => data(2 * below(20)),
        );
    }
  }

  /**
   * Returns a program that calls a gate and then faults, so that its state can be inspected. The
   * fault is drl, or mme1 if the gate returned a status code.
   */
  function call(gate, wild) {
    const statics = [];
    const keep = (words) => {
      const at = 8 + statics.length;
      statics.push(...words, ...(words.length % 2 === 1 ? [0] : []));
      return itbPair(Base.lp, at);
    };
    const pairs = gate.parameters.map(([name, kind]) => {
      const words = [...valueWords(kind, plausible(kind, name))];
      return keep(chance(wild ? 0.4 : 0.02) ? spoil(words, 0) : words);
    });
    if (gate.result.form !== "nothing") pairs.push(itbPair(Base.sp, RESULT_AT));
    if (chance(0.3)) pairs.push(itbPair(Base.sp, CODE_AT));
    const list = pairs.flatMap((pair) => (wild && chance(0.5) ? pointer(0) : pair));
    const header = [joinHalves(list.length, 0), 0];
    const at = 8 + statics.length;
    keep(wild && chance(0.3) ? spoil([...header, ...list], 0) : [...header, ...list]);
    const text = callWords(throughLink(statics.length, 0), { base: Base.lp, address: at });
    const links = [linkTo(`${gate.segmentName}$${gate.name}`)];
    const ending = [
      instruction("szn", { base: Base.sp, address: CODE_AT }),
      instruction("tnz", { address: 2, tag: Tag.ic }),
      instruction("drl"),
      instruction("mme1"),
    ];
    return objectOf([...text, ...ending], statics, links, [MAIN]);
  }

  return { program, call };
}
