import { describe, expect, it } from "vitest";
import { compilePersmf } from "../../../sysctl/master-files/persmf.js";
import { driving, just } from "./compiling.js";

const { errors, warnings, table, shown } = driving(compilePersmf);

describe("a person master file", () => {
  it("gives each person a password and perhaps a default project", () => {
    const source = `personid: Smith; password: "any text"; projectid: Lab; alias: js;
      Personid: Jones; PASSWORD: x; end;`;
    expect(table(source)).toEqual([
      { person: "Smith", password: "any text", defaultProject: "Lab" },
      { person: "Jones", password: "x", defaultProject: "" },
    ]);
    expect(warnings(source)).toEqual(just(/alias does nothing/));
  });

  it("holds 20,000 persons with the longest passwords", () => {
    const person = (_, n) => `personid: P${n}; password: ${"x".repeat(128)};\n`;
    expect(table(`${Array.from({ length: 20_000 }, person).join("")}end;`)).toHaveLength(20_000);
  });

  it.each([
    ["personid: A;", /A has no password/],
    ["personid: *; password: x;", /holds only/],
    ["personid: A; password: (as installed);", /in quotes/],
    ["password: x; personid: A; password: x;", /no personid yet/],
  ])("gives one message for %j", (body, message) => {
    expect(errors(`${body} end;`)).toEqual(just(message));
  });

  it.each([
    "password: SECRET; projectid: bad;",
    'password: "SECRET; SECRET"; projectid: bad;',
    "password:\nSECRET; projectid: bad;",
    "password: SECRET SECRET;",
    "password: SECRET ring SECRET:SECRET;",
    "password: SECRET;SECRET;",
    "password: SECRET;SECRET SECRET;",
    "password: SECRET;SECRET:SECRET;",
    "password: SECRET,SECRET;",
    'password: "SECRET;SECRET;',
    'password: SECRET"SECRET;',
    "password: SECRET/*SECRET;",
    "password: SECRET",
    "password SECRET;",
    "password; SECRET;",
    "password=SECRET;",
    "passwordSECRET;",
    "pasword: SECRET;",
    "pw: SECRET;",
    "password: x; projectid: bad; /* password: SECRET; */",
    'projectid: "Lab; password: "SECRET";',
    `password: ${"SECRET".repeat(100)}; /* ${"-".repeat(200)} */`,
  ])("gives one message, and shows no password, for %j", (body) => {
    const source = `personid: A; ${body}\nend;`;
    expect(errors(source)).toHaveLength(1);
    expect(shown(source)).toContain("********");
    expect(shown(source)).not.toMatch(/SEC|RET/);
  });
});
