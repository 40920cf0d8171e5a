// `mx645 boot`: an image, its lines and a console, until the system shuts down.
//
// Whatever can be refused is tried before anything is written: the address, the port, the lock.

import { isIP } from "node:net";
import { messageOf } from "../../base/refusal.js";
import { System } from "../../images/system.js";
import type { PersonDefinition } from "../../sysctl/tables/definitions.js";
import type { Answer } from "../../terminals/connection.js";
import { errorCode } from "../../terminals/host/error-code.js";
import { openPtyLines, type PtyLines } from "../../terminals/host/pty.js";
import { listenTelnet, type TelnetServer } from "../../terminals/host/telnet.js";
import { canShowConsole, openConsole } from "../console/console-host.js";
import { logPrinter } from "../console/log-printer.js";
import { runPlainConsole } from "../console/plain-console.js";
import { Failure } from "../failure.js";
import { readSiteFolder, STARTER_FOLDER } from "../files/site-folder.js";
import { starterPersons, unchangedAmong } from "../files/starter.js";
import { loadHasher } from "../host/argon2.js";
import { hostClock, hostCryptography } from "../host/host.js";
import { inBackground, inputIsNowhere } from "../host/host-input.js";
import { createImage, DEFAULT_IMAGE, readImage } from "../image/image-file.js";
import { connectToImage, lastRescueOf, writeImage } from "../image/image-writer.js";
import { exists } from "../image/new-file.js";

export interface BootOptions {
  readonly port: number;
  readonly listen: string;
  readonly ptys: number;
  readonly core: number;
  readonly console: boolean;
}

/** @param stopRequest Resolves, with the cause, when the host asks the system to stop. */
export async function boot(
  named: string | undefined,
  options: BootOptions,
  stopRequest: Promise<string>,
): Promise<void> {
  const image = named ?? DEFAULT_IMAGE;
  const news = rescueReminder(image);
  const address = await addressOf(options.listen);
  await loadHasher();
  if (named === undefined && !exists(image)) {
    if (!isLoopback(address)) throw publishedPasswords(address, starterPersons());
    const trial = await listen(options.port, address, hangUpAtOnce);
    await trial.close();
    await createImage(image, readSiteFolder(STARTER_FOLDER));
    console.error(`Made ${image} from the starter site.`);
  }
  await writeImage(image, async (written) => {
    const { disk, lock } = written;
    if (!isLoopback(address)) {
      const unchanged = await readImage(image, (volume) =>
        unchangedAmong(starterPersons(), volume),
      );
      if (unchanged.length > 0) throw publishedPasswords(address, unchanged);
    }
    let system: System | undefined;
    const answer: Answer = (line) => (system?.answer ?? hangUpAtOnce)(line);
    const telnet = await listen(options.port, address, answer);
    const opening = openPtyLines(options.ptys, answer, (line) =>
      system?.control.note(`pty: ${line}`),
    ).catch((error: unknown) => {
      news.push(`There are no pty lines, because ${messageOf(error)}. Telnet still works.`);
      return undefined;
    });
    try {
      system = await System.boot(
        { disk, clock: hostClock, cryptography: hostCryptography },
        options.core,
      );
      connectToImage(system, written);
      const ptys = await opening;
      lock.offerLines(ptys);
      await serve(system, { named, telnet, ptys, news }, options.console, stopRequest);
    } finally {
      await Promise.all([telnet.close(), (await opening)?.close()]);
    }
  });
}

/** Somebody who boots the old name after a rescue would otherwise think that their work was lost. */
function rescueReminder(image: string): string[] {
  const rescued = lastRescueOf(image);
  return rescued === undefined
    ? []
    : [
        `${rescued} holds the work that was rescued when ${image} was changed beneath a running system.`,
      ];
}

/** What the host has opened for a system, and what it has to say of that. */
interface Lines {
  readonly named: string | undefined;
  readonly telnet: TelnetServer;
  readonly ptys: PtyLines | undefined;
  readonly news: string[];
}

async function serve(
  system: System,
  lines: Lines,
  consoleWanted: boolean,
  stopRequest: Promise<string>,
): Promise<void> {
  const { control } = system;
  void stopRequest.then((cause) => control.beginShutdown(cause));
  // A last commit may fail before the console is open. That is reported below, not as unhandled.
  control.stopped.catch(() => undefined);
  const closeScreen =
    consoleWanted && canShowConsole() ? await showScreen(system, lines) : undefined;
  const close = closeScreen ?? (await showLines(system, lines));
  await control.stopped.finally(close);
  if (closeScreen !== undefined) console.log("The system has shut down.");
}

/** It gives the way to close the console, or undefined if its packages cannot be loaded. */
async function showScreen(system: System, lines: Lines): Promise<(() => void) | undefined> {
  const devices = lines.ptys?.lines.map(({ name, device }) => `${name} ${device}`) ?? [];
  const ptys = devices.length > 0 ? [`pty: ${devices.join(", ")}`] : [];
  try {
    return await openConsole(system, waysIn(lines), [...ptys, ...lines.news]);
  } catch (error) {
    if (errorCode(error) !== "MODULE_NOT_FOUND") throw error;
    lines.news.push('There is no console, because a package is missing. Run "npm install".');
    return undefined;
  }
}

/** It gives the way to stop taking requests, if it takes any. */
async function showLines(system: System, lines: Lines): Promise<(() => void) | undefined> {
  const { telnet, ptys, news } = lines;
  for (const line of news) console.error(line);
  console.log(`telnet: ${telnet.address} ${telnet.port}`);
  for (const { name, device } of ptys?.lines ?? []) console.log(`pty: ${name} ${device}`);
  console.log("ready");
  system.control.announceBoot(logPrinter(process.stdout));
  const stopReading = inBackground() ? undefined : runPlainConsole(system.control);
  console.error(await advice(system, lines));
  return stopReading;
}

/** The commands that connect from another window. */
function waysIn({ named, telnet, ptys }: Lines): string[] {
  const attach = `${programName()} attach${named === undefined ? "" : ` ${named}`}`;
  return [`telnet ${telnet.address} ${telnet.port}`, ...(ptys?.lines.length ? [attach] : [])];
}

/** How to connect, and as whom while the starter site's first password stands. */
async function advice({ volume }: System, lines: Lines): Promise<string> {
  const [telnet, attach] = waysIn(lines);
  const visitors = await unchangedAmong(starterPersons().slice(0, 1), volume);
  return [
    `To connect, type "${telnet}" in another window${attach === undefined ? "" : `, or "${attach}"`}.`,
    ...visitors.map(
      ({ person, password }) => `Then type "login ${person}". The password is "${password}".`,
    ),
    ...(isLoopback(lines.telnet.address)
      ? ["Only this host can connect, unless you boot with --listen ADDR."]
      : []),
    (inBackground() || inputIsNowhere()) && process.platform !== "win32"
      ? `In the background it takes no requests. To stop the system, type "kill ${process.pid}".`
      : 'To stop the system, type "shutdown" here, or ^C.',
  ].join("\n");
}

/** Under `npm start` or `npx` the command is not on the path. */
const programName = (): string =>
  ["start", "npx"].includes(process.env.npm_lifecycle_event ?? "") ? "npx mx645" : "mx645";

/** For a call that comes in the moment before the system is up. */
const hangUpAtOnce: Answer = (line) => {
  setImmediate(() => line.hangUp());
  const ignore = (): void => undefined;
  return { received: ignore, interrupted: ignore, drained: ignore, hungUp: ignore };
};

async function addressOf(name: string): Promise<string> {
  if (isIP(name)) return name;
  const { lookup } = await import("node:dns/promises");
  const found = name === "" ? undefined : await lookup(name).catch(() => undefined);
  if (found !== undefined) return found.address;
  throw new Failure(
    `There is no address "${name}" to listen on.\nGive --listen one of this host's, such as 127.0.0.1.`,
  );
}

const isLoopback = (address: string): boolean => /^((::ffff:)?127\.|::1$)/i.test(address);

function publishedPasswords(address: string, persons: readonly PersonDefinition[]): Failure {
  const names = persons.map(({ person }) => person).join(", ");
  return new Failure(
    `Not listening on ${address}: the starter site's published passwords are unchanged for ${names}.\n` +
      "Boot without --listen, and change each with the operator's set_password.",
  );
}

async function listen(port: number, address: string, answer: Answer): Promise<TelnetServer> {
  try {
    return await listenTelnet({ port, address, answer });
  } catch (error) {
    const another = "Choose another with --port N, or any free one with --port 0.";
    if (errorCode(error) === "EADDRINUSE")
      throw new Failure(`Port ${port} on ${address} is in use. ${another}`);
    if (errorCode(error) === "EACCES")
      throw new Failure(`Port ${port} needs privileges. ${another}`);
    throw new Failure(
      `Cannot listen on ${address} (${messageOf(error)}).\nGive --listen one of this host's addresses.`,
    );
  }
}
