// `mx645 image`: creating, checking, listing, and copying in and out.

import { statSync, writeFileSync } from "node:fs";
import { basename } from "node:path";
import { counted } from "../emu/phrases.js";
import { encodeText } from "../emu/words.js";
import { ENTRY } from "../hierarchy/directory-layout.js";
import { listingLines } from "../hierarchy/listing.js";
import { absolutePath, childPath, ROOT } from "../hierarchy/pathname.js";
import { statusOf } from "../hierarchy/status.js";
import { BARE_ADMINISTRATOR, bareSite } from "../images/bare-site.js";
import { checkVolume } from "../images/check.js";
import { getSegment, putSegment } from "../images/copying.js";
import { System } from "../images/system.js";
import { Volume } from "../images/volume.js";
import { INITIALIZER, userName } from "../rings/user.js";
import { passwordFault } from "../sysctl/tables/names.js";
import { Failure, fileFailure } from "./failure.js";
import { hostClock, hostCryptography } from "./host.js";
import { HostInput } from "./host-input.js";
import { createImage, readImage, requireAbsent, writeImage } from "./image-file.js";
import { readHostFile, readSiteFolder, STARTER_FOLDER } from "./site-folder.js";

/** A shell takes `>` for its own, so a pathname may be written with `/` instead. */
function pathname(given: string): string {
  const path = given.includes(">") ? given : given.replaceAll("/", ">");
  return absolutePath(path.replace(/(?<=.)>$/, ""), ROOT);
}

/** The system library is no part of an image, but is shown as a boot would lay it. */
function withLibrary(volume: Volume): Volume {
  new System(volume, hostCryptography).control.halt();
  return volume;
}

const reachesLibrary = ({ hierarchy }: Volume, path: string): boolean =>
  hierarchy.root.child(path.split(">")[1] ?? "")?.get(ENTRY.temporary) === true;

const readAt = <Result>(
  image: string,
  path: string,
  read: (volume: Volume) => Result,
): Promise<Result> =>
  readImage(image, (volume) => read(reachesLibrary(volume, path) ? withLibrary(volume) : volume));

export async function create(
  image: string,
  { site, bare }: { site?: string; bare?: boolean },
): Promise<void> {
  requireAbsent(image);
  const warnings = await createImage(
    image,
    bare ? bareSite(await askPassword()) : readSiteFolder(site ?? STARTER_FOLDER),
  );
  // The starter site is open to guests on purpose, and its user has nothing to mend.
  if (site !== undefined && warnings.length > 0) console.error(warnings.join("\n"));
  const login = bare ? `, and log in as ${userName(BARE_ADMINISTRATOR)}` : "";
  console.log(`Created ${image}. Boot it with "mx645 boot ${image}"${login}.`);
}

async function askPassword(): Promise<string> {
  const input = new HostInput();
  const password = await input.newPassword(`Password for ${userName(BARE_ADMINISTRATOR)}:`);
  input.close();
  const fault =
    password === undefined ? "No password was given, or the two differed" : passwordFault(password);
  if (password === undefined || fault !== undefined)
    throw new Failure(`${fault}.\nNo image was made. Try again.`);
  return password;
}

export async function check(image: string): Promise<void> {
  const { problems, counts } = await readImage(
    image,
    checkVolume,
    (result) => result.problems.length > 0,
  );
  if (problems.length > 0) {
    console.log(problems.join("\n"));
    throw new Failure(
      `${image} is damaged: ${counted(problems.length, "problem")}.\nRestore it from a backup.`,
    );
  }
  const held = [
    counted(counts.directory, "directory", "directories"),
    counted(counts.segment, "segment"),
    counted(counts.link, "link"),
  ];
  console.log(`${image} is clean: ${held.join(", ")}, in ${counted(counts.record, "record")}.`);
}

export async function list(image: string, given = ROOT): Promise<void> {
  const path = pathname(given);
  const statuses = await readAt(image, path, ({ hierarchy }) => {
    const branch = hierarchy.walk().branch(path);
    const entries = branch.kind === "directory" ? branch.entries() : [branch];
    return entries.map((entry) => statusOf(entry, INITIALIZER));
  });
  console.log(listingLines(statuses, false).join("\n"));
}

export async function get(image: string, given: string, file = "-"): Promise<void> {
  const path = pathname(given);
  const bytes = await readAt(image, path, ({ hierarchy }) => getSegment(hierarchy, path));
  if (file === "-") {
    process.stdout.write(bytes);
    return;
  }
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

/** An old code page cannot be told from its bytes, so the user may name it. */
function recoded(file: string, encoding: string): Uint8Array {
  const bytes = readHostFile(file);
  try {
    return encodeText(new TextDecoder(encoding, { fatal: true }).decode(bytes));
  } catch {
    throw new Failure(
      `${file} cannot be read as ${encoding}.\nName its encoding, as windows-1251, gbk or shift_jis.`,
    );
  }
}

export async function put(
  image: string,
  file: string,
  given: string,
  options: { encoding?: string },
): Promise<void> {
  const bytes =
    options.encoding === undefined ? readHostFile(file) : recoded(file, options.encoding);
  const encoding = await writeImage(image, async (disk) => {
    const { hierarchy, machine } = await Volume.open(disk, hostClock);
    machine.storage.stop();
    const path = pathname(given);
    const isDirectory = given.endsWith("/") || given.endsWith(">") || hierarchy.isDirectory(path);
    const found = putSegment(
      hierarchy,
      isDirectory ? childPath(path, basename(file)) : path,
      bytes,
    );
    await machine.storage.commit();
    return found;
  });
  if (encoding === undefined) console.error(`${file} is not text, and was copied as it is.`);
  else if (!encoding.startsWith("UTF"))
    console.error(
      `${file} is not UTF-8, and was read as ${encoding}. If it is not, give --encoding.`,
    );
}
