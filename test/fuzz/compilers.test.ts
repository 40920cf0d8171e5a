// Gives randomly altered sources to each compiler and to the reader of site.acl. The outcome must
// be a valid result, or an error that says where the mistake is.

import { expect, test } from "vitest";
import { formatDiagnostics } from "../../base/diagnostics.js";
import { finish } from "../../base/work.js";
import { assemble } from "../../commands/alm/assembler.js";
import { compile } from "../../commands/basic/compiler.js";
import { wordsOf } from "../../emu/words.js";
import { applySiteAcl } from "../../images/site-acl.js";
import { decodeObject } from "../../rings/machine-code/object-segment.js";
import { pmfSource, smfSource } from "../../sysctl/master-files/canonical.js";
import { compilePersmf } from "../../sysctl/master-files/persmf.js";
import { compilePmf } from "../../sysctl/master-files/pmf.js";
import { compileSmf } from "../../sysctl/master-files/smf.js";
import { decodePdt, encodePdt } from "../../sysctl/tables/pdt.js";
import { decodeSat, encodeSat } from "../../sysctl/tables/sat.js";
import { cases, randomFrom, SEED } from "../harness/fuzz.js";
import { spoil } from "../harness/mutate.js";
import { ALM, BASIC } from "./samples.js";
import { bootStarter, HOST_TALK, sample } from "./trials.js";

/** A depth of nesting that would overflow the host's stack if a parser followed it by recursion. */
const DEEP = 20_000;
const CONTROL_CODE = /(?!\n)\p{Cc}/u;

/**
 * Checks that a definition is unchanged by a round trip through its source and its binary table.
 */
const roundTrips = (compiler, print, encode, decode) => (value) => {
  const definition =
    "anonymousPassword" in value ? { ...value, anonymousPassword: undefined } : value;
  expect(finish(compiler(finish(print(definition)))).value).toEqual(definition);
  expect(finish(decode(finish(encode(definition))))).toEqual({ definition, problems: [] });
};

const links = ({ object }) =>
  expect(finish(decodeObject(wordsOf(object), object.length))).toBeDefined();

const namesEachOnce = (persons) =>
  expect(new Set(persons.map(({ person }) => person)).size).toBe(persons.length);

function linksAndLists(assembled) {
  expect(finish(assembled.listing())).not.toBe("");
  return links(assembled);
}

test.each([
  [
    "PMF",
    compilePmf,
    ["ProgLing.pmf", "Class.pmf", "Guest.pmf"].map(sample),
    roundTrips(compilePmf, pmfSource, encodePdt, decodePdt),
  ],
  [
    "SMF",
    compileSmf,
    [sample("site.smf")],
    roundTrips(compileSmf, smfSource, encodeSat, decodeSat),
  ],
  ["person master file", compilePersmf, [sample("site.persmf")], namesEachOnce],
  ["ALM program", assemble, ALM, linksAndLists],
  ["Basic program", compile, BASIC, links],
])("a mutated %s gives a valid result or a located error", (_, compiler, samples, expectValid) => {
  const random = randomFrom(SEED);
  const verdicts = new Set();
  for (const source of samples) expect(finish(compiler(source)).value).toBeDefined();
  for (let round = 0; round < cases(500); round++) {
    const source = spoil(random, random.pick(samples), random.chance(0.1) ? DEEP : 300);
    try {
      const compilation = finish(compiler(source));
      const { value, counts, diagnostics } = compilation;
      const lines = source.split(/\r\n|\r|\n/).length;
      const isLocated = ({ offset, line, column }) =>
        offset >= 0 && offset <= source.length && line >= 1 && line <= lines && column >= 1;
      expect(value === undefined).toBe(counts.error > 0);
      expect(diagnostics.filter((one) => !isLocated(one))).toEqual([]);
      const shown = formatDiagnostics(compilation, source, "x");
      const isUnfit = (line) =>
        CONTROL_CODE.test(line) || HOST_TALK.test(line) || line.length > 600;
      expect(shown.filter(isUnfit)).toEqual([]);
      if (value !== undefined) expectValid(value);
      verdicts.add(value === undefined);
    } catch (cause) {
      throw new Error(`Case ${round}: ${JSON.stringify(source.slice(0, 2000))}`, { cause });
    }
  }
  expect(verdicts.size).toBe(2);
});

test("each line of a mutated site.acl is applied, or named in a message", async () => {
  const random = randomFrom(SEED);
  const system = await bootStarter();
  const verdicts = new Set();
  for (let round = 0; round < cases(500); round++) {
    const source = spoil(random, "/* Two. */\n>samples re *.*.* 63\n>sc1>motd r Lee.Class\n", DEEP);
    const messages = system.inRingZero((hierarchy) => applySiteAcl(hierarchy, source));
    for (const message of messages) {
      expect(message).toMatch(/^site\.acl:\d+: \S/);
      expect(message).not.toMatch(CONTROL_CODE);
      expect(message).not.toMatch(HOST_TALK);
    }
    verdicts.add(messages.length === 0);
  }
  expect(verdicts.size).toBe(2);
});

test("a line of site.acl with a million blanks comes to a verdict", async () => {
  const system = await bootStarter();
  const line = `>samples${" ".repeat(1e6)}re`;
  expect(system.inRingZero((hierarchy) => applySiteAcl(hierarchy, line))).toEqual([
    expect.stringMatching(/^site\.acl:1: A line is PATH MODES USER/),
  ]);
});

test("a site.acl of comments that never end is refused at the first", async () => {
  const system = await bootStarter();
  const source = `/* closed */\n${"/* \n".repeat(250_000)}`;
  expect(system.inRingZero((hierarchy) => applySiteAcl(hierarchy, source))).toEqual([
    "site.acl:2: The comment has no */ to end it.",
  ]);
});
