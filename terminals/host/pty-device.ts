// Creates ptys and prepares them for clients. No other file uses the package node-pty.
//
// A pty (pseudo-terminal) has two ends. This program holds the "master". The "slave" is a device
// such as /dev/pts/3, which a client opens. In "cooked" mode the host echoes and edits the bytes
// that pass through; in "raw" mode it leaves them alone.
//
// node-pty's public `open` reads from the slave itself, and so takes bytes that are meant for the
// client. This file uses the package's internal `native.open` instead, which is why the package's
// version is pinned.
//
// Hosts differ in what a device remembers. macOS forgets everything at the last close, and starts
// in cooked mode at the next open. Linux keeps everything for as long as the master is open, even
// exclusive mode and stopped output, which Node cannot undo. A device that is left in such a state
// is replaced by a new one.

import { chmodSync, chownSync, closeSync, constants, openSync, statSync, writeSync } from "node:fs";
import { isatty } from "node:tty";
import { messageOf } from "../../base/refusal.js";
import { NUL } from "../keys.js";
import { errorCode } from "./error-code.js";
import { emptyPty, writeSome } from "./pty-end.js";
import { setFirstModes, stty, sttyIsRunning } from "./stty.js";

const COLUMNS = 80;
const ROWS = 24;

const OWNER_READS_AND_WRITES = 0o600;
const PERMISSION_BITS = 0o7777;

/**
 * The errors that mean the host is short of descriptors or memory, not that the device is broken.
 */
const SHORTAGES: readonly unknown[] = ["EMFILE", "ENFILE", "ENOMEM"];

/**
 * The `stty` arguments that turn off every mode that echoes or changes bytes. `stty raw` is not
 * used, because it would also reset the client's read timeouts.
 */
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

/** Loads the optional package node-pty, and returns a function that creates one pty. */
export async function loadPtyMaker(): Promise<() => Pty> {
  if (process.platform === "win32") {
    throw new Error(`${NO_PTYS_ON_WINDOWS}. The console's built-in terminals do not need them`);
  }
  const native = await loadNative().catch((error: unknown) => {
    const [cause] = messageOf(error).split(/\n|, checked:| imported from/);
    // The package includes a compiled binary for macOS, so macOS needs no compiler.
    const fix =
      process.platform === "darwin"
        ? '"npm install" installs it'
        : "installing it needs a C++ compiler";
    throw new Error(`node-pty cannot be loaded (${cause}); ${fix}`);
  });
  return () => new Pty(native);
}

/**
 * Opens a slave in non-blocking mode, without making it the host process's controlling terminal.
 */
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

/**
 * Runs `stty` on a device. The device is opened again for the purpose, because Node switches a
 * descriptor to blocking mode when it passes the descriptor to a child process.
 */
const setModes = async (device: string, modes: readonly string[]): Promise<string> =>
  withDevice(device, (slave) => stty(slave, modes));

/**
 * Puts a device that a client has open into raw mode. A device that echoed would send the system's
 * output back to the system, as if the client had typed it. `stty` is used because Node's own raw
 * mode leaves output processing on.
 */
export async function makeRaw(device: string): Promise<void> {
  // A failure is ignored, because a client that has taken exclusive use sets its own modes.
  await setModes(device, RAW).catch(() => undefined);
}

const numberOf = (device: string): number => Number(/\d*$/.exec(device)?.[0]);

export class Pty {
  private opened: Opened;
  private permissions: { mode: number; uid: number; gid: number };
  /** The modes of a new device, as `stty -g` prints them. They are the same for all devices. */
  private static initialModes: string | undefined;

  constructor(private readonly native: NativePty) {
    this.opened = this.open();
    this.permissions = statSync(this.device);
  }

  /** The master's file descriptor, which is non-blocking. The device exists while it stays open. */
  get master(): number {
    return this.opened.master;
  }

  get device(): string {
    return this.opened.pty;
  }

  /**
   * Whether the device can be replaced now. It cannot while `stty` runs, because a child process
   * inherits every master, and so keeps the name of a closed device in use.
   */
  get replaceable(): boolean {
    return !sttyIsRunning();
  }

  /** Puts new devices in raw mode. Their first modes are recorded, for `reset` to restore. */
  static async prepare(ptys: readonly Pty[]): Promise<void> {
    const devices = ptys.map(({ device }) => device);
    Pty.initialModes = (await setFirstModes(devices, RAW)).trim();
  }

  /**
   * Discards the bytes that the last connection left unread, and restores the modes that the device
   * had when it was new.
   */
  async reset(): Promise<void> {
    const { master, device } = this;
    withDevice(device, (slave) => {
      emptyPty(slave);
      emptyPty(master);
      // A slave that was left echoing may still hold echo that it had no room to send. Writing one
      // byte makes the slave send that echo, so that it can be discarded too.
      writeSome(slave, Uint8Array.of(NUL));
      emptyPty(master);
    });
    const modes = [...(Pty.initialModes ? [Pty.initialModes] : []), ...RAW];
    // GNU stty reports a failure when the saved modes change the speed, although it has set them. A
    // second run then succeeds.
    await setModes(device, modes).catch(() => setModes(device, modes));
    // A slave that was left in cooked mode releases its last, unfinished line only once it is raw.
    withDevice(device, emptyPty);
  }

  /**
   * Records the device's permissions as the ones to restore. A change made between connections is
   * the operator's choice, and is kept as long as the owner can still read and write.
   */
  notePermissions(): void {
    const now = statSync(this.device, { throwIfNoEntry: false });
    if (now === undefined) return;
    if ((now.mode & OWNER_READS_AND_WRITES) === OWNER_READS_AND_WRITES) this.permissions = now;
  }

  /**
   * Restores the permissions and the window size, and returns whether the device can carry a
   * connection. The test writes one NUL byte to the slave, which the master will later read.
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
   * Creates a new device, with the old name if possible. The old master must already be closed. The
   * host always assigns the lowest free number, so this method opens devices until it reaches the
   * old number, and then closes the extra ones.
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
    // The slave is closed at once, because an open slave would be taken for a client.
    closeSync(slave);
    return { master, pty };
  }

  private restorePermissions(): void {
    const { mode, uid, gid } = this.permissions;
    const now = statSync(this.device);
    if (now.mode !== mode) chmodSync(this.device, mode & PERMISSION_BITS);
    // chown fails for a group that the host's user is not in. The device is then replaced, and the
    // new device has the original group.
    if (now.uid !== uid || now.gid !== gid) chownSync(this.device, uid, gid);
  }
}
