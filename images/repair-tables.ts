// Repair's last step: making sound the tables that damage has left with pages of zeros.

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

/** It gives a line for each loss. A project may never have had a PDT, so a missing one is told only `afterLosses`. */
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
      `${tables.satSegment.pathname()}: It is made afresh from ${SMF_NAME}, which may differ from what was installed.`,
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

/** A PMF is its project's to edit, so a PDT is never made from one without the checks of an install. */
function dropIfDamaged(segment: Entry, project: SatEntry): boolean {
  const { definition } = finish(decodePdt(readContents(segment).words));
  const damaged = definition?.project !== project.project;
  if (damaged) deleteEntry(segment);
  return damaged;
}
