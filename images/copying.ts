// Copying text into and out of an image, for whoever holds the file.
//
// The host needs no ACL entry, but works as ring 4 would: it makes ring 4 segments, and leaves the
// supervisor's alone.

import { Refusal } from "../base/refusal.js";
import { decodeSavedText } from "../base/saved-text.js";
import { encodeText } from "../base/utf8.js";
import { packBytes } from "../emu/words.js";
import type { Acl } from "../hierarchy/access/acl.js";
import { requireBracket } from "../hierarchy/access/permissions.js";
import { createBranch } from "../hierarchy/directories/changes.js";
import { ENTRY } from "../hierarchy/directories/directory-layout.js";
import type { Entry } from "../hierarchy/directories/entry.js";
import type { Hierarchy } from "../hierarchy/hierarchy.js";
import { childPath, entryNameOf, namesOf, parentPath, ROOT } from "../hierarchy/names/pathname.js";
import { readContents, replaceContents } from "../hierarchy/segments/contents.js";
import { byteContents, bytesOf } from "../hierarchy/segments/text.js";
import {
  type Brackets,
  bracketsOf,
  bracketsRefusal,
  Mode,
  SUPERVISOR_RING,
  USER_RING,
} from "../rings/brackets.js";

const HOST = { validation: USER_RING };

export function getSegment(hierarchy: Hierarchy, path: string): Uint8Array {
  const segment = hierarchy.walk().branch(path, "segment");
  const { brackets } = segment;
  if (brackets.read === SUPERVISOR_RING)
    throw bracketsRefusal("read it, and it is not text", USER_RING, brackets, path);
  const contents = readContents(segment);
  const bytes = bytesOf(contents);
  if (packBytes(bytes).some((word, index) => word !== contents.words[index])) {
    throw new Refusal(
      "wrong_kind",
      "The segment is not text, and its words would not survive as bytes",
      path,
    );
  }
  return bytes;
}

/**
 * Creates or replaces a segment, and any directories above it that are missing. Text is stored as
 * UTF-8 with LF, however it was saved. It gives the encoding that was found: none, for bytes that
 * are not text, which are stored as they are.
 */
export function putSegment(
  hierarchy: Hierarchy,
  path: string,
  bytes: Uint8Array,
): string | undefined {
  const saved = decodeSavedText(bytes);
  const contents = byteContents(saved === undefined ? bytes : encodeText(saved.text), path);
  const directory = putDirectory(hierarchy, parentPath(path));
  if (path !== ROOT && directory.child(entryNameOf(path)) === undefined) {
    createBranch(directory, entryNameOf(path), {
      kind: "segment",
      ...accessIn(directory),
      contents,
    });
  } else {
    const segment = hierarchy.walk().branch(path, "segment");
    requireBracket(HOST, segment, "write it");
    replaceContents(segment, contents);
  }
  return saved?.encoding;
}

export function putDirectory(hierarchy: Hierarchy, path: string): Entry {
  let directory = hierarchy.root;
  let walked = ROOT;
  for (const name of namesOf(path)) {
    walked = childPath(walked, name);
    directory =
      directory.child(name) === undefined
        ? createBranch(directory, name, { kind: "directory", ...accessIn(directory) })
        : hierarchy.walk().branch(walked, "directory");
  }
  return directory;
}

/** Full access for those who have it on the parent. */
function accessIn(parent: Entry): { acl: Acl; brackets: Brackets } {
  if (parent.get(ENTRY.temporary)) {
    throw new Refusal(
      "no_access",
      "This directory is made afresh at each boot, so it can keep nothing",
      parent.pathname(),
    );
  }
  // Whoever the parent's ACL excepts from a wider entry must be excepted here too.
  const acl = parent.acl.flatMap((entry, index, all) => {
    if (entry.mode === Mode.rewa) return entry;
    const excepts = all
      .slice(index)
      .some((wider) => wider.mode === Mode.rewa && overlap(entry.name, wider.name));
    return excepts ? { name: entry.name, mode: Mode.null } : [];
  });
  return { acl, brackets: bracketsOf(USER_RING) };
}

/** Whether some user matches both of two access names. */
function overlap(one: string, other: string): boolean {
  const parts = other.split(".");
  return one
    .split(".")
    .every((part, index) => part === "*" || parts[index] === "*" || part === parts[index]);
}
