// `site.acl`: access to a site's own files, beyond what their parent directories give.
//
// Each line is a pathname, a mode and an access name, as for `set_acl`, and then perhaps the
// outermost ring that may read. It applies to that entry and to all beneath it that is not ring 0's.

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

/** It gives a message for each line that is in error. */
export function applySiteAcl(hierarchy: Hierarchy, source: string): string[] {
  // Of a comment that never ends, only the opening is left, for its line to be refused.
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

/** An invisible character may be part of a name, as in Persian, or may have been pasted in by accident. */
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
  // The path must end in a mark, or a long run of blanks would be tried from each of its places.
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
