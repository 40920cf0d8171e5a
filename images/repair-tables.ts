// The last step of a repair, which fixes the tables whose damaged pages were replaced with zeros.
//
// The person name table (PNT) is rebuilt from its surviving entries. A damaged system
// administrator's table (SAT) is compiled again from its master file. A damaged project definition
// table (PDT) is deleted. A table from a newer release stops the repair.

import { counted } from "../base/phrases.js";
import { Refusal } from "../base/refusal.js";
import { decodeSource } from "../base/saved-text.js";
import { finish } from "../base/work.js";
import { deleteEntry } from "../hierarchy/directories/changes.js";
import type { Entry } from "../hierarchy/directories/entry.js";
import { readContents, replaceContents } from "../hierarchy/segments/contents.js";
import { bytesOf, wordContents } from "../hierarchy/segments/text.js";
import {
  CONTROL_DIRECTORY,
  InstalledTables,
  SMF_NAME,
} from "../sysctl/install/installed-tables.js";
import { compileSmf } from "../sysctl/master-files/smf.js";
import type { SatEntry, SystemDefinition } from "../sysctl/tables/definitions.js";
import { decodePdt } from "../sysctl/tables/pdt.js";
import { decodeSat, encodeSat } from "../sysctl/tables/sat.js";
import { refuseImageIfNewer } from "./newer-tables.js";

/**
 * Repairs the tables, and returns a line for each loss. A project may never have had a PDT, so a
 * missing PDT is reported only if `afterLosses` says that the repair has lost something else.
 */
export function repairTables(root: Entry, afterLosses: boolean): string[] {
  const tables = new InstalledTables(root);
  refuseImageIfNewer(() => tables.requireNotNewer());
  const losses: string[] = [];
  const lostPersons = tables.pnt.rebuild();
  if (lostPersons > 0)
    losses.push(
      `${CONTROL_DIRECTORY}>pnt: ${counted(lostPersons, "person")} must be registered again. The operator's set_password does that for a system administrator.`,
    );

  let sat = finish(decodeSat(readContents(tables.satSegment).words)).definition;
  if (sat === undefined) {
    sat = satFromSource(tables);
    replaceContents(tables.satSegment, wordContents(finish(encodeSat(sat))));
    losses.push(
      `${tables.satSegment.pathname()}: It is made again from ${SMF_NAME}, which may differ from what was installed.`,
    );
  }
  for (const project of sat.projects) {
    refuseImageIfNewer(() => tables.requirePdtNotNewer(project));
    const segment = tables.pdtSegment(project);
    if (segment === undefined ? afterLosses : dropIfDamaged(segment, project))
      losses.push(
        `Nobody can log in on ${project.project} until its PMF is converted and installed: it has no PDT.`,
      );
  }
  return losses;
}

function satFromSource({ directory }: InstalledTables): SystemDefinition {
  const smf = directory.child(SMF_NAME);
  const sat =
    smf?.kind === "segment"
      ? finish(compileSmf(finish(decodeSource(bytesOf(readContents(smf)))))).value
      : undefined;
  if (sat === undefined)
    throw new Refusal("damaged", "The SAT is lost, and so is its source", CONTROL_DIRECTORY);
  return sat;
}

/**
 * Deletes a damaged PDT, and returns true if it did. The PDT is not compiled again from its master
 * file, because the project can edit that file, and the result would skip the checks of an install.
 */
function dropIfDamaged(segment: Entry, project: SatEntry): boolean {
  const { definition } = finish(decodePdt(readContents(segment).words));
  const damaged = definition?.project !== project.project;
  if (damaged) deleteEntry(segment);
  return damaged;
}
