// Sites for tests. Every person's password is his name in lower case.

import { readSiteFolder } from "../../cli/files/site-folder.js";

export const starterSite = () => readSiteFolder("images/starter");

const PERSONS = "Admin Jones Smith Brown Green White Black Gray Lee Park".split(" ");

export const SMF = `Maxunits: 40; Maxusers: 20; Maxprim: 3; Warning: 60;
Uwt: special_listener, 1;
Administrator: *.SysAdmin;
projectid: SysAdmin; attributes: multip, nobump;
projectid: ProgLing;
  administrator: Jones.ProgLing;
  maxprim: 1;
  attributes: primary_line, nobump, multip;
projectid: Lab;
  administrator: Green.Lab;
end;
`;

export const pmf = (project, body) => `Projectid: ${project};\n${body}\nend;\n`;

export const entries = (...persons) => persons.map((person) => `personid: ${person};`).join("\n");

/** Three projects, with any of their master files replaced. `null` takes one away. */
export function testSite({ smf = SMF, persons = PERSONS, files = {}, ...pmfs } = {}) {
  const bodies = {
    SysAdmin: "Attributes: multip;\npersonid: Admin;",
    ProgLing: entries("Jones", "Smith", "Brown"),
    Lab: entries("Green", "White", "Smith"),
    ...pmfs,
  };
  const persmf = persons.map(
    (person) => `personid: ${person}; password: "${person.toLowerCase()}";`,
  );
  return {
    masterFiles: new Map([
      ["site.smf", smf],
      ["site.persmf", `${persmf.join("\n")}\nend;`],
      ...Object.entries(bodies)
        .filter(([, body]) => body !== null)
        .map(([project, body]) => [`${project}.pmf`, pmf(project, body)]),
    ]),
    files: new Map(
      Object.entries(files).map(([path, text]) => [path, new TextEncoder().encode(text)]),
    ),
  };
}
