// Formats a directory's listing as text, for the `list` command and for the host's `image ls`.

import { columns, grouped } from "../../base/phrases.js";
import { bracketsText, modeText } from "../../rings/brackets.js";
import type { Status } from "../gates.js";

const HEADINGS = { segment: "Segments", directory: "Directories", link: "Links" } as const;

/**
 * Returns the lines of a listing. The host passes false for `withModes`, because only users have
 * modes.
 */
export function listingLines(entries: readonly Status[], withModes = true): string[] {
  if (entries.length === 0) return ["There are no entries."];
  const sections = Object.entries(HEADINGS).map(([kind, heading]) => {
    const ofKind = entries.filter((entry) => entry.kind === kind).sort(byName);
    if (ofKind.length === 0) return [];
    const records = ofKind.reduce((sum, entry) => sum + entry.records, 0);
    const size = kind === "segment" ? `, records = ${grouped(records)}` : "";
    const rows = ofKind.map((entry) => ["", ...rowOf(entry, withModes)]);
    return [`${heading} = ${grouped(ofKind.length)}${size}.`, ...columns(rows)];
  });
  return sections.flat();
}

const byName = ({ names: [one = ""] }: Status, { names: [other = ""] }: Status): number =>
  one < other ? -1 : 1;

function rowOf(entry: Status, withModes: boolean): string[] {
  const names = entry.names.join("  ");
  if (entry.kind === "link") return [names, `-> ${entry.target}`];
  const mode = withModes ? [modeText(entry.mode).padEnd(4)] : [];
  return [...mode, bracketsText(entry.brackets), String(entry.records).padStart(3), names];
}
