import fc from "fast-check";
import { expect, test } from "vitest";
import { finish } from "../../../base/work.js";
import { MasterFile } from "../../../sysctl/master-files/editing.js";
import { compilePmf, parsePmf } from "../../../sysctl/master-files/pmf.js";
import { parseSmf } from "../../../sysctl/master-files/smf.js";
import { cases, SEED } from "../../harness/fuzz.js";

const pmf = (source) => new MasterFile(source, finish(parsePmf(source)).value, "personid");
const smf = (source) => new MasterFile(source, finish(parseSmf(source)).value, "projectid");
const settings = (...pairs) => pairs.map(([keyword, value]) => ({ keyword, value }));

test.each([
  "Projectid: Lab;\n\npersonid: A; /* first */\n\nend;\n",
  "Projectid: Lab;\npersonid: A;\n  END ;",
  "Projectid: Lab; personid: A; end;",
  "Projectid: Lab; personid: A; /* one\ntwo */ end; /* after */",
])("adding an entry and removing it gives back %j", (source) => {
  const added = pmf(source).withEntry(
    "B",
    settings(["ring", "4,5,5"], ["homedir", ">a,b c"], ["attributes", "brief, ^nolist"]),
  );
  expect(finish(compilePmf(added)).value.entries[1]).toMatchObject({
    person: "B",
    startRing: 5,
    homeDirectory: ">a,b c",
  });
  expect(pmf(added).withoutEntry("B")).toBe(source);
});

test("removing an entry keeps its comments, and the defaults that lie within it", () => {
  const source =
    "Projectid: Lab;\npersonid: A; /* boss */\n  ring: 5;\nInitproc: x;\n  homedir: >h;\npersonid: B;\nend;\n";
  expect(pmf(source).withoutEntry("A")).toBe(
    "Projectid: Lab;\n/* boss */\nInitproc: x;\npersonid: B;\nend;\n",
  );
});

test("settings replace statements in place, and attributes are merged", () => {
  const source = [
    "projectid: Lab; /* the lab */",
    "  administrator: A.Lab; /* head */",
    "  administrator: B.Lab;",
    "  quota:   5;  attributes: nobump, ^brief, party_line;",
    "  maxprim: 1;",
    "projectid: Other; quota: 5;",
    "end;",
  ];
  const changes = settings(
    ["administrator", "C.Lab"],
    ["quota", "7"],
    ["attributes", "^primary_line,multip"],
    ["ring", "4,6"],
    ["maxprim", ""],
  );
  expect(smf(source.join("\n")).withSettings("Lab", changes).split("\n")).toEqual([
    "projectid: Lab; /* the lab */",
    "  ring: 4, 6;",
    "  administrator: C.Lab; /* head */",
    "  quota: 7;  attributes: nobump, ^brief, ^primary_line, multip;",
    "projectid: Other; quota: 5;",
    "end;",
  ]);
});

test("in any layout, an edit changes its own entry alone and keeps every comment", () => {
  const gap = fc
    .array(fc.constantFrom(" ", "\t", "\n", "\n\n", "/* note */", "/* a\nb */"), { maxLength: 3 })
    .map((parts) => parts.join(""));
  const words = [
    "Projectid: Lab;",
    "personid: A;",
    "ring: 5;",
    "personid: B;",
    "Initproc: x;",
    "ring: 4;",
    "homedir: >h;",
    "personid: C;",
    "end;",
  ];
  const holds = (gaps, person) => {
    const source = words.map((word, index) => word + gaps[index]).join("");
    const entriesOf = (text) => finish(compilePmf(text)).value.entries;
    const comments = (text) => text.match(/\/\*[\s\S]*?\*\//g);
    const removed = pmf(source).withoutEntry(person);
    const altered = pmf(source).withSettings(person, settings(["ring", "5,5"], ["initproc", "y"]));
    const alter = (entry) =>
      entry.person === person
        ? { ...entry, lowRing: 5, highRing: 5, startRing: 5, initialProcedure: "y" }
        : entry;
    expect(entriesOf(removed)).toEqual(
      entriesOf(source).filter((entry) => entry.person !== person),
    );
    expect(entriesOf(altered)).toEqual(entriesOf(source).map(alter));
    expect([comments(removed), comments(altered)]).toEqual([comments(source), comments(source)]);
  };
  fc.assert(
    fc.property(
      fc.array(gap, { minLength: 9, maxLength: 9 }),
      fc.constantFrom("A", "B", "C"),
      holds,
    ),
    { seed: SEED, numRuns: cases(500) },
  );
});
