// The package's public entry: boot a system in this process, type at it, and shut it down.
//
// It opens no port and no pty. All that is exported here is kept in every later release.

import { decodeText, encodeText } from "../base/utf8.js";
import { type Disk, MemoryDisk } from "../emu/disk/disk.js";
import { DEFAULT_CORE_KWORDS, LEAST_CORE_KWORDS, MOST_CORE_KWORDS } from "../emu/memory/core.js";
import { absolutePath, ROOT } from "../hierarchy/names/pathname.js";
import { buildImage } from "../images/builder.js";
import { getSegment, putSegment } from "../images/copying.js";
import { type Host, System } from "../images/system.js";
import { requestWords } from "../sysctl/gates.js";
import { LOG_LIMIT } from "../sysctl/log/log.js";
import { readSiteFolder, STARTER_FOLDER } from "./files/site-folder.js";
import { hostClock, hostCryptography } from "./host/host.js";
import { requireNode } from "./host/node-version.js";
import { copyInMemory, imageFailure } from "./image/image-file.js";
import { connectToImage, writeImage } from "./image/image-writer.js";
import { logIn, Terminal } from "./scripted-terminal.js";

export { NotSeen, type Terminal, type WaitOptions } from "./scripted-terminal.js";

/** With neither `image` nor `site`, the starter site is built in memory. */
export interface BootOptions {
  /** An image file. It is locked and written, as by `mx645 boot`. */
  readonly image?: string;
  /** Boots a copy of the image in memory, and leaves the file alone. */
  readonly copy?: boolean;
  /** A site folder, to be built in memory. */
  readonly site?: string;
  readonly coreKwords?: number;
}

export interface Multics {
  /** The latest messages of the log, since this boot. */
  readonly log: readonly string[];
  /** A new line, on which the greeting is about to come. */
  openTerminal(): Terminal;
  /** A new line, at its first ready message. `user` is what follows `login`. A refusal rejects. */
  login(user: string, password: string): Promise<Terminal>;
  /** Makes an operator's request, and gives the answer. */
  operator(request: string): Promise<string>;
  /** A segment's text, as `mx645 image get` gives it. */
  get(path: string): string;
  /** Creates or replaces a segment, as `mx645 image put` does. */
  put(path: string, text: string): void;
  /** Logs everyone out, commits, and gives up the image. */
  shutdown(): Promise<void>;
}

const warn = (text: string): void => process.emitWarning(text, "mx645");

export async function boot({
  image,
  copy = false,
  site,
  coreKwords = DEFAULT_CORE_KWORDS,
}: BootOptions = {}): Promise<Multics> {
  requireNode();
  if (image !== undefined && site !== undefined)
    throw new TypeError("Give an image or a site, not both");
  if (
    !Number.isInteger(coreKwords) ||
    coreKwords < LEAST_CORE_KWORDS ||
    coreKwords > MOST_CORE_KWORDS
  ) {
    throw new RangeError(
      `coreKwords must be a whole number from ${LEAST_CORE_KWORDS} to ${MOST_CORE_KWORDS}`,
    );
  }
  const hostOf = (disk: Disk): Host => ({ disk, clock: hostClock, cryptography: hostCryptography });
  const start = (disk: Disk): Promise<System> => System.boot(hostOf(disk), coreKwords);

  if (image !== undefined && !copy) {
    return new Promise((resolve, reject) => {
      const released: Promise<void> = writeImage(
        image,
        async (written) => {
          const system = await start(written.disk);
          connectToImage(system, written);
          resolve(scripted(system, () => released));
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
  return scripted(system, () => system.control.stopped);
}

function scripted({ control, volume, answer }: System, ended: () => Promise<void>): Multics {
  const log: string[] = [];
  control.announceBoot((line) => {
    if (log.push(line) > LOG_LIMIT) log.shift();
  });
  let running = true;
  void control.stopped
    .catch(() => undefined)
    .then(() => {
      running = false;
    });
  const whileRunning = <Result>(work: () => Result): Result => {
    if (!running) throw new Error("The system has been shut down");
    return volume.supervisor.within(work);
  };

  let lines = 0;
  const openTerminal = (): Terminal =>
    whileRunning(() => new Terminal(`api${String(++lines).padStart(3, "0")}`, answer));
  return {
    log,
    openTerminal,
    async login(user, password) {
      const terminal = openTerminal();
      try {
        await logIn(terminal, user, password);
      } catch (error) {
        terminal.hangUp();
        throw error;
      }
      return terminal;
    },
    operator: async (request) =>
      (await whileRunning(() => control.request(requestWords(request)))).join("\n"),
    get: (path) =>
      whileRunning(() => decodeText(getSegment(volume.hierarchy, absolutePath(path, ROOT)))),
    put: (path, text) =>
      void whileRunning(() =>
        putSegment(volume.hierarchy, absolutePath(path, ROOT), encodeText(text)),
      ),
    shutdown() {
      control.beginShutdown();
      return ended();
    },
  };
}
