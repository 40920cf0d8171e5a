// Tells whether two names, or a name and an open file, stand for the same file on the host.
//
// A file's identity is its device number and its inode number. Renaming a file keeps its identity,
// and a new file under an old name has a different one.

import { type BigIntStats, closeSync, fstatSync, openSync, statSync } from "node:fs";

export const identityOf = ({ dev, ino }: BigIntStats): string => `${dev}-${ino}`;

/** The identity of the file at `path`. This throws the host's error if there is no such file. */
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
