// Defines `Failure`, the error for something that the host could not do, such as opening a file. A
// failure is not a bug: the `mx645` command prints its message and exits with status 1.

import { messageOf } from "../base/refusal.js";
import { UnusableFile } from "../images/site-reader.js";
import { errorCode } from "../terminals/host/error-code.js";

/**
 * An error whose message is printed unchanged: one or two lines that name the cause and the fix.
 */
export class Failure extends Error {}

/** The cause and the fix to print for each error code of the host's file system. */
const CAUSES: Record<string, string> = {
  ENOENT: "there is no such file or folder.\nCheck the name.",
  ENOTDIR: "part of the name is not a folder.\nCheck the name.",
  EISDIR: "it is a folder.\nName a file.",
  EACCES: "permission is denied.\nCheck its owner and mode, and its folder's.",
  EPERM: "permission is denied.\nCheck its owner and mode, and its folder's.",
  EROFS: "the file system is read-only.\nUse another place.",
  ENOSPC: "the disk is full.\nMake room, and try again.",
  EDQUOT: "your quota on the host's disk is used up.\nMake room, and try again.",
  EFBIG: "the file would be larger than the host allows.\nRaise ulimit -f, or use another place.",
  EEXIST: "something else has that name.\nUse another name.",
  ELOOP: "its symbolic links lead round in a circle.\nCheck the links.",
  ENAMETOOLONG: "the name is too long.\nUse a shorter one.",
  ENXIO: "it is a socket or a device that cannot be opened.\nName a file.",
  EINVAL: "the host does not allow that name, or that use of it.\nUse another name.",
  EBUSY: "another program has locked it.\nClose that program, and try again.",
  ETXTBSY: "it is a program that is running.\nUse another name.",
  EBADF: "it is not open for that.\nCheck the redirections on your command line.",
  EMFILE: "this program has too many files open.\nRaise ulimit -n, and try again.",
  ENFILE: "the host has too many files open.\nClose some programs, and try again.",
  EIO: "the host's disk has failed.\nCheck the disk, or use another place.",
};

/**
 * Turns an error from the host's file system, or an `UnusableFile`, into a `Failure`. Any other
 * error is returned unchanged.
 * @param action What could not be done, as in "read notes.txt". By default, the message names the
 * path that the error carries.
 */
export function fileFailure(error: unknown, action?: string): unknown {
  if (error instanceof UnusableFile) return new Failure(error.message);
  if (!(error instanceof Error && "syscall" in error)) return error;
  const path = "path" in error ? `use ${error.path}` : "go on";
  const cause = CAUSES[String(errorCode(error))] ?? `${messageOf(error)}.`;
  return new Failure(`Cannot ${action ?? path}: ${cause}`);
}

/** Runs `work`, and turns any error from the file system into a `Failure` that names `action`. */
export function onHost<Result>(action: string, work: () => Result): Result {
  try {
    return work();
  } catch (error) {
    throw fileFailure(error, action);
  }
}
