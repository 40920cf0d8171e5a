// The library's entry point, which `import { boot } from "mx645"` loads. Your program can boot a
// system inside its own host process, type at it, and shut it down. See docs/scripting.md.
//
// The library opens no telnet port and no pty (pseudo-terminal device). Everything that is exported
// here must keep working in every later release. This file holds only the part that needs Node; the
// rest is in images/scripted-system.ts.

import { type Disk, MemoryDisk } from "../emu/disk/disk.js";
import { DEFAULT_CORE_KWORDS } from "../emu/memory/core.js";
import { buildImage } from "../images/builder.js";
import type { Multics } from "../images/multics.js";
import { requireCoreSize, scriptedSystem } from "../images/scripted-system.js";
import { type Host, System } from "../images/system.js";
import type { Answer } from "../terminals/connection.js";
import { readSiteFolder, STARTER_FOLDER } from "./files/site-folder.js";
import { hostClock, hostCryptography } from "./host/host.js";
import { requireNode } from "./host/node-version.js";
import { copyInMemory, imageFailure } from "./image/image-file.js";
import { connectToImage, writeImage } from "./image/image-writer.js";
import { Terminal } from "./scripted-terminal.js";

export { NotSeen, type WaitOptions } from "../images/scripted-terminal.js";
export type { Multics, Terminal };

/** Says what to boot. With neither `image` nor `site`, the starter site is built in memory. */
export interface BootOptions {
  /** The path of an image file to boot. The file is locked and written, as by `mx645 boot`. */
  readonly image?: string;
  /** If true, a copy of `image` is booted in memory, and the file is not changed. */
  readonly copy?: boolean;
  /** The path of a site folder. An image is built from it in memory, and is lost at shutdown. */
  readonly site?: string;
  /** The size of core (main memory) in units of 1,024 words: 16 to 16,384, by default 4,096. */
  readonly coreKwords?: number;
}

const warn = (text: string): void => process.emitWarning(text, "mx645");
const newTerminal = (name: string, answer: Answer): Terminal => new Terminal(name, answer);

/**
 * Boots a system inside this host process. Call `shutdown` on the result when you have finished,
 * because a running system may keep your program from exiting.
 */
export async function boot({
  image,
  copy = false,
  site,
  coreKwords = DEFAULT_CORE_KWORDS,
}: BootOptions = {}): Promise<Multics> {
  requireNode();
  if (image !== undefined && site !== undefined)
    throw new TypeError("Give an image or a site, not both");
  requireCoreSize(coreKwords);
  const hostOf = (disk: Disk): Host => ({ disk, clock: hostClock, cryptography: hostCryptography });
  const start = (disk: Disk): Promise<System> => System.boot(hostOf(disk), coreKwords);

  if (image !== undefined && !copy) {
    return new Promise((resolve, reject) => {
      const released: Promise<void> = writeImage(
        image,
        async (written) => {
          const system = await start(written.disk);
          connectToImage(system, written);
          resolve(scriptedSystem(system, { newTerminal, ended: () => released }));
          await system.control.stopped;
        },
        warn,
      );
      released.catch(reject);
    });
  }
  const disk = image === undefined ? new MemoryDisk() : await copyInMemory(image, warn);
  if (image === undefined) await buildImage(readSiteFolder(site ?? STARTER_FOLDER), hostOf(disk));
  const system = await start(disk).catch((error: unknown) =>
    Promise.reject(imageFailure(image ?? "The site", error)),
  );
  return scriptedSystem(system, { newTerminal, ended: () => system.control.stopped });
}
