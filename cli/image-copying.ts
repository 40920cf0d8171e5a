// `mx645 image ls`, `get` and `put`: one segment, or a whole tree.

import { lstatSync, mkdirSync, statSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { counted } from "../emu/phrases.js";
import { isRefusal } from "../emu/refusal.js";
import { ENTRY } from "../hierarchy/directory-layout.js";
import type { Entry } from "../hierarchy/entry.js";
import type { Hierarchy } from "../hierarchy/hierarchy.js";
import { listingLines } from "../hierarchy/listing.js";
import { absolutePath, childPath, ROOT } from "../hierarchy/pathname.js";
import { statusOf } from "../hierarchy/status.js";
import { getSegment, putDirectory, putSegment } from "../images/copying.js";
import { System } from "../images/system.js";
import { Volume } from "../images/volume.js";
import { INITIALIZER } from "../rings/user.js";
import { recoded } from "./encodings.js";
import { Failure, fileFailure } from "./failure.js";
import { hostClock, hostCryptography } from "./host.js";
import { readImage, writeImage } from "./image-file.js";
import { progressOn } from "./progress.js";
import { readHostFile, readTree } from "./site-folder.js";

/** A shell takes `>` for its own, so a pathname may be written with `/` instead. */
function pathname(given: string): string {
  const path = given.includes(">") ? given : given.replaceAll("/", ">");
  return absolutePath(path.replace(/(?<=.)>$/, ""), ROOT);
}

/** The system library is no part of an image, but is shown as a boot would lay it. */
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
    else {
      const isFolder = statSync(file, { throwIfNoEntry: false })?.isDirectory();
      writeOut(
        image,
        isFolder ? join(file, branch.names[0] ?? "") : file,
        getSegment(hierarchy, path),
      );
    }
  });
}

function writeOut(image: string, file: string, bytes: Uint8Array): void {
  try {
    const [source, destination] = [statSync(image), statSync(file, { throwIfNoEntry: false })];
    if (source.ino === destination?.ino && source.dev === destination.dev) {
      throw new Failure(`${file} is the image itself.\nName another file.`);
    }
    writeFileSync(file, bytes);
  } catch (error) {
    throw fileFailure(error, `write ${file}`);
  }
}

/** Guests choose the names, so nothing is written outside the folder, or over what is there. */
class TreeExport {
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
    try {
      mkdirSync(folder, { recursive: true });
    } catch (error) {
      throw fileFailure(error, `make the folder ${folder}`);
    }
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
    const there = lstatSync(file, { throwIfNoEntry: false });
    if (entry.get(ENTRY.temporary) && !entry.parent?.get(ENTRY.temporary)) return;
    if (entry.kind === "link") this.leaveOut(entry, `It is a link to ${entry.linkTarget}`, false);
    else if (/^\.\.?$|[/\\]/.test(name)) this.leaveOut(entry, "Its name cannot be a file's", true);
    else if (entry.kind === "directory" && (there?.isDirectory() ?? true))
      this.copyDirectory(entry, file);
    else if (there !== undefined) this.leaveOut(entry, `${file} is there already`, true);
    else {
      writeOut(this.image, file, getSegment(this.hierarchy, entry.pathname()));
      this.copied++;
    }
  }

  private leaveOut(entry: Entry, reason: string, isFailure: boolean): void {
    console.error(`Left out ${entry.pathname()}. ${reason}.`);
    if (isFailure) this.failed++;
  }
}

/** A tree goes in by one commit: all of it, or none. */
export async function put(
  image: string,
  file: string,
  given: string,
  options: { encoding?: string },
): Promise<void> {
  const isTree = file !== "-" && statSync(file, { throwIfNoEntry: false })?.isDirectory() === true;
  const single = isTree ? undefined : readHostFile(file);
  const progress = progressOn("Copying", "entry", "entries");
  const remarks: string[] = [];
  await writeImage(image, async (disk) => {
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
      for (const [inner, bytes] of readTree(file, path)) {
        if (bytes === undefined) putDirectory(hierarchy, inner);
        else putOne(inner, inner, bytes);
        progress();
      }
    }
    await machine.storage.commit();
  }).catch((error: unknown) => Promise.reject(fileFailure(error, `read ${file}`)));
  for (const remark of remarks) console.error(remark);
}
