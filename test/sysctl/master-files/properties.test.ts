import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { byteLength } from "../../../base/utf8.js";
import { finish } from "../../../base/work.js";
import { SEGMENT_CHARACTERS } from "../../../emu/words.js";
import { pmfSource, smfSource } from "../../../sysctl/master-files/canonical.js";
import { compilePersmf } from "../../../sysctl/master-files/persmf.js";
import { compilePmf } from "../../../sysctl/master-files/pmf.js";
import { compileSmf } from "../../../sysctl/master-files/smf.js";
import { ACTING_ATTRIBUTES } from "../../../sysctl/tables/attributes.js";
import { AS_INSTALLED } from "../../../sysctl/tables/definitions.js";
import { cases } from "../../harness/fuzz.js";
import {
  projectDefinitions,
  projectOf,
  SEEDED,
  systemDefinitions,
  turnsOf,
} from "../tables/arbitraries.js";
import { driving } from "./compiling.js";

const [pmf, smf, persmf] = [compilePmf, compileSmf, compilePersmf].map(driving);

describe("canonical source", () => {
  it("converts back to the same PDT, with the marker for any password", () => {
    const property = fc.property(projectDefinitions, (definition) => {
      const anonymousPassword = definition.anonymousPassword && AS_INSTALLED;
      expect(pmf.table(finish(pmfSource(definition)))).toEqual({
        ...definition,
        anonymousPassword,
      });
    });
    fc.assert(property, SEEDED);
  });

  it("converts back to the same SAT", () => {
    const property = fc.property(systemDefinitions, (definition) => {
      expect(smf.table(finish(smfSource(definition)))).toEqual(definition);
    });
    fc.assert(property, SEEDED);
  });

  it("fits a segment with 4,000 users, the longest values and any mix of acting attributes", () => {
    const sets = fc.sample(fc.noBias(fc.nat(2 ** 25)), { seed: 645, numRuns: 4000 });
    const longest = (index) => `>${"d".repeat(31)}>${String(index).padStart(31, "e")}`;
    const definition = projectOf(4000, (index) => ({
      person: String(index).padStart(22, "P"),
      attributes: sets[index] & ACTING_ATTRIBUTES,
      initialProcedure: longest(index),
      homeDirectory: longest(index),
      ...{ lowRing: 10, highRing: 63, startRing: 11 + (index % 50) },
    }));
    const source = finish(pmfSource(definition));
    expect(byteLength(source)).toBeLessThanOrEqual(SEGMENT_CHARACTERS);
    expect(pmf.table(source)).toEqual(definition);
  });
});

/** Each function breaks one statement, whatever its keyword. */
const MISTAKES = [
  (keyword, value) => `${keyword}: ${value}`,
  (keyword, value) => `${keyword} ${value};`,
  (keyword, value) => `${keyword} = ${value};`,
  (keyword, value) => `${keyword}: ${value};;`,
  (keyword, value) => `${keyword}: "${value};`,
  (keyword, value) => `${keyword}: ${value} surplus;`,
  (keyword, value) => `${keyword.slice(0, 2)}${keyword.slice(3)}: ${value};`,
  (keyword, value) => `${keyword}x: ${value};`,
  (keyword) => `${keyword}: "?\t";`,
];

const FILES = {
  PMF: [
    pmf,
    "Projectid: Lab|Ring: 4, 5|Attributes: brief",
    (n) => `personid: U${n}|homedir: >udd>u|attributes: nobump, ^brief|initproc: x|ring: 4`,
  ],
  SMF: [
    smf,
    "Maxunits: 40|Maxusers: 20|Maxprim: 9|Uwt: x, 1|Administrator: *.P0",
    (n) => `projectid: P${n}|projectdir: >p${n}|administrator: A.P${n}|maxprim: 1|quota: 5`,
  ],
  "person master file": [
    persmf,
    "personid: First|password: one",
    (n) => `personid: U${n}|password: two|projectid: Lab`,
  ],
};

describe.each(Object.entries(FILES))("in a %s", (_, [compiler, heading, entry]) => {
  const statements = [heading, ...[0, 1, 2, 3].map(entry)].join("|").split("|");

  it("k independent mistakes give k errors, each on its own line", () => {
    const choice = fc.option(fc.constantFrom(...MISTAKES), { freq: 2, nil: undefined });
    const choices = fc.tuple(...statements.map(() => choice));
    const property = fc.property(choices, (mistakes) => {
      const lines = statements.map((text, n) => mistakes[n]?.(...text.split(": ")) ?? `${text};`);
      const { diagnostics } = compiler.compile(`${lines.join("\n")}\nend;`);
      const broken = mistakes.flatMap((mistake, n) => (mistake ? [n + 1] : []));
      expect(diagnostics.map(({ line }) => line)).toEqual(broken);
    });
    fc.assert(property, { ...SEEDED, numRuns: cases(1000) });
  });

  it("any one mistake gives one error, even with the whole file on one line", () => {
    for (const mistake of MISTAKES) {
      for (const [n, text] of statements.entries()) {
        const broken = statements.map((valid) => `${valid};`).with(n, mistake(...text.split(": ")));
        const source = `${broken.join(" ")} end;`;
        expect(compiler.errors(source), source).toHaveLength(1);
      }
    }
  });

  it("no text makes the compiler throw, fail in silence, or show a control code", () => {
    const pieces = [
      ...':;,^()"“”*\n\r\t\0\b\ud800',
      "/*",
      "*/",
      "end",
      "password",
      " ",
      "__proto__",
    ];
    const piece = fc.oneof(
      fc.constantFrom(...pieces),
      fc.constantFrom(...statements.flatMap((text) => [`${text};`, ...text.split(" ")])),
      fc.string({ unit: "binary", maxLength: 3 }),
    );
    const property = fc.property(fc.array(piece, { size: "medium" }), (parts) => {
      const source = parts.join("");
      const { value, counts } = compiler.compile(source);
      expect(value === undefined).toBe(counts.error > 0);
      expect(compiler.shown(source)).not.toMatch(/(?!\n)\p{Cc}/u);
    });
    fc.assert(property, { ...SEEDED, numRuns: cases(2000) });
  });
});

describe("the work of a conversion", () => {
  it.each([
    ";",
    '"',
    "“",
    "a",
    "a ",
    "/*",
    "/**/",
    "\n",
    "\u200b",
    "password ",
    '"a;b:',
    "a:\u2028",
  ])("comes to an end for a whole segment of %j", (piece) => {
    for (const opening of ["", 'password: "', "/*"]) {
      const count = Math.floor((SEGMENT_CHARACTERS - 16) / byteLength(piece));
      const { value, diagnostics } = pmf.compile(opening + piece.repeat(count));
      expect(value).toBeUndefined();
      expect(diagnostics.length).toBeLessThanOrEqual(1000);
    }
  });

  it("is done in short turns, whose number is linear in the users", () => {
    const homes = (index) => ({ homeDirectory: `>udd>Big>u${index}`, attributes: 6 });
    for (const work of [pmfSource, (definition) => compilePmf(finish(pmfSource(definition)))]) {
      const [few, many] = [400, 4000].map((count) => turnsOf(work(projectOf(count, homes))));
      expect(few).toBeGreaterThanOrEqual(25);
      expect(Math.round(many / few)).toBe(10);
    }
  });
});
