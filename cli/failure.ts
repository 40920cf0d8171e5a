// The error that ends an `mx645` command with status 1, as opposed to a bug.

import { messageOf } from "../emu/refusal.js";
import { errorCode } from "../terminals/host/error-code.js";

/** Its message is one or two lines that name the cause and the mend, and is printed as it is. */
export class Failure extends Error {}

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
  EIO: "the host's disk has failed.\nCheck the disk, or use another place.",
};

/** A `Failure` for an error of the host's file system. Any other error is given back as it is. */
export function fileFailure(error: unknown, action: string): unknown {
  if (!(error instanceof Error && "syscall" in error)) return error;
  return new Failure(
    `Cannot ${action}: ${CAUSES[String(errorCode(error))] ?? `${messageOf(error)}.`}`,
  );
}
