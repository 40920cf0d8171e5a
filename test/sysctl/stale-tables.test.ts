// `install` warns of a table that is older than its master file.

import { describe, expect, test } from "vitest";
import { entries, pmf, SMF } from "../harness/sites.js";
import { bootSite } from "../harness/test-system.js";

const HOME = ">udd>SysAdmin>Admin";

describe.each([
  ["pmf", "Lab.pdt", ">udd>Lab>Lab.pmf", pmf("Lab", entries("Green")), ["Green", "White"]],
  ["smf", "site.sat", ">sc1>site.smf", SMF, ["Warning: 60", "Warning: 61"]],
])("after cv_%s", (language, table, standard, text, edit) => {
  const beside = `${HOME}>${standard.split(">").at(-1)}`;
  const older = new RegExp(`^Warning: ${table} is older than its ${language.toUpperCase()}`);

  async function converted(source) {
    const system = await bootSite();
    const admin = await system.login("Admin SysAdmin");
    system.put(source, text);
    await admin.run(`cv_${language} ${source}`);
    expect(await admin.run(`install ${table}`)).not.toMatch(/Warning/);
    return { system, admin };
  }

  test.each([beside, standard, `${HOME}>drafts>${standard.split(">").at(-1)}`])(
    "a failed conversion of %s causes the warning, even in the same second",
    async (source) => {
      const { system, admin } = await converted(source);
      system.put(source, text.replace("end;", "nonsense; end;"));
      expect(await admin.run(`cv_${language} ${source}`)).toMatch(/UNSUCCESSFUL/);
      for (const controls of [" -check", ""]) {
        const said = await admin.run(`install ${table}${controls}`);
        expect(said).toMatch(older);
        expect(said).toMatch(/has errors.*\n.* (installed|would be accepted)\./);
      }
    },
  );

  test("an edit in the same second causes it, and a later comment says that nothing differs", async () => {
    const { system, admin } = await converted(beside);
    system.put(beside, text.replace(...edit));
    expect(await admin.run(`install ${table}`)).toMatch(/older.*\n.*lacks the file's changes/);
    await system.clock.advance(2000);
    system.put(beside, `/* A comment. */ ${text}`);
    expect(await admin.run(`install ${table}`)).toMatch(/older.*\n.*change nothing/);
  });

  test.each([beside, standard])(
    "an edit of %s causes it in a later process, until the advice is followed",
    async (source) => {
      const { system } = await converted(source);
      await system.clock.advance(2000);
      system.put(source, text.replace(...edit));
      const later = await system.login("Admin SysAdmin");
      const said = await later.run(`install ${table}`);
      expect(said).toMatch(older);
      await later.run(/run "(.*)"/.exec(said)[1]);
      expect(await later.run(`install ${table}`)).toMatch(new RegExp(`^${table} installed`));
    },
  );
});
