// Implements `mx645 boot`. The command opens an image, listens for connections by telnet and on pty
// lines (pseudo-terminal devices), shows the console, and runs until the system shuts down.
//
// The address, the port and the image's lock are all checked before anything is written. A boot
// that fails for one of those reasons therefore changes nothing.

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
import { requireHasher } from "../host/argon2.js";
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

/**
 * Boots an image, and returns when the system has shut down.
 * @param named The image that the user named. If there is none, the default image is used, and is
 * first built from the starter site if it is missing.
 * @param stopRequest Resolves, with the cause, when the host asks the system to stop.
 */
export async function boot(
  named: string | undefined,
  options: BootOptions,
  stopRequest: Promise<string>,
): Promise<void> {
  const image = named ?? DEFAULT_IMAGE;
  const news = rescueReminder(image);
  const address = await addressOf(options.listen);
  await requireHasher();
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
    const answer: Answer = (connection) => (system?.answer ?? hangUpAtOnce)(connection);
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

/**
 * Returns a reminder if work was once rescued from this image into another. Without it, a user who
 * boots the old image would think that their work was lost.
 */
function rescueReminder(image: string): string[] {
  const rescued = lastRescueOf(image);
  return rescued === undefined
    ? []
    : [
        `${rescued} holds the work that was rescued when ${image} was changed while a system was running on it.`,
      ];
}

/** The ways of connecting to a system that the host has opened. */
interface Endpoints {
  /** The image's name, if the user gave one. `mx645 attach` then needs the same name. */
  readonly named: string | undefined;
  readonly telnet: TelnetServer;
  readonly ptys: PtyLines | undefined;
  /** Messages from the host, to show before the log. */
  readonly news: string[];
}

/** Shows the full-screen or the plain console, and waits until the system has stopped. */
async function serve(
  system: System,
  endpoints: Endpoints,
  consoleWanted: boolean,
  stopRequest: Promise<string>,
): Promise<void> {
  const { control } = system;
  void stopRequest.then((cause) => control.beginShutdown(cause));
  // The system may stop with a failed commit before the console is open. This empty handler keeps
  // Node from reporting an unhandled rejection. The `await` below reports the failure.
  control.stopped.catch(() => undefined);
  const closeScreen =
    consoleWanted && canShowConsole() ? await showScreen(system, endpoints) : undefined;
  const close = closeScreen ?? (await showPlainConsole(system, endpoints));
  await control.stopped.finally(close);
  if (closeScreen !== undefined) console.log("The system has shut down.");
}

/**
 * Opens the full-screen console, and returns a function that closes it. Returns undefined if a
 * package that the console needs is missing.
 */
async function showScreen(system: System, endpoints: Endpoints): Promise<(() => void) | undefined> {
  const devices = endpoints.ptys?.lines.map(({ name, device }) => `${name} ${device}`) ?? [];
  const ptys = devices.length > 0 ? [`pty: ${devices.join(", ")}`] : [];
  try {
    return await openConsole(system, waysIn(endpoints), [...ptys, ...endpoints.news]);
  } catch (error) {
    if (errorCode(error) !== "MODULE_NOT_FOUND") throw error;
    endpoints.news.push('There is no console, because a package is missing. Run "npm install".');
    return undefined;
  }
}

/**
 * Prints the addresses, `ready` and the log as plain lines, and starts to take operator requests.
 * Returns a function that stops taking them, or undefined in the background, where none are taken.
 */
async function showPlainConsole(
  system: System,
  endpoints: Endpoints,
): Promise<(() => void) | undefined> {
  const { telnet, ptys, news } = endpoints;
  for (const line of news) console.error(line);
  console.log(`telnet: ${telnet.address} ${telnet.port}`);
  for (const { name, device } of ptys?.lines ?? []) console.log(`pty: ${name} ${device}`);
  console.log("ready");
  system.control.announceBoot(logPrinter(process.stdout));
  const stopReading = inBackground() ? undefined : runPlainConsole(system.control);
  console.error(await advice(system, endpoints));
  return stopReading;
}

/** Returns the commands with which a user can connect from another window. */
function waysIn({ named, telnet, ptys }: Endpoints): string[] {
  const attach = `${programName()} attach${named === undefined ? "" : ` ${named}`}`;
  return [`telnet ${telnet.address} ${telnet.port}`, ...(ptys?.lines.length ? [attach] : [])];
}

/**
 * Returns advice on how to connect and how to stop. The advice suggests a login as the starter
 * site's first person, if that person still has the published password.
 */
async function advice({ volume }: System, endpoints: Endpoints): Promise<string> {
  const [telnet, attach] = waysIn(endpoints);
  const visitors = await unchangedAmong(starterPersons().slice(0, 1), volume);
  return [
    `To connect, type "${telnet}" in another window${attach === undefined ? "" : `, or "${attach}"`}.`,
    ...visitors.map(
      ({ person, password }) => `Then type "login ${person}". The password is "${password}".`,
    ),
    ...(isLoopback(endpoints.telnet.address)
      ? ["Only this host can connect, unless you boot with --listen ADDR."]
      : []),
    (inBackground() || inputIsNowhere()) && process.platform !== "win32"
      ? `In the background it takes no requests. To stop the system, type "kill ${process.pid}".`
      : 'To stop the system, type "shutdown" here, or ^C.',
  ].join("\n");
}

/** Returns how to run this program. Under `npm start` or `npx`, plain `mx645` would not work. */
const programName = (): string =>
  ["start", "npx"].includes(process.env.npm_lifecycle_event ?? "") ? "npx mx645" : "mx645";

/** Hangs up a connection that arrives before the system has booted. */
const hangUpAtOnce: Answer = (connection) => {
  setImmediate(() => connection.hangUp());
  const ignore = (): void => undefined;
  return { received: ignore, interrupted: ignore, drained: ignore, hungUp: ignore };
};

/** Returns the IP address for the value of `--listen`, which may be a host name. */
async function addressOf(name: string): Promise<string> {
  if (isIP(name)) return name;
  const { lookup } = await import("node:dns/promises");
  const found = name === "" ? undefined : await lookup(name).catch(() => undefined);
  if (found !== undefined) return found.address;
  throw new Failure(
    `There is no address "${name}" to listen on.\nGive --listen one of this host's, such as 127.0.0.1.`,
  );
}

/** Returns true for a loopback address, which only programs on this host can reach. */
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
