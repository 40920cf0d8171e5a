// Turns a folder of files into a `Site`, the description from which an image is built.
//
// A site folder holds master files, which are the source text of the system's tables. It may also
// hold a folder named `files`, whose tree is copied into the image. This module knows that layout,
// but not where the files are kept: the host supplies them as a `FileSource`.

import { decodeSavedText } from "../base/saved-text.js";
import { childPath, entryNameProblem, ROOT } from "../hierarchy/names/pathname.js";
import { SMF_NAME } from "../sysctl/install/installed-tables.js";
import { PERSMF_NAME, type Site } from "./site.js";
import { SITE_ACL_NAME } from "./site-acl.js";

/** The host's files and folders. An error that a method throws reaches the caller unchanged. */
export interface FileSource {
  /** Returns the names in a folder, in any order. */
  list(folder: string): readonly string[];
  read(file: string): Uint8Array;
  /** Returns what is at a path, after following any links. */
  kindOf(path: string): "file" | "folder" | "other";
  /** Returns the path of `name` inside `folder`. */
  join(folder: string, name: string): string;
  /** Returns a path that is the same however the folder was reached, through links or not. */
  realPath(folder: string): string;
}

/** A file or folder that cannot go into an image. The message names the cause and the fix. */
export class UnusableFile extends Error {}

/** Returns the text of a master file, whose encoding is detected from its bytes. */
export function readMasterText(source: FileSource, file: string): string {
  const saved = decodeSavedText(source.read(file));
  if (saved === undefined)
    throw new UnusableFile(`${file} is not text.\nSave it as plain text, in UTF-8.`);
  return saved.text;
}

const isMasterFile = (name: string): boolean =>
  name.endsWith(".pmf") || [SMF_NAME, PERSMF_NAME, SITE_ACL_NAME].includes(name);

/** Reads a site folder. The master files are not checked until the site is compiled. */
export function readSite(source: FileSource, folder: string): Site {
  const names = visibleNames(source, folder);
  const masterFiles = new Map(
    names
      .filter(isMasterFile)
      .map((name) => [name, readMasterText(source, source.join(folder, name))]),
  );
  const tree = names.includes("files") ? readTree(source, source.join(folder, "files"), ROOT) : [];
  return { masterFiles, files: new Map(tree) };
}

/** Lists a folder in sorted order, without the host's hidden names, such as `.git`. */
const visibleNames = (source: FileSource, folder: string): string[] =>
  source
    .list(folder)
    .filter((name) => !name.startsWith("."))
    .sort();

/**
 * Yields everything beneath `folder`, as pairs of a Multics pathname and the file's bytes. A folder
 * comes before its contents, and has `undefined` in place of bytes.
 * @param path The Multics directory that `folder` is to become.
 * @param above The real paths of the enclosing folders, which are used to detect a loop of links.
 */
export function* readTree(
  source: FileSource,
  folder: string,
  path: string,
  above: readonly string[] = [],
): Generator<[string, Uint8Array | undefined]> {
  const real = source.realPath(folder);
  if (above.includes(real))
    throw new UnusableFile(`${folder} is a link to a folder above it.\nRemove the link.`);
  for (const name of visibleNames(source, folder)) {
    const file = source.join(folder, name);
    const problem = entryNameProblem(name);
    if (problem !== undefined)
      throw new UnusableFile(`${file} cannot be copied in. ${problem}.\nRename it.`);
    const kind = source.kindOf(file);
    if (kind === "file") yield [childPath(path, name), source.read(file)];
    else if (kind === "folder") {
      yield [childPath(path, name), undefined];
      yield* readTree(source, file, childPath(path, name), [...above, real]);
    } else throw new UnusableFile(`${file} is neither a file nor a folder.\nRemove it.`);
  }
}
