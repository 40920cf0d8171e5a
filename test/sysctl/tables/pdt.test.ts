import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { finish } from "../../../base/work.js";
import { SEGMENT_WORDS, wordsOf } from "../../../emu/words.js";
import { pmfSource } from "../../../sysctl/master-files/canonical.js";
import { compilePmf } from "../../../sysctl/master-files/pmf.js";
import { HASH_COST } from "../../../sysctl/tables/password-hash.js";
import { decodePdt, encodePdt, Pdt } from "../../../sysctl/tables/pdt.js";
import { cases } from "../../harness/fuzz.js";
import {
  HASH,
  mutated,
  mutations,
  projectDefinitions,
  projectOf,
  SEEDED,
  turnsOf,
  userNamed,
} from "./arbitraries.js";

const encode = (definition) => finish(encodePdt(definition));
const decode = (block) => finish(decodePdt(block));
const tableOf = (...entries) => ({ project: "Lab", entries, anonymousPassword: undefined });

// In a table of two users there are two buckets, at words 64 and 65.
const TWO_USERS = tableOf(userNamed("Smith"), userNamed("Jones"));
const FIRST_ENTRY = 66;

describe("a binary PDT", () => {
  it("gives back what was written, both checked and read in place", () => {
    const property = fc.property(projectDefinitions, (definition) => {
      const block = encode(definition);
      expect(decode(block)).toEqual({ definition, problems: [] });
      const pdt = new Pdt(wordsOf(block));
      expect(finish(pdt.definition())).toEqual(definition);
      expect([pdt.project, pdt.count]).toEqual([definition.project, definition.entries.length]);
      expect(pdt.anonymousPassword).toEqual(definition.anonymousPassword);
      for (const entry of definition.entries) expect(pdt.find(entry.person)).toEqual(entry);
      expect(pdt.find("no such person")).toBeUndefined();
    });
    fc.assert(property, SEEDED);
  });

  it("holds 4,000 users in one segment, and finds one in as few reads as among 400", () => {
    const readsPerFind = (count) => {
      // A longer name takes more reads, so all are of one length.
      const project = projectOf(count);
      const entries = project.entries.map((entry) => ({
        ...entry,
        person: entry.person.padEnd(8, "x"),
      }));
      const block = encode({ ...project, entries });
      expect(block.length).toBeLessThanOrEqual(SEGMENT_WORDS);
      let reads = 0;
      const words = wordsOf(block);
      const pdt = new Pdt({ ...words, get: (offset) => ++reads && words.get(offset) });
      for (const { person } of entries) expect(pdt.find(person)).toBeDefined();
      return reads / count;
    };
    expect(readsPerFind(4000)).toBeLessThan(1.1 * readsPerFind(400));
  });

  it("is written and checked in short turns, whose number is linear in its users", () => {
    for (const work of [encodePdt, (definition) => decodePdt(encode(definition))]) {
      const [few, many] = [400, 4000].map((count) => turnsOf(work(projectOf(count))));
      expect(few).toBeGreaterThanOrEqual(25);
      expect(many / few).toBeCloseTo(10, -0.3);
    }
  });

  it("does not lead its reader round a chain that loops", () => {
    const block = encode(TWO_USERS).fill(2, 64, 66);
    block[FIRST_ENTRY + 48] = 2;
    expect(new Pdt(wordsOf(block)).find("Brown")).toBeUndefined();
    expect(() => new Pdt(wordsOf(block)).entry(2)).toThrow(RangeError);
  });
});

describe("the check of a PDT written by hand", () => {
  it.each([
    ["magic word", 0, 1, /not a PDT/],
    ["version", 1, 1, /version 2, not 1/],
    ["length", 2, 1, /header: Word 2 .*wrong size/],
    ["count", 3, 1, /PDT of 3 entries is/],
    ["count beyond the limit", 3, 4000, /claims 4,002 entries/],
    ["number of buckets", 4, 2, /header: Word 4/],
    ["spare word of the header", 63, 1, /header: Word 77/],
    ["hash without a password", 20, 1, /header: Word 24/],
    ["bucket", 64, 7, /hash table/],
    ["chain", FIRST_ENTRY, 1, /Entry 1 \(Smith\).*hash chain/],
    ["ninth bit", FIRST_ENTRY + 1, 256, /ninth bit/],
    ["character after a name", FIRST_ENTRY + 5, 65, /Entry 1 \(Smith\): Word/],
    ["attribute bit beyond the 32nd", FIRST_ENTRY + 7, 2 ** 35, /bits that mean nothing/],
    ["spare word of an entry", FIRST_ENTRY + 47, 1, /spare/],
    ["fraction", 30, 0.5, /not a 36-bit word/],
  ])("refuses a wrong %s", (_, offset, change, problem) => {
    const block = encode(TWO_USERS);
    block[offset] += change;
    expect(decode(block)).toEqual({
      definition: undefined,
      problems: [expect.stringMatching(problem)],
    });
  });

  it.each([
    [{ person: "anonymous" }, /kept for users/],
    [{ person: "a.b" }, /holds only/],
    [{ person: "\x1b[2J" }, /\(\\033\[2J\)/],
    [{ attributes: 1 << 25 }, /bits that mean nothing/],
    [{ lowRing: 0 }, /from 1 to 63/],
    [{ highRing: 64 }, /from 1 to 63/],
    [{ lowRing: 6 }, /above the high ring/],
    [{ startRing: 6 }, /outside the range/],
    [{ initialProcedure: "" }, /cannot be empty/],
    [{ initialProcedure: ">" }, /name of a segment/],
    [{ homeDirectory: "udd>x" }, /absolute/],
    [{ homeDirectory: ">udd><x" }, /cannot hold </],
    [{ homeDirectory: ">a\u00a0b" }, /invisible/],
  ])("refuses an entry with %j", (changes, problem) => {
    const { problems } = decode(encode(tableOf(userNamed("Smith", changes))));
    expect(problems).toEqual([expect.stringMatching(problem)]);
  });

  it("refuses a table that is cut short, padded or empty", () => {
    const block = encode(TWO_USERS);
    for (const wrong of [block.slice(0, 9), block.slice(0, -1), Float64Array.of(...block, 0)]) {
      expect(decode(wrong).problems).toEqual([expect.stringMatching(/words/)]);
    }
    expect(decode(encode(tableOf())).problems).toEqual([expect.stringMatching(/claims 0/)]);
  });

  it("gives every reason: a bad project, a costly hash, a duplicate, a password for nobody", () => {
    const anonymousPassword = { ...HASH, memoryKibibytes: 2 ** 30 };
    const twins = tableOf(userNamed("Smith"), userNamed("Smith"));
    const { problems } = decode(encode({ ...twins, project: "lab", anonymousPassword }));
    const reasons = [/capital/, /must have memory 19456/, /same name/, /no \* entry/];
    expect(problems).toEqual(reasons.map((reason) => expect.stringMatching(reason)));
  });

  it("counts the reasons beyond the fortieth", () => {
    const { problems } = decode(encode(projectOf(1040, () => ({ lowRing: 0 }))));
    expect(problems.slice(40)).toEqual(["And 1,000 more problems"]);
  });

  it("accepts a mutation only if a master file could have made it", () => {
    let accepted = 0;
    const property = fc.property(projectDefinitions, mutations, (original, changes) => {
      const block = mutated(encode(original), changes);
      const { definition, problems } = decode(block);
      expect(problems.length > 0).toBe(definition === undefined);
      if (definition === undefined) return;
      accepted++;
      const { anonymousPassword } = definition;
      if (typeof anonymousPassword === "object") expect(anonymousPassword).toMatchObject(HASH_COST);
      const compiled = finish(compilePmf(finish(pmfSource(definition)))).value;
      expect(encode({ ...compiled, anonymousPassword })).toEqual(block);
    });
    fc.assert(property, { ...SEEDED, numRuns: cases(2000) });
    expect(accepted).toBeGreaterThan(50);
  });
});
