// Builds a disk that boots from a site's master files.
//
// The builder starts a system on an empty pack, and submits the whole site to system control as one
// proposal. A new site therefore goes through the same checks as an install, and the same code
// creates its directories and tables.

import { isRefusal } from "../base/refusal.js";
import { INITIALIZER } from "../rings/user.js";
import { inOneStep } from "../sysctl/activities.js";
import { type InstalledTables, pmfName, SMF_NAME } from "../sysctl/install/installed-tables.js";
import { createApprovedList, createMasterFile } from "../sysctl/install/master-files.js";
import { setUpDirectory } from "../sysctl/install/project-directories.js";
import type { Proposal } from "../sysctl/install/proposal.js";
import type { Passwords } from "../sysctl/login/passwords.js";
import { permanentPerson } from "../sysctl/tables/pnt.js";
import { putDirectory, putSegment } from "./copying.js";
import { BadSite, type CompiledSite, compileSite, type Site } from "./site.js";
import { applySiteAcl, SITE_ACL_NAME } from "./site-acl.js";
import { type Host, System } from "./system.js";
import { Volume } from "./volume.js";

/**
 * Builds the site on the disk and returns its warnings. Throws `BadSite` if the site has errors.
 * After any error, the disk cannot be used.
 */
export async function buildImage(
  site: Site,
  { disk, clock, cryptography }: Host,
  coreKwords?: number,
): Promise<string[]> {
  const compiled = compileSite(site);
  const volume = Volume.format(disk, clock, coreKwords);
  const { control: systemControl } = new System(volume, cryptography);
  const { tables, passwords, activities } = systemControl.context;
  volume.machine.storage.stop();
  // The installer reports a disk failure as a problem, but it must not be blamed on the site.
  let diskFailure: unknown;
  volume.machine.storage.onFailure = (error) => {
    diskFailure = error;
  };
  try {
    // The files are copied in the same commit as the tables, so a new image has no unused records.
    const copied: string[] = [];
    const proposal = {
      ...(await withHashedPasswords(compiled, passwords)),
      after: () => createMasterFiles(site, compiled, tables),
      last: () => copied.push(...copyFiles(site, volume)),
    };
    const { problems, notes } = await activities.runExclusively(
      systemControl.installer.submit(
        INITIALIZER,
        "install: the whole site",
        inOneStep(() => proposal),
      ),
    );
    if (diskFailure !== undefined) throw diskFailure;
    if (problems.length > 0) throw new BadSite(problems.map((problem) => `${problem}.`));
    // The compiler has already warned about look-alike names within one file, with a line number.
    const isRepeat = (note: string): boolean =>
      compiled.warnings.some((line) => line.includes(note.replace("Warning", "warning")));
    const warnings = notes.filter((note) => note.startsWith("Warning") && !isRepeat(note));
    return [...compiled.warnings, ...warnings, ...copied];
  } finally {
    systemControl.halt();
  }
}

async function withHashedPasswords(
  { sat, persons, pdts }: CompiledSite,
  passwords: Passwords,
): Promise<Proposal> {
  const registered = persons.map(async ({ person, password, defaultProject }) =>
    permanentPerson(person, await passwords.hash(password), defaultProject),
  );
  return {
    sat,
    persons: await Promise.all(registered),
    pdts: await Promise.all(pdts.map((pdt) => passwords.seal(pdt))),
  };
}

/** Copies the master files into the image, except the person master file, which holds passwords. */
function createMasterFiles(
  { masterFiles }: Site,
  { sat }: CompiledSite,
  tables: InstalledTables,
): void {
  createMasterFile(tables.directory, SMF_NAME, masterFiles.get(SMF_NAME) ?? "");
  createApprovedList(tables.directory);
  for (const project of sat.projects) {
    const name = pmfName(project.project);
    createMasterFile(setUpDirectory(tables.root, project), name, masterFiles.get(name) ?? "");
  }
}

/** Copies the site's own files into the image, applies `site.acl`, and returns any warnings. */
function copyFiles({ files = new Map(), masterFiles }: Site, { hierarchy }: Volume): string[] {
  const warnings: string[] = [];
  const problems: string[] = [];
  for (const [path, bytes] of files) {
    try {
      if (bytes === undefined) putDirectory(hierarchy, path);
      else if (putSegment(hierarchy, path, bytes) === undefined)
        warnings.push(`Warning: ${path} is not text, and was copied as it is.`);
    } catch (error) {
      if (!isRefusal(error)) throw error;
      problems.push(`files: ${error.reason}. ${error.subject || path}`);
    }
  }
  problems.push(...applySiteAcl(hierarchy, masterFiles.get(SITE_ACL_NAME) ?? ""));
  if (problems.length > 0) throw new BadSite(problems);
  return warnings;
}
