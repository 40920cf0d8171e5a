import { describe, expect, it } from "vitest";
import { compileSmf } from "../../../sysctl/master-files/smf.js";
import { Attribute, STANDARD_MASK } from "../../../sysctl/tables/attributes.js";
import { driving, just } from "./compiling.js";

const { errors, warnings, table } = driving(compileSmf);
const smf = (body) => `Administrator: *.SysAdmin;\nprojectid: A;\n${body}\nend;`;
const times = (length, statement) => Array.from({ length }, (_, n) => statement(n)).join("\n");

describe("an SMF", () => {
  it("sets the limits, the weights, the administrators and each project's terms", () => {
    const source = `Maxunits: 12; Maxusers: 10; Maxprim: 3; Warning: 0;
      Uwt: special_listener, 3; Uwt: >tools>big, 4; Uwt: special_listener, 1;
      Administrator: *.SysAdmin; Administrator: Jones.*;
      projectid: A;
      Projectroot: >; Ring: 2, 6; Quota: 50; Attributes: anonymous, brief;
      projectid: B; attributes: temp_persons, ^brief;
      PROJECTID: C; Projectdir: >labs>c; administrator: Jones.C; maxprim: 1; quota: 7; ring: 3;
      end;`;
    const usual = { administrators: [], primaryLines: 0 };
    const { anonymous, brief, temp_persons } = Attribute;
    const { limits, weights, administrators, projects } = table(source);
    expect(limits).toEqual({ maxUnits: 12, maxUsers: 10, maxPrimary: 3, warningSeconds: 0 });
    expect(weights).toEqual([
      { procedure: "special_listener", weight: 1 },
      { procedure: ">tools>big", weight: 4 },
    ]);
    expect(administrators).toEqual([
      { person: "*", project: "SysAdmin" },
      { person: "Jones", project: "*" },
    ]);
    expect(projects).toMatchObject([
      { ...usual, directory: ">udd>A", quota: 1000, mask: STANDARD_MASK, lowRing: 4, highRing: 5 },
      { ...usual, directory: ">B", quota: 50, mask: anonymous | temp_persons, highRing: 6 },
      { directory: ">labs>c", primaryLines: 1, quota: 7, mask: anonymous | brief, highRing: 3 },
    ]);
    expect(projects[2].administrators).toEqual([{ person: "Jones", project: "C" }]);
    expect(warnings(source)).toEqual([]);
  });

  it.each([
    ["", [4000, 2000, 0, 60]],
    ["Maxunits: 12; maxprim: 2; projectid: B; maxprim: 3;", [12, 12, 5, 60]],
    ["Maxusers: 10;", [20, 10, 0, 60]],
  ])("fills in the limits that %j leaves out", (body, limits) => {
    expect(Object.values(table(smf(body)).limits)).toEqual(limits);
  });

  it("warns of what does nothing", () => {
    const source = smf(`Group: Other; group: X; Grace: 60; attributes: bumping;
      Administrator: *.SysAdmin;`);
    expect(warnings(source)).toEqual(just(/^Group/, /^Grace/, /bumping/, /already/));
    expect(table(source).administrators).toHaveLength(1);
  });

  it.each([
    ["Maxunits: 6; Maxusers: 3; Maxprim: 3;", /below Maxusers \(3\) and below half of Maxunits/],
    ["Maxprim: 1; maxprim: 2;", /add up to 2, more than Maxprim \(1\)/],
    ["Maxunits: 4; maxprim: 2;", /Left out, Maxprim is the sum/],
    ["Maxunits: many; Maxusers: 10; Maxprim: 9;", /Maxunits must be a whole number/],
    ["Maxusers: 2001;", /1 to 2,000/],
    ["Warning: -1;", /0 to 86,400/],
    ["MAXPRIM: 1;", /"Maxprim" to speak for all, or "maxprim"/],
    ["Uwt: x;", /takes 2 values/],
    ["Uwt: x, 101;", /1 to 100/],
    [times(26, (n) => `Uwt: p${n}, 1;`), /at most 24 Uwt/],
    [times(9, (n) => `Administrator: P${n}.A;`), /at most 8 Administrator/],
    [times(6, (n) => `administrator: P${n}.A;`), /at most 4 administrator/],
    [times(1002, (n) => `projectid: P${n};`), /at most 1,000 projects/],
    ["administrator: Jones;", /Person\.Project/],
    ["administrator: Jones.a;", /capital/],
    ["quota: 0;", /from 1 to/],
    ["ring: 4, 5, 4;", /too many/],
    ["projectid: A;", /already has an entry/],
    ["projectdir: >;", /root/],
    ["projectid: B; projectdir: >udd>A;", /same as/],
    ["projectid: B; projectid: C; projectdir: >udd;", /A lies within that of C/],
    ["Projectroot: >udd>A; projectid: B; projectid: C;", /B lies within that of A/],
    ["Projectroot: udd; projectid: B; projectid: C;", /absolute/],
  ])("gives one message for mistake %#", (body, message) => {
    expect(errors(smf(body))).toEqual(just(message));
  });

  it.each([
    ["", /no system administrator/],
    ["Administrator: SysAdmin;", /Person\.Project/],
    ["Adminstrator: *.SysAdmin;", /Did you mean "Administrator"/],
    ["administrator: *.SysAdmin;", /write "Administrator" for all/],
  ])("gives one message when %j leaves no system administrator", (heading, message) => {
    expect(errors(`${heading} projectid: A; end;`)).toEqual(just(message));
  });
});

describe("a message about an SMF's figures", () => {
  const site = (heading) =>
    `${heading}\nAdministrator: *.A;\nprojectid: A; maxprim: 1;\nprojectid: Lab; maxprim: 16;\nend;`;

  it.each([
    [
      "Maxunits: 10000; Maxusers: 10;",
      /^X:4:17: .*\(17\) must be below Maxusers \(10\).*Left out.*Lab 16, A 1.*Maxusers is set on line 1.*at least 18/s,
    ],
    [
      "Maxusers: 10; Maxprim: 10000;",
      /X:4:17: .*Maxprim on line 1 cannot be used.*Lab 16, A 1.*Left out, Maxunits is twice Maxusers/s,
    ],
    ["Maxunits: 17;", /Left out, Maxusers is the same as Maxunits.*Maxunits is set on line 1/s],
    ["Maxprim: 5;", /^X:1:1: .*add up to 17.*Lab 16, A 1.*raise Maxprim to 17\.$/s],
    ["Maxprim: 5; Maxusers: 10;", /raise Maxprim to 17, and the other limits with it/],
    ["Maxprim: 2000;", /Left out, Maxusers is its highest value, 2,000/],
    [
      "projectid: B; projectdir: >udd;",
      /A is its name in >udd, the default.*projectdir on line 1/s,
    ],
  ])("says where each comes from, after %j", (heading, message) => {
    expect(driving(compileSmf).shown(site(heading))).toMatch(message);
  });

  it("does not derive a figure for a limit that is written but cannot be read", () => {
    expect(errors(site("Maxunits: 35; Maxusers: many; Maxprim: 17;"))).toEqual(
      just(/whole number/),
    );
    expect(errors(site("Maxunits: many; Maxusers: 10;"))[1]).not.toMatch(/Maxunits/);
  });
});
