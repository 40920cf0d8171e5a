// Adds users to a project and removes them, for commands such as `add_user`.
//
// These commands are the "short route" to a new project definition table (PDT). Each edits the
// project master file (PMF), compiles it, and proposes the result. The PMF is rewritten in the same
// operation as the install. This is safe only while the PMF matches the installed PDT. Otherwise
// the command would install someone's unfinished edits, or undo an earlier install.

import { isRefusal, Refusal } from "../../base/refusal.js";
import { awaiting, type Native } from "../../emu/scheduler/event-channel.js";
import type { Caller } from "../../hierarchy/access/permissions.js";
import { childPath } from "../../hierarchy/names/pathname.js";
import type { ControlContext } from "../context.js";
import { authorityOf, requireAdministrator } from "../install/authority.js";
import { pdtDifferences } from "../install/differences.js";
import { pmfName } from "../install/installed-tables.js";
import type { Proposal } from "../install/proposal.js";
import { MasterFile, type Setting } from "../master-files/editing.js";
import { compilePmf, parsePmf } from "../master-files/pmf.js";
import {
  AS_INSTALLED,
  type ProjectDefinition,
  type SatEntry,
  withPasswordAsInstalled,
} from "../tables/definitions.js";
import { personidProblem } from "../tables/names.js";
import { compileEdited, OpenMasterFile } from "./master-file-access.js";

export function* addUser(
  control: ControlContext,
  caller: Caller,
  person: string,
  project: string,
  settings: readonly Setting[],
): Native<Proposal> {
  requireNoProblem(personidProblem(person));
  return yield* editPmf(control, caller, project, (file) => {
    if (file.has(person))
      throw new Refusal("name_duplication", `${person} is on ${project} already`);
    return file.withEntry(person, settings);
  });
}

export const removeUser = (
  control: ControlContext,
  caller: Caller,
  person: string,
  project: string,
): Native<Proposal> =>
  editPmf(control, caller, project, (file) => {
    requireNoProblem(personidProblem(person));
    if (!file.has(person)) throw new Refusal("no_entry", `${person} is not on ${project}`);
    if (file.count === 1) {
      throw new Refusal(
        "not_done",
        `A project keeps at least one user. Add another first, or have a system administrator delete ${project}`,
      );
    }
    return file.withoutEntry(person);
  });

export function requireNoProblem(problem: string | undefined): void {
  if (problem !== undefined) throw new Refusal("bad_argument", problem);
}

/** Proposes the PDT that results from applying `edit` to the PMF of the project `name`. */
export function* editPmf(
  control: ControlContext,
  caller: Caller,
  name: string,
  edit: (file: MasterFile) => string,
): Native<Proposal> {
  const project = requireAdministrator(control.tables, caller.user, name);
  const open = openPmf(control, caller, project);
  const statements = (yield* parsePmf(open.source)).value;
  if (statements === undefined) throw mismatchRefusal(project, "it has errors");
  const file = new MasterFile(open.source, statements, "personid");
  const written = yield* compilePmf(open.source);
  yield* requirePmfMatchesPdt(control, project, written.value, file);

  const text = edit(file);
  const { value: pdt, warnings } = yield* compileEdited(compilePmf(text), written);
  if (pdt.project !== name) throw mismatchRefusal(project, `it is the PMF of ${pdt.project}`);
  // No edit changes the anonymous password, and the PMF's was checked above, so the installed hash
  // is kept.
  return { pdts: [withPasswordAsInstalled(pdt)], warnings, before: () => open.replace(text) };
}

function openPmf(
  { hierarchy, tables }: ControlContext,
  caller: Caller,
  project: SatEntry,
): OpenMasterFile {
  const name = project.project;
  const path = pmfPath(project);
  try {
    return new OpenMasterFile(hierarchy, caller, path);
  } catch (error) {
    if (isRefusal(error, "no_entry")) {
      const reason = `${path} no longer matches the installed PDT (there is no such segment)`;
      throw new Refusal("not_done", `${reason}. ${rewriteAdvice(project)}`);
    }
    if (!isRefusal(error, "no_access") || authorityOf(tables, caller.user, name) !== "delegated")
      throw error;
    const advice = `Ask a registered administrator of ${name} for access to the PMF, or run cv_pmf and install on a PMF of your own`;
    throw new Refusal("no_access", `${error.reason}. ${advice}`, error.subject);
  }
}

/**
 * Checks that the PMF, which compiled to `written`, describes the same users as the installed PDT.
 */
function* requirePmfMatchesPdt(
  { tables, passwords }: ControlContext,
  project: SatEntry,
  written: ProjectDefinition<string> | undefined,
  file: MasterFile,
): Native<void> {
  const pdt = tables.pdt(project);
  if (pdt === undefined && file.count === 0) return;
  if (written === undefined) throw mismatchRefusal(project, "it has errors");

  const installed = pdt && (yield* pdt.definition());
  const [password, hash] = [written.anonymousPassword, installed?.anonymousPassword];
  const agrees =
    typeof hash === "object" &&
    (typeof password === "string"
      ? yield* awaiting(passwords.matches(password, hash))
      : password === AS_INSTALLED);
  // The marker never equals an installed hash, so a password that differs is reported as a change.
  const marked = withPasswordAsInstalled(written);
  const differences = yield* pdtDifferences(
    installed,
    agrees ? { ...marked, anonymousPassword: hash } : marked,
  );
  if (!differences.none) throw mismatchRefusal(project, differences.lines().join("; "));
}

const pmfPath = ({ project, directory }: SatEntry): string =>
  childPath(directory, pmfName(project));

const rewriteAdvice = (project: SatEntry): string =>
  "To keep the table, a system administrator can write the file again with " +
  `"print_pdt ${project.project} -pmf -output_file ${pmfPath(project)}"`;

const mismatchRefusal = (project: SatEntry, how: string): Refusal =>
  new Refusal(
    "not_done",
    `${pmfPath(project)} no longer matches the installed PDT (${how}). ` +
      `To keep the file, run cv_pmf and install on it. ${rewriteAdvice(project)}`,
  );
