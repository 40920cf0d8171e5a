// Implements `mx645 image create`, which builds a new image from the starter site, from a site
// folder, or as a bare site whose only person is a system administrator.

import { BARE_ADMINISTRATOR, bareSite } from "../../images/bare-site.js";
import { userName } from "../../rings/user.js";
import { passwordProblem } from "../../sysctl/tables/names.js";
import { Failure } from "../failure.js";
import { readSiteFolder, STARTER_FOLDER } from "../files/site-folder.js";
import { HostInput } from "../host/host-input.js";
import { createImage } from "../image/image-file.js";
import { requireAbsent } from "../image/new-file.js";

export async function create(
  image: string,
  { site, bare }: { site?: string; bare?: boolean },
): Promise<void> {
  requireAbsent(image);
  const warnings = await createImage(
    image,
    bare ? bareSite(await askPassword()) : readSiteFolder(site ?? STARTER_FOLDER),
  );
  // Warnings are shown only for the user's own site. The starter site causes a warning because it
  // is open to guests, but that is on purpose and there is nothing for the user to fix.
  if (site !== undefined && warnings.length > 0) console.error(warnings.join("\n"));
  const login = bare ? `, and log in as ${userName(BARE_ADMINISTRATOR)}` : "";
  console.log(`Created ${image}. Boot it with "mx645 boot ${image}"${login}.`);
}

async function askPassword(): Promise<string> {
  const input = new HostInput();
  const password = await input.newPassword(`Password for ${userName(BARE_ADMINISTRATOR)}:`);
  input.close();
  const problem =
    password === undefined
      ? "No password was given, or the two differed"
      : passwordProblem(password);
  if (password === undefined || problem !== undefined)
    throw new Failure(`${problem}.\nNo image was made. Try again.`);
  return password;
}
