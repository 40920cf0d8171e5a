// Reads and rewrites a master file (the source text of a table) on behalf of an administrator.
//
// System control uses the administrator's access and not its own, because the administrator could
// replace the master file with a link to something else. The administrator may also edit the master
// file at any moment, so it is rewritten only if it has not changed since it was read.

import type { Compilation } from "../../base/diagnostics.js";
import { Refusal } from "../../base/refusal.js";
import { decodeSource } from "../../base/saved-text.js";
import { finish, type Work } from "../../base/work.js";
import type { Caller } from "../../hierarchy/access/permissions.js";
import type { Entry } from "../../hierarchy/directories/entry.js";
import type { Hierarchy } from "../../hierarchy/hierarchy.js";
import { readContents, replaceContents } from "../../hierarchy/segments/contents.js";
import { bytesOf, textContents } from "../../hierarchy/segments/text.js";
import { denial } from "../../rings/brackets.js";

/** The most errors that a refusal lists. A refusal is one line, so it has room for only a few. */
const ERRORS_LISTED = 5;

export class OpenMasterFile {
  readonly source: string;
  private readonly segment: Entry;

  constructor(
    hierarchy: Hierarchy,
    private readonly caller: Caller,
    readonly path: string,
  ) {
    this.segment = hierarchy.walk(caller).branch(path, "segment");
    this.source = this.read();
  }

  replace(text: string): void {
    if (this.read() !== this.source) {
      throw new Refusal("not_done", "The master file was edited meanwhile; try again", this.path);
    }
    replaceContents(this.segment, textContents(text));
  }

  /** Returns the text, after checking that the caller may both read and rewrite it. */
  private read(): string {
    const { caller, segment, path } = this;
    const protection = segment.protection(caller.user);
    const refusal =
      denial("read", caller.validation, protection, path) ??
      denial("extend", caller.validation, protection, path);
    if (refusal !== undefined) throw refusal;
    return finish(decodeSource(bytesOf(readContents(segment))));
  }
}

/**
 * Compiles a master file that a command has edited, and returns the table with any warnings that
 * the compilation `before` the edit did not have. If there are errors, throws one refusal that
 * lists them. The refusal names `path` if an error mentions a line number.
 */
export function* compileEdited<Value>(
  work: Work<Compilation<Value>>,
  before?: Compilation<Value>,
  path?: string,
): Work<{ value: Value; warnings: string[] }> {
  const { value, diagnostics } = yield* work;
  if (value !== undefined) {
    const old = new Set(before?.diagnostics.map(({ message }) => message));
    const added = diagnostics.filter(({ message }) => !old.has(message));
    return { value, warnings: added.map(({ message }) => `Warning: ${message}`) };
  }
  const errors = diagnostics.filter(({ severity }) => severity === "error");
  const sentences = errors
    .slice(0, ERRORS_LISTED)
    .map(({ message, suggestion }) => `${message}. ${suggestion ?? ""}`.trim());
  const reason = sentences.join(" ").replaceAll("\n", " ").replace(/[.?]$/, "");
  throw new Refusal("bad_argument", reason, / line \d/.test(reason) ? path : undefined);
}
