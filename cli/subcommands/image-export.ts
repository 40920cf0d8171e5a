// Writes segments out to the host's files, for `mx645 image get`.
//
// The system's users choose the entry names, and a name such as `..` has a special meaning to the
// host. An entry name is therefore used for a file only if it has no such meaning. Copying a tree
// never overwrites a file that already exists.

import { lstatSync, mkdirSync, rmSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { counted } from "../../base/phrases.js";
import { isRefusal } from "../../base/refusal.js";
import { ENTRY } from "../../hierarchy/directories/directory-layout.js";
import type { Entry } from "../../hierarchy/directories/entry.js";
import type { Hierarchy } from "../../hierarchy/hierarchy.js";
import { getSegment } from "../../images/copying.js";
import { Failure, onHost } from "../failure.js";
import { identityAt } from "../image/file-identity.js";
import { progressOn } from "./progress.js";

/**
 * Matches the names that are unsafe for a file on Windows. For example, a colon names a hidden
 * stream, a final dot is dropped, and `con` or `nul.txt` is a device.
 */
const UNFIT_ON_WINDOWS = /[<>:"|?*]|[. ]$|^(con|prn|aux|nul|com\d|lpt\d|conin\$|conout\$)(\.|$)/i;

/** Returns true if an entry name can safely be used as the name of a file on the host. */
export const canNameFile = (name: string, platform = process.platform): boolean =>
  !/^\.\.?$|[/\\]/.test(name) && !(platform === "win32" && UNFIT_ON_WINDOWS.test(name));

/** Writes one segment to `target`, or into it under the segment's own name if it is a folder. */
export function exportSegment(
  image: string,
  name: string,
  bytes: Uint8Array,
  target: string,
): void {
  const there = onHost(`write ${target}`, () => statSync(target, { throwIfNoEntry: false }));
  if (!there?.isDirectory()) writeFile(image, target, bytes);
  else if (canNameFile(name)) writeFile(image, join(target, name), bytes);
  else throw new Failure(`A file cannot be called ${name}.\nName a file in place of the folder.`);
}

function writeFile(image: string, file: string, bytes: Uint8Array): void {
  onHost(`write ${file}`, () => {
    const isFile = statSync(file, { throwIfNoEntry: false })?.isFile();
    if (isFile && identityAt(file) === identityAt(image))
      throw new Failure(`${file} is the image itself.\nName another file.`);
    const isNew = lstatSync(file, { throwIfNoEntry: false }) === undefined;
    try {
      writeFileSync(file, bytes);
    } catch (error) {
      // Remove the incomplete file, which could otherwise be mistaken for the whole segment.
      if (isNew) rmSync(file, { force: true });
      throw error;
    }
  });
}

/** Copies a directory's tree into a folder, and reports each entry that it has to leave out. */
export class TreeExport {
  private readonly progress = progressOn("Copying", "entry", "entries");
  private copied = 0;
  private failed = 0;

  constructor(
    private readonly image: string,
    private readonly hierarchy: Hierarchy,
  ) {}

  run(directory: Entry, folder: string): void {
    this.copyDirectory(directory, folder);
    console.log(`Copied ${counted(this.copied, "segment")} into ${folder}.`);
    if (this.failed > 0)
      throw new Failure(
        `${counted(this.failed, "entry", "entries")} could not be copied.\nEach is named above, with the reason.`,
      );
  }

  private copyDirectory(directory: Entry, folder: string): void {
    onHost(`make the folder ${folder}`, () => mkdirSync(folder, { recursive: true }));
    for (const entry of directory.entries()) {
      try {
        this.copyEntry(entry, folder);
      } catch (error) {
        if (!isRefusal(error)) throw error;
        this.leaveOut(entry, error.reason, error.code === "damaged");
      }
      this.progress();
    }
  }

  private copyEntry(entry: Entry, folder: string): void {
    const [name = ""] = entry.names;
    const file = join(folder, name);
    const there = canNameFile(name) ? lstatSync(file, { throwIfNoEntry: false }) : undefined;
    if (entry.get(ENTRY.temporary) && !entry.parent?.get(ENTRY.temporary)) return;
    if (entry.kind === "link") this.leaveOut(entry, `It is a link to ${entry.linkTarget}`, false);
    else if (!canNameFile(name)) this.leaveOut(entry, "Its name cannot be a file's", true);
    else if (entry.kind === "directory" && (there?.isDirectory() ?? true))
      this.copyDirectory(entry, file);
    else if (there !== undefined) this.leaveOut(entry, `${file} is there already`, true);
    else {
      writeFile(this.image, file, getSegment(this.hierarchy, entry.pathname()));
      this.copied++;
    }
  }

  /** Reports an entry that was not copied. If `isFailure` is true, the command fails at the end. */
  private leaveOut(entry: Entry, reason: string, isFailure: boolean): void {
    console.error(`Left out ${entry.pathname()}. ${reason}.`);
    if (isFailure) this.failed++;
  }
}
