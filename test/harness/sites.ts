// Sites for tests. A site is the master files and other files from which an image is built. Each
// person's password is their name in lower case.

import { readSiteFolder } from "../../cli/files/site-folder.js";

export const starterSite = () => readSiteFolder("images/starter");

const PERSONS = "Admin Jones Smith Brown Green White Black Gray Lee Park".split(" ");

/** The test site's system master file (SMF), which lists the projects and their limits. */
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

/** Returns the text of a project master file (PMF), which lists a project's users. */
export const pmf = (project, body) => `Projectid: ${project};\n${body}\nend;\n`;

export const entries = (...persons) => persons.map((person) => `personid: ${person};`).join("\n");

/**
 * Returns a site with the projects SysAdmin, ProgLing and Lab. An option named after a project
 * replaces the body of that project's PMF, and `null` leaves the PMF out.
 */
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
