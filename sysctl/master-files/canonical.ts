// Turns a table back into the text of a master file that compiles to the same table.
//
// A project definition table becomes a project master file (PMF), and the system administrator's
// table becomes a system master file (SMF). Each entry is written in full and no default is
// changed, so an entry that is added to the text later inherits nothing unexpected. A PMF is
// written in a packed style only if it would otherwise be too long for a segment.

import { byteLength } from "../../base/utf8.js";
import type { Work } from "../../base/work.js";
import { SEGMENT_CHARACTERS } from "../../emu/words.js";
import { childPath } from "../../hierarchy/names/pathname.js";
import { ATTRIBUTE_SPELLINGS, Attribute, attributeNames } from "../tables/attributes.js";
import {
  ANYONE,
  type Attributes,
  type PdtEntry,
  type ProjectDefinition,
  type SatEntry,
  type SystemDefinition,
} from "../tables/definitions.js";
import { endsTurn } from "../tables/hashed-table.js";
import { patternText } from "../tables/names.js";
import { AS_INSTALLED_MARKER } from "./pmf.js";
import { DEFAULT_PROJECT_ROOT, STANDARD_PROJECT } from "./smf.js";
import { STANDARD_TERMS, USER_KEYWORDS, type UserTerms } from "./user-keywords.js";

/** Returns a value as a master file must write it: in quotes, unless it is one simple word. */
export const valueText = (text: string): string =>
  /^[\w<>.*$'`~[\]-]+$/.test(text) ? text : `"${text.replaceAll('"', '""')}"`;

/** One statement, as a keyword and its values. A statement with no values is not written. */
type Line = readonly [keyword: string, ...values: (string | number)[]];

interface Style {
  /** The text after a colon or a comma. */
  readonly blank: string;
  /** The text between the statements of one entry. */
  readonly indent: string;
  /** The text between entries. */
  readonly gap: string;
  readonly names: (set: Attributes) => string[];
}

const SHORTEST_NAMES = Object.values(Attribute).map((bit) => {
  const spellings = [...ATTRIBUTE_SPELLINGS].filter(([, value]) => value === bit);
  const [name = ""] = spellings.map(([name]) => name).sort((a, b) => a.length - b.length);
  return { bit, name };
});

const READABLE: Style = { blank: " ", indent: "\n  ", gap: "\n\n", names: attributeNames };

const PACKED: Style = {
  blank: "",
  indent: "",
  gap: "\n",
  names: (set) => SHORTEST_NAMES.filter(({ bit }) => set & bit).map(({ name }) => name),
};

const paragraph = (lines: readonly Line[], { blank }: Style, separator: string): string =>
  lines
    .filter((line) => line.length > 1)
    .map(([keyword, ...values]) => `${keyword}:${blank}${values.join(`,${blank}`)};`)
    .join(separator);

function* fileText<Entry>(
  style: Style,
  heading: readonly Line[],
  entries: readonly Entry[],
  linesOf: (entry: Entry) => Line[],
): Work<{ text: string; bytes: number }> {
  const last = `${style.gap}end;\n`;
  let text = paragraph(heading, style, "\n");
  let bytes = byteLength(text + last);
  for (const [index, entry] of entries.entries()) {
    const more = style.gap + paragraph(linesOf(entry), style, style.indent);
    text += more;
    bytes += byteLength(more);
    if (endsTurn(index)) yield;
  }
  return { text: text + last, bytes };
}

/** Returns the attribute names that turn `base` into `set`. A name after ^ removes an attribute. */
const changes = (set: Attributes, base: Attributes, { names }: Style): string[] => [
  ...names(set & ~base),
  ...names(base & ~set).map((name) => `^${name}`),
];

/** Returns the values, or no values if they are the usual ones and need no statement. */
const unless = <Value>(usual: boolean, ...values: Value[]): Value[] => (usual ? [] : values);

/** Returns a user's statements, leaving out those that would only repeat a default. */
function userLines(entry: PdtEntry, defaults: UserTerms, style: Style): Line[] {
  const lines = Object.entries(USER_KEYWORDS).map(([keyword, { values }]): Line => {
    if (keyword === "attributes")
      return [keyword, ...changes(entry.attributes, defaults.attributes, style)];
    const own = values(entry).map(String);
    return [keyword, ...unless(own.join() === values(defaults).join(), ...own.map(valueText))];
  });
  return [["personid", valueText(entry.person)], ...lines];
}

/** Returns the attributes that more than half of the entries have. */
function* commonAttributes(entries: readonly PdtEntry[]): Work<Attributes> {
  let common = 0;
  for (const bit of Object.values(Attribute)) {
    const holders = entries.filter(({ attributes }) => attributes & bit);
    if (2 * holders.length > entries.length) common |= bit;
    yield;
  }
  return common;
}

/** Returns a PMF for the table. An anonymous password is written as "(as installed)". */
export function* pmfSource(definition: ProjectDefinition<unknown>): Work<string> {
  const { project, entries, anonymousPassword } = definition;
  const write = (style: Style, attributes: Attributes): Work<{ text: string; bytes: number }> => {
    const defaults = { ...STANDARD_TERMS, attributes };
    const heading: Line[] = [
      ["Projectid", valueText(project)],
      ["Attributes", ...style.names(attributes)],
    ];
    return fileText(style, heading, entries, (entry) => {
      const open = entry.person !== ANYONE || anonymousPassword === undefined;
      return [
        ...userLines(entry, defaults, style),
        ["password", ...unless(open, AS_INSTALLED_MARKER)],
      ];
    });
  };
  const readable = yield* write(READABLE, STANDARD_TERMS.attributes);
  if (readable.bytes <= SEGMENT_CHARACTERS) return readable.text;
  return (yield* write(PACKED, yield* commonAttributes(entries))).text;
}

function projectLines(entry: SatEntry): Line[] {
  const { project, directory, primaryLines, quota, lowRing, highRing } = entry;
  const usual = STANDARD_PROJECT;
  const usualDirectory = directory === childPath(DEFAULT_PROJECT_ROOT, project);
  const usualRings = lowRing === usual.lowRing && highRing === usual.highRing;
  return [
    ["projectid", valueText(project)],
    ["projectdir", ...unless(usualDirectory, valueText(directory))],
    ...entry.administrators.map(
      (pattern): Line => ["administrator", valueText(patternText(pattern))],
    ),
    ["maxprim", ...unless(primaryLines === usual.primaryLines, primaryLines)],
    ["quota", ...unless(quota === usual.quota, quota)],
    ["ring", ...unless(usualRings, lowRing, highRing)],
    ["attributes", ...changes(entry.mask, usual.mask, READABLE)],
  ];
}

export function* smfSource(definition: SystemDefinition): Work<string> {
  const { limits, weights, administrators, projects } = definition;
  const heading: Line[] = [
    ["Maxunits", limits.maxUnits],
    ["Maxusers", limits.maxUsers],
    ["Maxprim", limits.maxPrimary],
    ["Warning", limits.warningSeconds],
    ...weights.map(({ procedure, weight }): Line => ["Uwt", valueText(procedure), weight]),
    ...administrators.map((pattern): Line => ["Administrator", valueText(patternText(pattern))]),
    // This mask is the default anyway. It is written so that a reader can see what each project's
    // `attributes` statement is changing.
    ["Attributes", ...attributeNames(STANDARD_PROJECT.mask)],
  ];
  return (yield* fileText(READABLE, heading, projects, projectLines)).text;
}
