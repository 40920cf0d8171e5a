// The warning that `install` prints when a table is stale, that is, out of date with its master
// file. The table is a project definition table (PDT), made from a project master file (PMF), or
// the system administrator's table (SAT), made from the system master file (SMF).
//
// A table becomes stale when someone edits the master file and then does not convert it, or the
// conversion fails and leaves the earlier table in place. Comparing the times of the two segments
// is not enough, because those times count only whole seconds. The master file is therefore also
// converted again, and the result is compared with the table.
//
// Everything here is done with the user's own access. If the user cannot read the master file,
// there is no warning.

import { isRefusal } from "../../base/refusal.js";
import type { Work } from "../../base/work.js";
import type { Native } from "../../emu/scheduler/event-channel.js";
import { hcs } from "../../hierarchy/gates.js";
import { entryNameOf } from "../../hierarchy/names/pathname.js";
import { Mode } from "../../rings/brackets.js";
import { projectAdmin } from "../../sysctl/gates.js";
import { compilePmf } from "../../sysctl/master-files/pmf.js";
import { compileSmf } from "../../sysctl/master-files/smf.js";
import { AS_INSTALLED, type ProjectDefinition } from "../../sysctl/tables/definitions.js";
import { decodePdt, encodePdt } from "../../sysctl/tables/pdt.js";
import { decodeSat, encodeSat } from "../../sysctl/tables/sat.js";
import { readSource } from "../compiling/source.js";
import { readContents } from "../segments.js";
import { type Shell, unlessMissing } from "../shell.js";

/** The pathnames used by each process's latest conversion, whether or not it succeeded. */
const lastConversions = new WeakMap<Shell, { source: string; table: string }>();

/** Remembers which master file a table is being made from, so that `install` can find it. */
export function noteConversion(shell: Shell, source: string, table: string): void {
  lastConversions.set(shell, { source, table });
}

type Comparison = "same" | "different" | "errors";

interface Table {
  /** The name of a PDT's project, or an empty string for a SAT. */
  readonly project: string;
  /** Converts the text of a master file, and compares the result with this table. */
  compare(source: string): Work<Comparison>;
}

/** Compares two tables word by word. This is enough because a table has only one encoding. */
const compareWords = (one: Float64Array, other: Float64Array): Comparison =>
  one.length === other.length && one.every((word, index) => word === other[index])
    ? "same"
    : "different";

/**
 * Returns a PDT with a placeholder for its anonymous password, if it has one. Each conversion may
 * hash the password with a new salt, so two hashes of one password cannot be compared.
 */
const withoutPassword = (pdt: ProjectDefinition<unknown>): ProjectDefinition => ({
  ...pdt,
  anonymousPassword: pdt.anonymousPassword === undefined ? undefined : AS_INSTALLED,
});

function* pdtIn(words: Float64Array): Work<Table | undefined> {
  const { definition } = yield* decodePdt(words);
  if (definition === undefined) return undefined;
  return {
    project: definition.project,
    *compare(source) {
      const { value } = yield* compilePmf(source);
      if (value === undefined) return "errors";
      const converted = yield* encodePdt(withoutPassword(value));
      return compareWords(converted, yield* encodePdt(withoutPassword(definition)));
    },
  };
}

function* satIn(words: Float64Array): Work<Table | undefined> {
  const { definition } = yield* decodeSat(words);
  if (definition === undefined) return undefined;
  return {
    project: "",
    *compare(source) {
      const { value } = yield* compileSmf(source);
      if (value === undefined) return "errors";
      return compareWords(yield* encodeSat(value), words);
    },
  };
}

/**
 * Returns the pathname of the master file that a table seems to come from: the one that this
 * process last converted to the table, or else the one with the same name in the table's directory.
 * Returns undefined if neither exists.
 */
function* findOwnSource(shell: Shell, path: string, language: string): Native<string | undefined> {
  const last = lastConversions.get(shell);
  const beside = path.slice(0, -language.length) + language;
  for (const source of last?.table === path ? [last.source, beside] : [beside]) {
    if ((yield* unlessMissing(shell.call(hcs.status, source))) !== undefined) return source;
  }
  return undefined;
}

function* warningFor(shell: Shell, path: string, kind: "pdt" | "sat"): Native<string[]> {
  const language = kind === "pdt" ? "pmf" : "smf";
  const { words } = yield* readContents(shell, path);
  const table = yield* kind === "pdt" ? pdtIn(words) : satIn(words);
  if (table === undefined) return [];
  const systemSource = yield* shell.call(projectAdmin.master_file, table.project);
  // The user may not install this table. `install` is about to say so, and no warning is needed.
  if (systemSource === "") return [];
  const ownSource = yield* findOwnSource(shell, path, language);
  const source = ownSource ?? systemSource;
  const status = yield* shell.call(hcs.status, source);
  if (status.kind !== "link" && (status.mode & Mode.r) === 0) return [];
  const sourceNewerBy = status.modified - (yield* shell.call(hcs.status, path)).modified;
  // The system's copy of the master file may not be the source of this table, so it causes a
  // warning only if it is newer than the table.
  if (ownSource === undefined && sourceNewerBy <= 0) return [];

  const text = yield* readSource(shell, source);
  const comparison = yield* table.compare(text);
  if (comparison === "same" && sourceNewerBy <= 0) return [];
  const relation = sourceNewerBy < 0 ? "does not match" : "is older than";
  const convert = `cv_${language} ${source}`;
  const advice = {
    same: `The edits since then seem to change nothing. To be sure, run "${convert}" again.`,
    different: `The table lacks the file's changes. To install them, run "${convert}", and install the result.`,
    errors: `The file has errors. Correct them, run "${convert}", and install the result.`,
  }[comparison];
  const heading = `Warning: ${entryNameOf(path)} ${relation} its ${language.toUpperCase()}, ${source}.`;
  return [heading, `  ${advice}`];
}

/**
 * Returns the lines of a warning if the table at `path` is stale, and otherwise no lines. A table
 * that is invalid or cannot be read causes no warning here, because `install` reports that.
 */
export function* staleWarning(shell: Shell, path: string, kind: "pdt" | "sat"): Native<string[]> {
  try {
    return yield* shell.hostMemory.releaseAfter(warningFor(shell, path, kind));
  } catch (error) {
    if (isRefusal(error)) return [];
    throw error;
  }
}
