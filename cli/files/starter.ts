// Finds out which of the starter site's passwords still work in an image. These passwords are
// printed in the manual. While they work, `boot` suggests them to newcomers, and refuses to accept
// connections from other hosts.

import { join } from "node:path";
import { finish } from "../../base/work.js";
import { PERSMF_NAME } from "../../images/site.js";
import type { Volume } from "../../images/volume.js";
import { InstalledTables } from "../../sysctl/install/installed-tables.js";
import { Passwords } from "../../sysctl/login/passwords.js";
import { compilePersmf } from "../../sysctl/master-files/persmf.js";
import type { PersonDefinition } from "../../sysctl/tables/definitions.js";
import { hostCryptography } from "../host/host.js";
import { readMasterFile, STARTER_FOLDER } from "./site-folder.js";

/** Returns the persons of the starter site, each with their published password. */
export const starterPersons = (): PersonDefinition[] =>
  finish(compilePersmf(readMasterFile(join(STARTER_FOLDER, PERSMF_NAME)))).value ?? [];

/** Returns those of `persons` who are registered in the image and still have the same password. */
export async function unchangedAmong(
  persons: readonly PersonDefinition[],
  volume: Volume,
): Promise<PersonDefinition[]> {
  const passwords = new Passwords(hostCryptography);
  const hashes = volume.supervisor.within(() => {
    const { pnt } = new InstalledTables(volume.hierarchy.root);
    return persons.map(({ person }) => pnt.find(person)?.password);
  });
  const verdicts = await Promise.all(
    persons.map(
      ({ password }, index) =>
        hashes[index] !== undefined && passwords.matches(password, hashes[index]),
    ),
  );
  return persons.filter((_, index) => verdicts[index]);
}
