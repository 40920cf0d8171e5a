// What the host knows of the starter site: its passwords, which are published.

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

export const starterPersons = (): PersonDefinition[] =>
  finish(compilePersmf(readMasterFile(join(STARTER_FOLDER, PERSMF_NAME)))).value ?? [];

/** Those of these persons who are in the image, and still have their published passwords. */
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
