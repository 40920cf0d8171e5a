// `mx645 boot`: an image, its lines and a console, until the system shuts down.
//
// Whatever can be refused is tried before anything is written: the address, the port, the lock.

import { lookup } from "node:dns/promises";
import { isIP } from "node:net";
import { messageOf } from "../emu/refusal.js";
import { System } from "../images/system.js";
import { errorCode } from "../terminals/host/error-code.js";
import { openPtyLines, type PtyLines } from "../terminals/host/pty.js";
import { listenTelnet, type TelnetServer } from "../terminals/host/telnet.js";
import type { Answer } from "../terminals/line.js";
import { Failure } from "./failure.js";
import { hostClock, hostCryptography } from "./host.js";
import { inBackground } from "./host-input.js";
import { createImage, DEFAULT_IMAGE, exists, readImage, writeImage } from "./image-file.js";
import { runPlainConsole } from "./plain-console.js";
import { readSiteFolder, STARTER_FOLDER } from "./site-folder.js";
import { starterPersons, unchangedAmong } from "./starter.js";

export interface BootOptions {
  readonly port: number;
  readonly listen: string;
  readonly ptys: number;
  readonly core: number;
  readonly console: boolean;
}

const STOP_SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;

export async function boot(named: string | undefined, options: BootOptions): Promise<void> {
  const image = named ?? DEFAULT_IMAGE;
  const address = await addressOf(options.listen);
  if (named === undefined && !exists(image)) {
    if (!isLoopback(address))
      throw publishedPasswords(
        address,
        starterPersons().map(({ person }) => person),
      );
    await (await listen(options.port, address, hangUpAtOnce)).close();
    await createImage(image, readSiteFolder(STARTER_FOLDER));
    console.error(`Made ${image} from the starter site.`);
  }
  await writeImage(image, async (disk, lock) => {
    if (!isLoopback(address)) {
      const unchanged = await readImage(image, (volume) =>
        unchangedAmong(starterPersons(), volume),
      );
      if (unchanged.length > 0)
        throw publishedPasswords(
          address,
          unchanged.map(({ person }) => person),
        );
    }
    let system: System | undefined;
    const answer: Answer = (line) => (system?.answer ?? hangUpAtOnce)(line);
    const telnet = await listen(options.port, address, answer);
    const opening = openPtyLines(options.ptys, answer).catch((error: unknown) => {
      console.error(`There are no pty lines, because ${messageOf(error)}. Telnet still works.`);
      return undefined;
    });
    try {
      system = await System.boot(
        { disk, clock: hostClock, cryptography: hostCryptography },
        options.core,
      );
      const ptys = await opening;
      lock.offerLines(ptys);
      await serve(system, named, telnet, ptys);
    } finally {
      await Promise.all([telnet.close(), (await opening)?.close()]);
    }
  });
}

async function serve(
  system: System,
  named: string | undefined,
  telnet: TelnetServer,
  ptys: PtyLines | undefined,
): Promise<void> {
  const { control } = system;
  for (const signal of STOP_SIGNALS) process.on(signal, () => control.beginShutdown());
  console.log(`telnet: ${telnet.address} ${telnet.port}`);
  for (const { name, device } of ptys?.lines ?? []) console.log(`pty: ${name} ${device}`);
  console.log("ready");
  control.announceBoot((line) => console.log(line));
  const stopReading = inBackground() ? undefined : runPlainConsole(control);
  console.error(await advice(system, named, telnet, ptys));
  await control.stopped.finally(stopReading);
}

/** How to connect, and as whom while the starter site's first password stands. */
async function advice(
  { volume }: System,
  named: string | undefined,
  telnet: TelnetServer,
  ptys: PtyLines | undefined,
): Promise<string> {
  const attach = ptys?.lines.length
    ? `, or "${programName()} attach${named === undefined ? "" : ` ${named}`}"`
    : "";
  const visitors = await unchangedAmong(starterPersons().slice(0, 1), volume);
  return [
    `To connect, type "telnet ${telnet.address} ${telnet.port}" in another window${attach}.`,
    ...visitors.map(
      ({ person, password }) => `Then type "login ${person}". The password is "${password}".`,
    ),
    inBackground()
      ? `In the background it takes no requests. To stop the system, type "kill ${process.pid}".`
      : 'To stop the system, type "shutdown" here, or ^C.',
  ].join("\n");
}

/** Under `npm start` the command is not on the path. */
const programName = (): string =>
  process.env.npm_lifecycle_event === "start" ? "npx mx645" : "mx645";

/** For a call that comes in the moment before the system is up. */
const hangUpAtOnce: Answer = (line) => {
  setImmediate(() => line.hangUp());
  const ignore = (): void => undefined;
  return { received: ignore, interrupted: ignore, drained: ignore, hungUp: ignore };
};

async function addressOf(name: string): Promise<string> {
  if (isIP(name)) return name;
  const found = name === "" ? undefined : await lookup(name).catch(() => undefined);
  if (found !== undefined) return found.address;
  throw new Failure(
    `There is no address "${name}" to listen on.\nGive --listen one of this host's, such as 127.0.0.1.`,
  );
}

const isLoopback = (address: string): boolean => /^((::ffff:)?127\.|::1$)/i.test(address);

const publishedPasswords = (address: string, persons: readonly string[]): Failure =>
  new Failure(
    `Not listening on ${address}: the starter site's published passwords are unchanged for ${persons.join(", ")}.\n` +
      "Boot without --listen, and change each with the operator's set_password.",
  );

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
