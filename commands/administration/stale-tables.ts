// Noticing that a table about to be installed is not what its master file says now.
//
// A failed conversion leaves the earlier table in place, and so does an edit that nobody converts.
// A segment's time counts only whole seconds, so the master file is also converted again and
// compared. All this uses the caller's own access, and a file that cannot be read draws no warning.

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

/** For each process, the pathnames of its latest conversion, whether or not that succeeded. */
const lastConversions = new WeakMap<Shell, { source: string; table: string }>();

export function noteConversion(shell: Shell, source: string, table: string): void {
  lastConversions.set(shell, { source, table });
}

type Comparison = "same" | "different" | "errors";

interface Table {
  /** Empty for a SAT. */
  readonly project: string;
  compare(source: string): Work<Comparison>;
}

/** A table has exactly one encoding, so equal tables have equal words. */
const compareWords = (one: Float64Array, other: Float64Array): Comparison =>
  one.length === other.length && one.every((word, index) => word === other[index])
    ? "same"
    : "different";

/** Each conversion may hash the password with a new salt, so only its presence is compared. */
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

/** The file last converted to this table, or else the one of the same name beside the table. */
function* ownSource(shell: Shell, path: string, language: string): Native<string | undefined> {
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
  const standard = yield* shell.call(projectAdmin.master_file, table.project);
  // The caller may not install this table, and is about to be told so.
  if (standard === "") return [];
  const own = yield* ownSource(shell, path, language);
  const source = own ?? standard;
  const status = yield* shell.call(hcs.status, source);
  if (status.kind !== "link" && (status.mode & Mode.r) === 0) return [];
  const lead = status.modified - (yield* shell.call(hcs.status, path)).modified;
  // The system's copy of the master file need not be this table's source. It counts only if newer.
  if (own === undefined && lead <= 0) return [];

  const text = yield* readSource(shell, source);
  const comparison = yield* table.compare(text);
  if (comparison === "same" && lead <= 0) return [];
  const relation = lead < 0 ? "does not match" : "is older than";
  const convert = `cv_${language} ${source}`;
  const advice = {
    same: `The edits since then seem to change nothing. To be sure, run "${convert}" again.`,
    different: `The table lacks the file's changes. To install them, run "${convert}", and install the result.`,
    errors: `The file has errors. Correct them, run "${convert}", and install the result.`,
  }[comparison];
  const heading = `Warning: ${entryNameOf(path)} ${relation} its ${language.toUpperCase()}, ${source}.`;
  return [heading, `  ${advice}`];
}

/** The lines of a warning, or none. Anything wrong with the table itself is for `install` to report. */
export function* staleWarning(shell: Shell, path: string, kind: "pdt" | "sat"): Native<string[]> {
  try {
    return yield* shell.hostMemory.releaseAfter(warningFor(shell, path, kind));
  } catch (error) {
    if (isRefusal(error)) return [];
    throw error;
  }
}
