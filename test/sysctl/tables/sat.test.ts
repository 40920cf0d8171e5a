import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { finish } from "../../../base/work.js";
import { SEGMENT_WORDS, wordsOf } from "../../../emu/words.js";
import { smfSource } from "../../../sysctl/master-files/canonical.js";
import { compileSmf } from "../../../sysctl/master-files/smf.js";
import { patternMatches } from "../../../sysctl/tables/names.js";
import { decodeSat, encodeSat, Sat } from "../../../sysctl/tables/sat.js";
import { limitProblems } from "../../../sysctl/tables/sat-rules.js";
import { cases } from "../../harness/fuzz.js";
import { mutated, mutations, SEEDED, systemDefinitions } from "./arbitraries.js";

const written = (definition) => finish(encodeSat(definition));
const checked = (block) => finish(decodeSat(block));

const LIMITS = { maxUnits: 12, maxUsers: 10, maxPrimary: 3, warningSeconds: 60 };
const ADMINISTRATOR = { person: "*", project: "SysAdmin" };
const projectNamed = (project, changes = {}) => ({
  project,
  directory: `>udd>${project}`,
  administrators: [],
  primaryLines: 0,
  quota: 1000,
  mask: 0,
  lowRing: 4,
  highRing: 5,
  ...changes,
});
const SYSTEM = {
  limits: LIMITS,
  weights: [],
  administrators: [ADMINISTRATOR],
  projects: [projectNamed("A")],
};
const withProject = (changes) => ({ projects: [projectNamed("A"), projectNamed("B", changes)] });

describe("a binary SAT", () => {
  it("gives back what was written, both checked and read in place", () => {
    const property = fc.property(systemDefinitions, (system) => {
      const sat = new Sat(wordsOf(written(system)));
      const projects = system.projects.map(({ project }) => sat.find(project));
      const { limits, weights, administrators } = sat;
      expect({ limits, weights, administrators, projects }).toEqual(system);
      expect(finish(sat.definition())).toEqual(system);
      expect(checked(written(system)).definition).toEqual(system);
    });
    fc.assert(property, SEEDED);
  });

  it("holds 1,000 projects in one segment, and no more", () => {
    const projects = Array.from({ length: 1001 }, (_, index) => projectNamed(`P${index}`));
    const full = written({ ...SYSTEM, projects: projects.slice(1) });
    expect(full.length).toBeLessThanOrEqual(SEGMENT_WORDS);
    expect(checked(full).problems).toEqual([]);
    expect(checked(written({ ...SYSTEM, projects })).problems[0]).toMatch(/1 to 1,000/);
  });

  it.each([
    [{ administrators: [] }, /no system administrator/],
    [{ administrators: [ADMINISTRATOR, ADMINISTRATOR] }, /listed twice/],
    [{ administrators: [{ person: "anonymous", project: "A" }] }, /kept for users/],
    [{ weights: [{ procedure: "x", weight: 0 }] }, /from 1 to 100/],
    [{ weights: [{ procedure: "a>x", weight: 1 }] }, /bare name or an absolute/],
    [{ limits: { ...LIMITS, maxUsers: 2001 } }, /Maxusers .* 2,000/],
    [withProject({ primaryLines: 4 }), /add up to 4, more than Maxprim \(3\)/],
    [withProject({ quota: 0 }), /quota/],
    [withProject({ lowRing: 0 }), /ring/],
    [withProject({ project: "A" }), /same name/],
    [withProject({ directory: ">" }), /root/],
    [withProject({ directory: "udd" }), /absolute/],
    [withProject({ directory: ">d".repeat(15) }), /14 levels/],
    [withProject({ directory: ">udd>A" }), /B is the same as that of A/],
    [withProject({ directory: ">udd>A>x>B" }), /B lies within that of A/],
    [withProject({ directory: ">udd" }), /A lies within that of B/],
  ])("is refused with %j", (changes, problem) => {
    const { problems } = checked(written({ ...SYSTEM, ...changes }));
    expect(problems).toEqual([expect.stringMatching(problem)]);
  });

  it("accepts a mutation only if a master file could have made it", () => {
    const verdicts = new Set();
    const property = fc.property(systemDefinitions, mutations, (system, changes) => {
      const block = mutated(written(system), changes);
      const { definition } = checked(block);
      verdicts.add(definition === undefined);
      if (definition === undefined) return;
      expect(written(finish(compileSmf(finish(smfSource(definition)))).value)).toEqual(block);
    });
    fc.assert(property, { ...SEEDED, numRuns: cases(1500) });
    expect(verdicts.size).toBe(2);
  });
});

describe("the limits of the system", () => {
  it("keep Maxprim below Maxusers and below half of Maxunits, giving the figures", () => {
    expect(limitProblems({ ...LIMITS, maxUnits: 7, maxUsers: 4 }, 3)).toEqual([]);
    expect(limitProblems({ ...LIMITS, maxUnits: 6 }, 3)).toEqual([
      "Maxprim (3) must be below half of Maxunits (6)",
    ]);
    expect(limitProblems({ ...LIMITS, maxUsers: 3 }, 3)).toEqual([
      "Maxprim (3) must be below Maxusers (3)",
    ]);
  });
});

describe("an administrator pattern", () => {
  it("matches anything where it has a star, and otherwise the very name", () => {
    expect(patternMatches(ADMINISTRATOR, "Smith", "SysAdmin")).toBe(true);
    expect(patternMatches(ADMINISTRATOR, "Smith", "Sysadmin")).toBe(false);
    expect(patternMatches({ person: "Smith", project: "*" }, "Smith", "Lab")).toBe(true);
    expect(patternMatches({ person: "Smith", project: "*" }, "Jones", "Lab")).toBe(false);
  });
});
