// Creates, changes and deletes projects, for commands such as `new_proj`.
//
// These commands are the "short route" to a new system administrator's table (SAT). Each edits the
// system master file (SMF) `>sc1>site.smf`, compiles it, and proposes the result. A command is
// refused unless the SMF matches the installed SAT, for the reasons given in project-users.ts.

import { isRefusal, Refusal } from "../../base/refusal.js";
import type { Work } from "../../base/work.js";
import type { Native } from "../../emu/scheduler/event-channel.js";
import type { Caller } from "../../hierarchy/access/permissions.js";
import { deleteEntry } from "../../hierarchy/directories/changes.js";
import type { ControlContext } from "../context.js";
import { satDifferences } from "../install/differences.js";
import { pmfName, SMF_PATH } from "../install/installed-tables.js";
import { createMasterFile } from "../install/master-files.js";
import { setUpDirectory } from "../install/project-directories.js";
import type { Proposal } from "../install/proposal.js";
import { valueText } from "../master-files/canonical.js";
import { MasterFile, type Setting } from "../master-files/editing.js";
import { compilePmf } from "../master-files/pmf.js";
import { compileSmf, parseSmf } from "../master-files/smf.js";
import { STANDARD_TERMS } from "../master-files/user-keywords.js";
import { ANYONE, type SatEntry, type SystemDefinition } from "../tables/definitions.js";
import { projectNameProblem } from "../tables/names.js";
import { compileEdited, OpenMasterFile } from "./master-file-access.js";
import { requireNoProblem } from "./project-users.js";

/**
 * Proposes a new project. Any administrators who are named on the project itself become its first
 * users.
 */
export function* newProject(
  control: ControlContext,
  caller: Caller,
  name: string,
  settings: readonly Setting[],
): Native<Proposal> {
  const { tables } = control;
  requireNoProblem(projectNameProblem(name));
  if (tables.sat.find(name))
    throw new Refusal("name_duplication", `There is a project ${name} already`);
  const proposal = yield* editSmf(control, caller, (file) => file.withEntry(name, settings));
  const project = proposal.sat.projects.find((one) => one.project === name);
  if (project === undefined) throw new Error("the new project is not in the new SAT");

  const users = project.administrators.filter(
    (one) => one.project === name && one.person !== ANYONE,
  );
  const pmf = firstPmf(
    project,
    users.map(({ person }) => person),
  );
  const pdts =
    users.length === 0
      ? []
      : [{ ...(yield* compileEdited(compilePmf(pmf))).value, anonymousPassword: undefined }];
  const after = (): void => {
    // An earlier project with this name may have left its table of users in the directory.
    const stale = pdts.length === 0 ? tables.pdtSegment(project) : undefined;
    if (stale !== undefined) deleteEntry(stale);
    createMasterFile(setUpDirectory(tables.root, project), pmfName(name), pmf);
  };
  return { ...proposal, pdts, after };
}

export function* editProject(
  control: ControlContext,
  caller: Caller,
  name: string,
  settings: readonly Setting[],
): Native<Proposal> {
  control.tables.requireProject(name);
  return yield* editSmf(control, caller, (file) => file.withSettings(name, settings));
}

/**
 * Proposes to delete a project. Its segments stay, except for its installed table of users. No user
 * could delete that ring 0 segment, so the directory could otherwise never be deleted.
 */
export function* deleteProject(
  control: ControlContext,
  caller: Caller,
  name: string,
): Native<Proposal> {
  const project = control.tables.requireProject(name);
  control.tables.requirePdtNotNewer(project);
  const after = (): void => {
    const pdt = control.tables.pdtSegment(project);
    if (pdt !== undefined) deleteEntry(pdt);
  };
  return { ...(yield* editSmf(control, caller, (file) => file.withoutEntry(name))), after };
}

/** Returns the text of a new project's master file, which lists these persons. */
function firstPmf({ project, lowRing, highRing }: SatEntry, persons: readonly string[]): string {
  const usualRings = lowRing <= STANDARD_TERMS.lowRing && highRing >= STANDARD_TERMS.highRing;
  const heading = [
    `/* The users of ${project}. Use add_user and remove_user, or else edm, cv_pmf and install. */`,
    `Projectid: ${valueText(project)};`,
    ...(usualRings ? [] : [`Ring: ${lowRing}, ${highRing};`]),
  ];
  const entries = persons.map((person) => `personid: ${valueText(person)};`);
  return [heading.join("\n"), ...entries, "end;\n"].join("\n\n");
}

function* editSmf(
  { tables, hierarchy }: ControlContext,
  caller: Caller,
  edit: (file: MasterFile) => string,
): Work<Proposal & { sat: SystemDefinition }> {
  let open: OpenMasterFile;
  try {
    open = new OpenMasterFile(hierarchy, caller, SMF_PATH);
  } catch (error) {
    throw isRefusal(error, "no_entry") ? mismatchRefusal("there is no such segment", "") : error;
  }
  const statements = (yield* parseSmf(open.source)).value;
  const written = yield* compileSmf(open.source);
  if (statements === undefined || written.value === undefined)
    throw mismatchRefusal("it has errors");
  const differences = yield* satDifferences(yield* tables.sat.definition(), written.value);
  if (!differences.none) throw mismatchRefusal(differences.lines().join("; "));

  const text = edit(new MasterFile(open.source, statements, "projectid"));
  const { value: sat, warnings } = yield* compileEdited(compileSmf(text), written, SMF_PATH);
  return { sat, warnings, before: () => open.replace(text) };
}

const mismatchRefusal = (
  how: string,
  keepingFile = "To keep the file, run cv_smf and install on it. ",
): Refusal =>
  new Refusal(
    "not_done",
    `${SMF_PATH} no longer matches the installed SAT (${how}). ${keepingFile}` +
      `To keep the table, run "print_sat -smf -output_file ${SMF_PATH}"`,
  );
