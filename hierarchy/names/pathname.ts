// Pathnames and entry names as text. Nothing here looks at a directory.
//
// The names in a pathname are separated by `>`. A pathname that begins with `>` is absolute, and
// starts at the root. Any other pathname is relative to the working directory, and each `<` at its
// front goes up one level. Lengths are counted in UTF-8 bytes.

import { lengthUnit } from "../../base/length-unit.js";
import { printable } from "../../base/phrases.js";
import { Refusal } from "../../base/refusal.js";
import { byteLength } from "../../base/utf8.js";

export const ROOT = ">";
export const SYSTEM_LIBRARY = ">system_library_standard";
export const ENTRY_NAME_LIMIT = 32;
export const PATHNAME_LIMIT = 168;
export const DEPTH_LIMIT = 15;
export const LINK_LIMIT = 10;

/** Returns the reason why `name` is not a valid entry name, or undefined if it is valid. */
export function entryNameProblem(name: string): string | undefined {
  if (name === "") return "An entry name cannot be empty";
  if (byteLength(name) > ENTRY_NAME_LIMIT) {
    return `An entry name has at most ${ENTRY_NAME_LIMIT} ${lengthUnit(name)}`;
  }
  if (/[<>*?]/.test(name)) return "An entry name cannot hold <, >, * or ?";
  if (/[\p{Cc}\p{Cs}]/u.test(name)) return "An entry name cannot hold a control character";
  if (name !== name.trim()) return "An entry name cannot begin or end with a blank";
  return undefined;
}

/** Returns the reason why `path` is not a valid absolute pathname, or undefined if it is valid. */
export function pathnameProblem(path: string): string | undefined {
  if (!path.startsWith(ROOT)) return "An absolute pathname begins with >";
  if (byteLength(path) > PATHNAME_LIMIT) {
    return `A pathname has at most ${PATHNAME_LIMIT} ${lengthUnit(path)}`;
  }
  return namesOf(path)
    .map(entryNameProblem)
    .find((problem) => problem !== undefined);
}

/** Returns the entry names in an absolute pathname. The root's pathname has none. */
export const namesOf = (path: string): string[] => (path === ROOT ? [] : path.slice(1).split(">"));

export const pathOf = (names: readonly string[]): string => ROOT + names.join(">");

export const childPath = (directory: string, name: string): string =>
  directory === ROOT ? ROOT + name : `${directory}>${name}`;

export const parentPath = (path: string): string => path.slice(0, path.lastIndexOf(">")) || ROOT;

export const entryNameOf = (path: string): string => path.slice(path.lastIndexOf(">") + 1);

/** Returns whether a word is a pathname, rather than a bare name to be searched for. */
export const isPathname = (word: string): boolean => /[<>]/.test(word);

/** The two search rules that are keywords rather than pathnames. */
export const WORKING_DIR = "working_dir";
export const REFERENCING_DIR = "referencing_dir";
export const isSearchKeyword = (word: string): boolean =>
  word === WORKING_DIR || word === REFERENCING_DIR;

/** Returns the absolute form of `path`. Throws a refusal if the result is not a valid pathname. */
export function absolutePath(path: string, workingDirectory: string): string {
  const refuse = (reason: string, subject: string): never => {
    throw new Refusal("bad_pathname", reason, printable(subject));
  };
  let absolute = path;
  if (!path.startsWith(ROOT)) {
    let directory = workingDirectory;
    let rest = path;
    for (; rest.startsWith("<"); rest = rest.slice(1)) {
      if (directory === ROOT) refuse("There is nothing above the root", path);
      directory = parentPath(directory);
    }
    if (path === "") refuse("A pathname cannot be empty", path);
    absolute = rest === "" ? directory : childPath(directory, rest);
  }
  const problem = pathnameProblem(absolute);
  return problem === undefined ? absolute : refuse(problem, absolute);
}

/** Returns `path` with `.suffix` added, unless it already has that ending. */
export const withSuffix = (path: string, suffix: string): string =>
  path.endsWith(`.${suffix}`) ? path : `${path}.${suffix}`;
