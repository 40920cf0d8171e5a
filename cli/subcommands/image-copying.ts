// Implements `mx645 image ls`, `get` and `put`, which list a directory and copy text between the
// host and an image. `get` and `put` copy either one segment or a whole tree.

import { statSync } from "node:fs";
import { basename } from "node:path";
import { ENTRY } from "../../hierarchy/directories/directory-layout.js";
import { listingLines } from "../../hierarchy/directories/listing.js";
import { statusOf } from "../../hierarchy/directories/status.js";
import type { Hierarchy } from "../../hierarchy/hierarchy.js";
import { absolutePath, childPath, ROOT } from "../../hierarchy/names/pathname.js";
import { getSegment, putDirectory, putSegment } from "../../images/copying.js";
import { readTree } from "../../images/site-reader.js";
import { System } from "../../images/system.js";
import { Volume } from "../../images/volume.js";
import { INITIALIZER } from "../../rings/user.js";
import { Failure, onHost } from "../failure.js";
import { recoded } from "../files/encodings.js";
import { hostFiles, readHostFile } from "../files/site-folder.js";
import { hostClock, hostCryptography } from "../host/host.js";
import { readImage } from "../image/image-file.js";
import { writeImage } from "../image/image-writer.js";
import { exportSegment, TreeExport } from "./image-export.js";
import { progressOn } from "./progress.js";

/**
 * Turns an argument into an absolute Multics pathname. The argument may use `/` in place of `>`,
 * because the host's shell treats an unquoted `>` as a redirection.
 */
function pathname(given: string): string {
  // Git Bash, on Windows, rewrites an argument such as /udd into a path beneath its own folder.
  if (/^[A-Za-z]:[/\\]/.test(given))
    throw new Failure(
      `${given} is a path on the host, where a Multics pathname belongs.\nWrite the pathname in quotes, as ">udd>ProgLing".`,
    );
  const path = given.includes(">") ? given : given.replaceAll("/", ">");
  return absolutePath(path.replace(/(?<=.)>$/, ""), ROOT);
}

/**
 * Reads an image in order to look at `path`. The system library is not stored in an image, because
 * each boot installs it. If `path` is in the library, the library is first installed in memory.
 */
const readAt = <Result>(
  image: string,
  path: string,
  read: (hierarchy: Hierarchy) => Result,
): Promise<Result> =>
  readImage(image, (volume) => {
    const inLibrary = volume.hierarchy.root.child(path.split(">")[1] ?? "")?.get(ENTRY.temporary);
    if (inLibrary) new System(volume, hostCryptography).control.halt();
    return read(volume.hierarchy);
  });

export async function list(image: string, given = ROOT): Promise<void> {
  const path = pathname(given);
  const statuses = await readAt(image, path, (hierarchy) => {
    const branch = hierarchy.walk().branch(path);
    const entries = branch.kind === "directory" ? branch.entries() : [branch];
    return entries.map((entry) => statusOf(entry, INITIALIZER));
  });
  console.log(listingLines(statuses, false).join("\n"));
}

export async function get(image: string, given: string, file = "-"): Promise<void> {
  const path = pathname(given);
  await readAt(image, path, (hierarchy) => {
    const branch = hierarchy.walk().branch(path);
    if (branch.kind === "directory") {
      if (file === "-")
        throw new Failure(`${path} is a directory.\nName a folder to copy its tree into.`);
      new TreeExport(image, hierarchy).run(branch, file);
    } else if (file === "-") process.stdout.write(getSegment(hierarchy, path));
    else exportSegment(image, branch.names[0] ?? "", getSegment(hierarchy, path), file);
  });
}

/**
 * Copies a file or a folder into an image. One commit saves the result, so a failure part of the
 * way through a tree leaves the image unchanged.
 */
export async function put(
  image: string,
  file: string,
  given: string,
  options: { encoding?: string },
): Promise<void> {
  const isTree = file !== "-" && onHost(`read ${file}`, () => statSync(file).isDirectory());
  const single = isTree ? undefined : readHostFile(file);
  const progress = progressOn("Copying", "entry", "entries");
  const remarks: string[] = [];
  await writeImage(image, async ({ disk }) => {
    const { hierarchy, machine } = await Volume.open(disk, hostClock);
    machine.storage.stop();
    const putOne = (name: string, path: string, bytes: Uint8Array): void => {
      const encoding = putSegment(hierarchy, path, recoded(name, bytes, options.encoding));
      if (encoding === undefined) remarks.push(`${name} is not text, and was copied as it is.`);
      else if (!encoding.startsWith("UTF"))
        remarks.push(
          `${name} is not UTF-8, and was read as ${encoding}. If it is not, give --encoding.`,
        );
    };

    const path = pathname(given);
    if (single !== undefined) {
      const isDirectory = /[/>]$/.test(given) || hierarchy.isDirectory(path);
      putOne(file, isDirectory ? childPath(path, basename(file)) : path, single);
    } else {
      putDirectory(hierarchy, path);
      for (const [inner, bytes] of readTree(hostFiles, file, path)) {
        if (bytes === undefined) putDirectory(hierarchy, inner);
        else putOne(inner, inner, bytes);
        progress();
      }
    }
    await machine.storage.commit();
  });
  for (const remark of remarks) console.error(remark);
}
