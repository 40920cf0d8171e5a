// Finds out whether two names, or a name and an open file, refer to the same file on the host.
//
// A file's identity is its device number and its inode number (the file's number on that device).
// Renaming a file keeps its identity, and a new file under an old name has a different identity.

import { type BigIntStats, closeSync, fstatSync, openSync, statSync } from "node:fs";

export const identityOf = ({ dev, ino }: BigIntStats): string => `${dev}-${ino}`;

/** Returns the identity of the file at `path`, or throws the host's error if there is none. */
export function identityAt(path: string): string {
  if (process.platform !== "win32") return identityOf(statSync(path, { bigint: true }));
  // On Windows, some releases of Node report one device for a path and another for the open file.
  const descriptor = openSync(path, "r");
  try {
    return identityOf(fstatSync(descriptor, { bigint: true }));
  } finally {
    closeSync(descriptor);
  }
}
