// Checks a whole image, and changes nothing.
//
// The salvager checks the pack and the hierarchy. This file then checks the person name table
// (PNT), the system administrator's table (SAT) and each project definition table (PDT).

import { finish } from "../base/work.js";
import { Salvager } from "../hierarchy/salvager.js";
import { readContents } from "../hierarchy/segments/contents.js";
import { CONTROL_DIRECTORY, InstalledTables } from "../sysctl/install/installed-tables.js";
import type { SatEntry } from "../sysctl/tables/definitions.js";
import { personNameProblem } from "../sysctl/tables/names.js";
import { decodePdt } from "../sysctl/tables/pdt.js";
import { decodeSat } from "../sysctl/tables/sat.js";
import { refuseImageIfNewer } from "./newer-tables.js";
import type { Volume } from "./volume.js";

/**
 * Returns a salvager that holds the problems found. Throws `UnusableDisk` if a table is from a
 * newer release. `onEntry` is called for each entry, to show progress.
 */
export function checkVolume({ pack, hierarchy }: Volume, onEntry?: () => void): Salvager {
  const salvager = new Salvager(pack, onEntry);
  salvager.check(hierarchy.root);
  salvager.attempt(CONTROL_DIRECTORY, () => {
    const tables = new InstalledTables(hierarchy.root);
    refuseImageIfNewer(() => tables.requireNotNewer());
    salvager.attempt("The PNT", () => checkPnt(tables, salvager));
    const { definition, problems } = finish(decodeSat(readContents(tables.satSegment).words));
    for (const problem of problems) salvager.report(tables.satSegment.pathname(), problem);
    for (const project of definition?.projects ?? []) {
      salvager.attempt(project.directory, () => checkPdt(tables, project, salvager));
    }
  });
  return salvager;
}

function checkPnt({ pnt }: InstalledTables, salvager: Salvager): void {
  const report = (problem: string): void => salvager.report(`${CONTROL_DIRECTORY}>pnt`, problem);
  if (!pnt.isReadable) {
    report("It is not a PNT of any version that this release reads");
    return;
  }
  for (let index = 0; index < pnt.count; index++) {
    const { name } = pnt.entry(index);
    if (personNameProblem(name) !== undefined || pnt.find(name) === undefined) {
      report(`Entry ${index + 1} cannot be found by its name`);
    }
  }
}

function checkPdt(tables: InstalledTables, project: SatEntry, salvager: Salvager): void {
  refuseImageIfNewer(() => tables.requirePdtNotNewer(project));
  const segment = tables.pdt(project) && tables.pdtSegment(project);
  if (segment === undefined) return;
  const { definition, problems } = finish(decodePdt(readContents(segment).words));
  if (definition !== undefined && definition.project !== project.project) {
    problems.push(`It is the PDT of ${definition.project}`);
  }
  for (const problem of problems) salvager.report(segment.pathname(), problem);
}
