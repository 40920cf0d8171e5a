// Makes pty devices, and readies them for a caller. Only this file knows of node-pty.
//
// node-pty's public `open` reads the slave itself, and so steals from whoever opens the device.
// Its native `open` is used instead, which is why the package's version is pinned.
//
// Hosts differ in what a device remembers. macOS forgets everything at the last close, and starts
// each first open in cooked mode. Linux keeps everything for as long as the master is open, even
// exclusive mode and stopped output, which Node cannot undo. Such a device is made again.

import { chmodSync, chownSync, closeSync, constants, openSync, statSync, writeSync } from "node:fs";
import { isatty } from "node:tty";
import { messageOf } from "../../base/refusal.js";
import { NUL } from "../keys.js";
import { errorCode } from "./error-code.js";
import { emptyPty, writeSome } from "./pty-end.js";
import { stty, sttyIsRunning } from "./stty.js";

const COLUMNS = 80;
const ROWS = 24;

const OWNER_READS_AND_WRITES = 0o600;
const PERMISSION_BITS = 0o7777;

/** Errors that tell of a shortage in the host, and nothing of the device. */
const SHORTAGES: readonly unknown[] = ["EMFILE", "ENFILE", "ENOMEM"];

/** The modes that echo or change bytes. `stty raw` would also reset the caller's read timeouts. */
const RAW = [
  ...["-icanon", "-isig", "-iexten", "-echo", "-echonl", "-opost"],
  ...["-icrnl", "-inlcr", "-igncr", "-istrip", "-parmrk", "-ixon", "-ixoff"],
];

export const NO_PTYS_ON_WINDOWS = "Windows has no pty devices";

interface Opened {
  readonly master: number;
  readonly pty: string;
}

interface NativePty {
  open(columns: number, rows: number): Opened & { slave: number };
  resize(master: number, columns: number, rows: number): void;
}

async function loadNative(): Promise<NativePty> {
  const loaded: object = (await import("node-pty")).default;
  if ("native" in loaded && loaded.native) return loaded.native as NativePty;
  throw new Error("this host has no pty devices");
}

/** Loads node-pty, which is optional, and gives a function that makes one pty. */
export async function loadPtyMaker(): Promise<() => Pty> {
  if (process.platform === "win32") {
    throw new Error(`${NO_PTYS_ON_WINDOWS}. The console's built-in terminals do not need them`);
  }
  const native = await loadNative().catch((error: unknown) => {
    const [cause] = messageOf(error).split(/\n|, checked:| imported from/);
    // The package comes ready built for macOS.
    const fix =
      process.platform === "darwin"
        ? '"npm install" installs it'
        : "installing it needs a C++ compiler";
    throw new Error(`node-pty cannot be loaded (${cause}); ${fix}`);
  });
  return () => new Pty(native);
}

/** Opens a slave, non-blocking, without making it this process's controlling terminal. */
export const openDevice = (device: string): number =>
  openSync(device, constants.O_RDWR | constants.O_NOCTTY | constants.O_NONBLOCK);

function withDevice<Result>(device: string, use: (slave: number) => Result): Result {
  const slave = openDevice(device);
  try {
    return use(slave);
  } finally {
    closeSync(slave);
  }
}

/** `stty` gets a descriptor of its own, because a child's is made blocking. */
const setModes = async (device: string, modes: readonly string[]): Promise<string> =>
  withDevice(device, (slave) => stty(slave, modes));

/**
 * Puts a device that the caller has open in raw mode. A device that echoed would feed the system
 * its own output. Node's raw mode leaves output processing on, hence `stty`.
 */
export async function makeRaw(device: string): Promise<void> {
  // The call goes on if this fails: a caller who has taken exclusive use sets their own modes.
  await setModes(device, RAW).catch(() => undefined);
}

const numberOf = (device: string): number => Number(/\d*$/.exec(device)?.[0]);

export class Pty {
  private opened: Opened;
  private permissions: { mode: number; uid: number; gid: number };
  /** The modes of a new device, as `stty -g` gives them. They are the same for all devices. */
  private static initialModes: string | undefined;

  constructor(private readonly native: NativePty) {
    this.opened = this.open();
    this.permissions = statSync(this.device);
  }

  /** Non-blocking. The device lasts as long as this stays open. */
  get master(): number {
    return this.opened.master;
  }

  get device(): string {
    return this.opened.pty;
  }

  /** A child process inherits every master, and so keeps a closed device's name in use. */
  get replaceable(): boolean {
    return !sttyIsRunning();
  }

  /** Must come before the first `reset` of any device. */
  async learnInitialModes(): Promise<void> {
    Pty.initialModes ??= (await setModes(this.device, ["-g"])).trim();
  }

  /** Discards what the last call left unread, and undoes the modes that its caller set. */
  async reset(): Promise<void> {
    const { master, device } = this;
    withDevice(device, (slave) => {
      emptyPty(slave);
      emptyPty(master);
      // A slave that was left echoing holds back the echo it had no room for, until its next write.
      writeSome(slave, Uint8Array.of(NUL));
      emptyPty(master);
    });
    const modes = [...(Pty.initialModes ? [Pty.initialModes] : []), ...RAW];
    // GNU stty reports a failure when saved modes change the speed, though it has set them.
    await setModes(device, modes).catch(() => setModes(device, modes));
    // A slave that was left in canonical mode gives up its last, unfinished line only now.
    withDevice(device, emptyPty);
  }

  /** Permissions that are changed between calls are the operator's choice, and are kept. */
  notePermissions(): void {
    const now = statSync(this.device, { throwIfNoEntry: false });
    if (now === undefined) return;
    if ((now.mode & OWNER_READS_AND_WRITES) === OWNER_READS_AND_WRITES) this.permissions = now;
  }

  /**
   * Restores the permissions and the window size, and tells whether the device can carry a call.
   * The test sends one NUL, which the master will read.
   */
  restore(): boolean {
    try {
      this.restorePermissions();
      this.native.resize(this.master, COLUMNS, ROWS);
      return withDevice(this.device, (slave) => isatty(slave) && writeSync(slave, "\0") === 1);
    } catch (error) {
      return SHORTAGES.includes(errorCode(error));
    }
  }

  /**
   * Makes a new device, once the old master has been closed. The host hands out the lowest free
   * number, so devices are opened until the old name comes up, and the others are closed again.
   */
  replace(): void {
    const wanted = numberOf(this.device);
    const spare: Opened[] = [];
    try {
      let opened = this.open();
      for (; numberOf(opened.pty) < wanted; opened = this.open()) spare.push(opened);
      this.opened = opened;
    } finally {
      for (const { master } of spare) closeSync(master);
    }
    // The new device keeps the old one's permissions, as far as this user may set them.
    if (!this.restore()) this.notePermissions();
  }

  private open(): Opened {
    const { master, slave, pty } = this.native.open(COLUMNS, ROWS);
    // An open slave would look like a caller.
    closeSync(slave);
    return { master, pty };
  }

  private restorePermissions(): void {
    const { mode, uid, gid } = this.permissions;
    const now = statSync(this.device);
    if (now.mode !== mode) chmodSync(this.device, mode & PERMISSION_BITS);
    // This fails for a group that the user is not in. A new device then gets the group back.
    if (now.uid !== uid || now.gid !== gid) chownSync(this.device, uid, gid);
  }
}
