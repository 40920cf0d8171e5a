// Makes pty devices, and readies them for a caller. Only this file knows of node-pty.
//
// node-pty's public `open` reads the slave itself, and so steals from whoever opens the device.
// Its native `open` is used instead, which is why the package's version is pinned.

import { spawn } from "node:child_process";
import { once } from "node:events";
import { closeSync, constants, openSync } from "node:fs";
import { messageOf } from "../../emu/refusal.js";
import { NUL } from "../keys.js";
import { emptyPty, writeSome } from "./pty-end.js";

const COLUMNS = 80;
const ROWS = 24;

interface NativePty {
  open(columns: number, rows: number): { master: number; slave: number; pty: string };
}

export interface Pty {
  /** Non-blocking. The device lasts as long as this stays open. */
  readonly master: number;
  readonly device: string;
}

async function loadNative(): Promise<NativePty> {
  const loaded: object = (await import("node-pty")).default;
  if ("native" in loaded && loaded.native) return loaded.native as NativePty;
  throw new Error("this host has no pty devices");
}

/** Loads node-pty, which is optional, and gives a function that makes one pty. */
export async function loadPtyMaker(): Promise<() => Pty> {
  const native = await loadNative().catch((error: unknown) => {
    const [cause] = messageOf(error).split(/\n|, checked:| imported from/);
    throw new Error(`node-pty cannot be loaded (${cause}); installing it needs a C++ compiler`);
  });
  return () => {
    const { master, slave, pty } = native.open(COLUMNS, ROWS);
    // An open slave would look like a caller.
    closeSync(slave);
    return { master, device: pty };
  };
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

/** Discards what is unread in both directions. */
function flush(master: number, slave: number): void {
  emptyPty(slave);
  emptyPty(master);
  // A slave that was left echoing holds back the echo it had no room for, until its next write.
  writeSome(slave, Uint8Array.of(NUL));
  emptyPty(master);
}

/**
 * Discards what the last call left unread, and undoes any modes that its caller set: a slave that
 * echoed would feed the system its own output. Node's raw mode leaves output processing on, hence
 * `stty`. That gets a descriptor of its own, because a child's is made blocking.
 */
export async function resetDevice({ master, device }: Pty): Promise<void> {
  withDevice(device, (slave) => flush(master, slave));
  const stty = withDevice(device, (slave) =>
    spawn("stty", ["raw", "-echo", "-iexten"], { stdio: [slave, "ignore", "ignore"] }),
  );
  const [status] = await once(stty, "exit");
  if (status !== 0) throw new Error(`stty could not put ${device} in raw mode`);
  // A slave that was left in canonical mode gives up its last, unfinished line only now.
  withDevice(device, emptyPty);
}
