// `mx645 image create`: from the starter site, from a site folder, or bare.

import { BARE_ADMINISTRATOR, bareSite } from "../images/bare-site.js";
import { userName } from "../rings/user.js";
import { passwordFault } from "../sysctl/tables/names.js";
import { Failure } from "./failure.js";
import { HostInput } from "./host-input.js";
import { createImage } from "./image-file.js";
import { requireAbsent } from "./new-file.js";
import { readSiteFolder, STARTER_FOLDER } from "./site-folder.js";

export async function create(
  image: string,
  { site, bare }: { site?: string; bare?: boolean },
): Promise<void> {
  requireAbsent(image);
  const warnings = await createImage(
    image,
    bare ? bareSite(await askPassword()) : readSiteFolder(site ?? STARTER_FOLDER),
  );
  // The starter site is open to guests on purpose, and its user has nothing to mend.
  if (site !== undefined && warnings.length > 0) console.error(warnings.join("\n"));
  const login = bare ? `, and log in as ${userName(BARE_ADMINISTRATOR)}` : "";
  console.log(`Created ${image}. Boot it with "mx645 boot ${image}"${login}.`);
}

async function askPassword(): Promise<string> {
  const input = new HostInput();
  const password = await input.newPassword(`Password for ${userName(BARE_ADMINISTRATOR)}:`);
  input.close();
  const fault =
    password === undefined ? "No password was given, or the two differed" : passwordFault(password);
  if (password === undefined || fault !== undefined)
    throw new Failure(`${fault}.\nNo image was made. Try again.`);
  return password;
}
