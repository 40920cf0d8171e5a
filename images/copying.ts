// Copies text into and out of an image, for the host user who has the image file.
//
// The host user needs no entry in any access control list (ACL), but has only the privileges of
// ring 4. New segments get ring 4 brackets, and the supervisor's segments can be neither read nor
// replaced.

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

/** Returns the bytes of a segment. A segment whose words do not fit into 8-bit bytes is refused. */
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
 * Creates or replaces a segment, and creates any missing directories above it. Text in any
 * supported encoding is stored as UTF-8 with LF line endings. Returns the name of the encoding that
 * was found. Bytes that are not text are stored unchanged, and undefined is returned.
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

/** Returns the directory at `path`, after creating it and any missing directories above it. */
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

/**
 * Returns the access for a new entry: full access for the users who have full access to `parent`.
 */
function accessIn(parent: Entry): { acl: Acl; brackets: Brackets } {
  if (parent.get(ENTRY.temporary)) {
    throw new Refusal(
      "no_access",
      "This directory is created again at each boot, so it can keep nothing",
      parent.pathname(),
    );
  }
  // The parent's ACL may give a group full access but give one member less. That member gets a null
  // entry here, so that the group's entry does not give them full access.
  const acl = parent.acl.flatMap((entry, index, all) => {
    if (entry.mode === Mode.rewa) return entry;
    const excepts = all
      .slice(index)
      .some((wider) => wider.mode === Mode.rewa && overlap(entry.name, wider.name));
    return excepts ? { name: entry.name, mode: Mode.null } : [];
  });
  return { acl, brackets: bracketsOf(USER_RING) };
}

/** Returns true if some user could match both access names. */
function overlap(one: string, other: string): boolean {
  const parts = other.split(".");
  return one
    .split(".")
    .every((part, index) => part === "*" || parts[index] === "*" || part === parts[index]);
}
