// Applies `site.acl`, which gives users access to a site's own files, beyond the access that the
// files inherit from their directories.
//
// Each line has a pathname, a mode and an access name, as for `set_acl`. It may end with the
// outermost ring that may read. A line changes the access control list (ACL) of that entry and of
// everything beneath it, except for links and ring 0 entries.

import { withLookAlikeNote } from "../base/look-alike-characters.js";
import { isRefusal, Refusal } from "../base/refusal.js";
import { plainLines } from "../base/saved-text.js";
import { parseAccessName, requireModeSuits, withEntries } from "../hierarchy/access/acl.js";
import { type Entry, inferiors } from "../hierarchy/directories/entry.js";
import type { Hierarchy } from "../hierarchy/hierarchy.js";
import { absolutePath, ROOT } from "../hierarchy/names/pathname.js";
import { bracketsOf, OUTERMOST_RING, parseMode, SUPERVISOR_RING } from "../rings/brackets.js";

export const SITE_ACL_NAME = "site.acl";
const UNCLOSED = "/*";

/** Applies each line of `source`, and returns a message for each line that has an error. */
export function applySiteAcl(hierarchy: Hierarchy, source: string): string[] {
  // Comments are removed but their newlines are kept, so line numbers stay correct. An unclosed
  // comment keeps its opening mark, so that its line is refused.
  const blank = (comment: string, closing: string): string =>
    (closing === "" ? UNCLOSED : "") + comment.replace(/[^\n]/g, "");
  const lines = plainLines(source)
    .replace(/\/\*[\s\S]*?(\*\/|$)/g, blank)
    .split(/[\n\x85\u2028\u2029\cZ]/);
  return lines.flatMap((line, index) => {
    try {
      if (visible(line).trim() !== "") applyLine(hierarchy, line);
      return [];
    } catch (error) {
      if (!isRefusal(error)) throw error;
      return [`${SITE_ACL_NAME}:${index + 1}: ${withLookAlikeNote(error, line).message}`];
    }
  });
}

const visible = (text: string): string => text.replace(/\p{Cf}/gu, "");

/**
 * Returns the entry at `path`. An invisible character may be a real part of a name, as in Persian,
 * or may have been pasted in by accident. The path is therefore tried with such characters first,
 * and then without them.
 */
function entryAt(hierarchy: Hierarchy, path: string): Entry {
  const find = (spelling: string): Entry => hierarchy.walk().branch(absolutePath(spelling, ROOT));
  try {
    return find(path);
  } catch (error) {
    if (!isRefusal(error) || visible(path) === path) throw error;
    return find(visible(path).trim());
  }
}

function applyLine(hierarchy: Hierarchy, line: string): void {
  if (line.includes(UNCLOSED)) throw new Refusal("bad_argument", "The comment has no */ to end it");
  // The pattern makes the path end in a non-blank character. Otherwise matching would be slow,
  // because it would try every position in a long run of blanks.
  const [, path, modes = "", user = "", ring] =
    /^\s*(\S|\S.*?\S)\s+(\S+)\s+(\S+)(?:\s+(\d+))?\s*$/.exec(line) ?? [];
  if (path === undefined) throw new Refusal("bad_argument", "A line is PATH MODES USER {RING}");
  if (Number(ring) > OUTERMOST_RING)
    throw new Refusal("bad_argument", `A ring is at most ${OUTERMOST_RING}`);
  const granted = { name: parseAccessName(visible(user)), mode: parseMode(visible(modes)) };
  const top = entryAt(hierarchy, path);
  requireModeSuits(top.kind, modes, top.pathname());
  for (const entry of [top, ...inferiors(top)]) {
    const { write, read } = entry.brackets;
    if (entry.kind === "link" || write === SUPERVISOR_RING) continue;
    entry.acl = withEntries(entry.acl, [granted]);
    if (Number(ring) > read) entry.brackets = bracketsOf(write, Number(ring));
  }
}
