// One pty line: a pseudo-terminal device that exists for the whole run and carries one connection
// after another. A client connects by opening the device. The port moves through these states:
//
//   idle ──opened──> settling ──> preparing ──> connected ──system hangs up──> clearing ──> ended
//    ^                                ^───────────────────────a key─────────────────────────┘
//    └── resetting <── the client closes the device, in any other state
//
//   settling    waits for the client to finish opening the device
//   preparing   puts the device in raw mode, in which the host neither echoes nor changes bytes
//   clearing    discards input that was typed for the connection that has just ended
//   ended       waits for a key, which starts a new connection
//   resetting   restores the device; after a failure the port waits in "retrying"
//
// The master (this program's end of the pty) is always readable while the device is closed, so an
// idle port is polled. While a client has the device open, the master is watched and a close is
// seen at once. Each connection gets a new `Connection` object, so code that keeps an old one
// cannot reach the next client.
//
// A program can open the device, change it and close it between two polls. Each poll therefore
// tests the device, and each connection begins by putting the device in raw mode.

import { messageOf } from "../../base/refusal.js";
import { encodeText } from "../../base/utf8.js";
import { SECOND } from "../../emu/clock.js";
import type { Answer, Connection, ConnectionListener, ScreenSize } from "../connection.js";
import { LINE_FEED, NUL, RETURN } from "../keys.js";
import { errorCode } from "./error-code.js";
import { BACKLOG_LIMIT, FLOOD_MESSAGE, HeldInput } from "./held-input.js";
import { PauseMarker } from "./pause-marker.js";
import { makeRaw, type Pty } from "./pty-device.js";
import { emptyPty, PtyEnd, type Reading, readPty } from "./pty-end.js";

/**
 * How long to wait after the device is opened, in milliseconds. Programs such as picocom discard
 * waiting input just after they open a device, and so would lose a greeting that the system sent
 * too soon.
 */
const SETTLING_TIME = 150;

/**
 * How long a client must be silent after a hangup, in milliseconds, before a key counts as the
 * start of a new connection and not as input left over from the old one.
 */
const CLEARING_TIME = 50;

/**
 * How often a newly reserved port is polled, in milliseconds, and how many times. The program that
 * reserved the port is about to open it.
 */
const EAGER_PROBE_INTERVAL = 5;
const EAGER_PROBES = 200;

/** How long to wait after a failed reset, as when the host has no free file descriptor. */
const RESET_RETRY = 5 * SECOND;

/**
 * How long to wait before checking again whether an unusable device can be replaced, in
 * milliseconds.
 */
const REPLACE_RETRY = 5;

const ENDED_NOTICE = encodeText("The system has hung up. Press Enter to call again.\r\n");
const FLOODED_NOTICE = encodeText(`\r\n${FLOOD_MESSAGE} Send large input by telnet or attach.\r\n`);

type State =
  | ("idle" | "settling" | "preparing" | "connected" | "clearing" | "ended")
  | ("resetting" | "retrying" | "closed");

/** A pty line that is set aside for one client, such as `mx645 attach`. */
export interface Reservation {
  readonly device: string;
  /** Reports the client's screen size to the system, now or when the connection begins. */
  resize(size: ScreenSize): void;
  /** Frees the pty line and hangs up its connection. Output that is still unread is discarded. */
  release(): void;
}

interface ActiveConnection {
  readonly input: HeldInput;
  listener?: ConnectionListener;
}

/** What the port remembers about the client that has reserved it. */
interface Reserver {
  /**
   * Tells the client that the system has hung up. It is cleared after use, so it runs only once.
   */
  onHangup: (() => void) | undefined;
  size?: ScreenSize;
}

export class PtyPort {
  private master: PtyEnd;
  private readonly pauses = new PauseMarker();
  /** The input that the client has sent while the connection is being prepared. */
  private earlyInput = { pieces: [] as Uint8Array[], length: 0 };
  private state: State = "idle";
  private timer: NodeJS.Timeout | undefined;
  private active: ActiveConnection | undefined;
  private reserver: Reserver | undefined;
  private retired = false;

  /** Creates the port for a pty whose device has already been reset. */
  constructor(
    readonly name: string,
    private readonly pty: Pty,
    private readonly answer: Answer,
    private readonly tellOperator: (news: string) => void,
  ) {
    this.master = this.watchMaster();
  }

  get device(): string {
    return this.pty.device;
  }

  /**
   * Whether the connection has ended but the client still has the device open, perhaps to read the
   * system's last output.
   */
  get lingering(): boolean {
    return this.state === "clearing" || this.state === "ended";
  }

  /** Whether the device is being reset, or its client is known to have output left to read. */
  get busy(): boolean {
    if (this.state === "resetting") return true;
    return this.lingering && (this.master.backedUp || this.reserver !== undefined);
  }

  /**
   * Checks whether a client has opened an idle device. If none has, tests that the device works.
   */
  poll(): void {
    if (this.state !== "idle" || this.retired) return;
    const reading = this.readIdle();
    if (reading === "nothing") this.settle();
    else if (reading !== "closed") this.prepareConnection(reading);
    else {
      this.pty.notePermissions();
      if (!this.pty.restore()) this.reset();
    }
  }

  /** Sets the port aside for one client. Returns undefined if the port is not free. */
  reserve(onHangup: () => void): Reservation | undefined {
    this.poll();
    const free = this.state === "idle" || this.state === "resetting";
    if (!free || this.reserver !== undefined || this.retired) return undefined;
    const reserver: Reserver = { onHangup };
    this.reserver = reserver;
    this.probeEagerly(EAGER_PROBES);
    const release = (): void => {
      if (this.reserver !== reserver) return;
      this.reserver = undefined;
      if (this.state === "preparing" || this.state === "connected" || this.lingering) this.reset();
    };
    const resize = (size: ScreenSize): void => {
      reserver.size = size;
      if (this.reserver === reserver) this.active?.listener?.resized?.(size);
    };
    return { device: this.device, resize, release };
  }

  /**
   * Hangs up, and accepts no more connections. The system's remaining output is still sent to the
   * client until `close` is called.
   */
  retire(): void {
    this.retired = true;
    if (this.inUse) this.enter("ended");
    this.dropConnection();
    this.notifyReserver();
  }

  close(): void {
    this.enter("closed");
    this.master.close();
  }

  /** Whether a connection has begun or is about to begin. */
  private get inUse(): boolean {
    return this.state === "settling" || this.state === "preparing" || this.state === "connected";
  }

  private watchMaster(): PtyEnd {
    return new PtyEnd(this.pty.master, {
      readable: () => this.read(),
      drained: () => (this.active ? this.active.listener?.drained() : this.notifyReserver()),
    });
  }

  private enter(state: State): void {
    clearTimeout(this.timer);
    this.state = state;
    this.master.watch(this.inUse || this.lingering);
  }

  private probeEagerly(probes: number): void {
    this.poll();
    if (this.state !== "idle" || this.reserver === undefined || probes === 0) return;
    clearTimeout(this.timer);
    this.timer = setTimeout(() => this.probeEagerly(probes - 1), EAGER_PROBE_INTERVAL);
  }

  private read(): void {
    const reading = readPty(this.master.descriptor);
    if (typeof reading !== "string") this.receive(reading);
    else if (reading === "closed") this.reset();
  }

  /**
   * Reads the master of an idle port, and skips the NUL byte that the last test of the device
   * wrote.
   */
  private readIdle(): Reading {
    const reading = readPty(this.master.descriptor);
    if (typeof reading === "string" || reading[0] !== NUL) return reading;
    return reading.length > 1 ? reading.subarray(1) : readPty(this.master.descriptor);
  }

  private settle(): void {
    this.enter("settling");
    this.timer = setTimeout(() => this.prepareConnection(), this.reserver ? 0 : SETTLING_TIME);
  }

  private receive(bytes: Uint8Array): void {
    if (this.state === "clearing") this.clear();
    else if (this.state === "ended") this.reconnect(bytes);
    // A client that is already sending has finished opening the device.
    else if (this.state === "settling") this.prepareConnection(bytes);
    else if (this.state === "preparing") this.keepEarlyInput(bytes);
    else this.deliver(this.pauses.mark(bytes));
  }

  private deliver(bytes: Uint8Array): void {
    this.active?.input.add(bytes);
    if (this.active?.input.full) this.handleFlood();
  }

  /**
   * Puts the device in raw mode, and then begins the connection. The port sends nothing to the
   * client until then, but keeps reading what the client types. To the device, the bytes that the
   * client writes are output, and `stty` does not finish until the device's output has been read.
   */
  private prepareConnection(typed?: Uint8Array): void {
    this.enter("preparing");
    const earlyInput = { pieces: [], length: 0 };
    this.earlyInput = earlyInput;
    if (typed !== undefined) this.keepEarlyInput(typed);
    makeRaw(this.device).then(() => {
      if (this.state === "preparing" && this.earlyInput === earlyInput) this.beginConnection();
    });
  }

  private keepEarlyInput(bytes: Uint8Array): void {
    this.earlyInput.pieces.push(this.pauses.mark(bytes));
    this.earlyInput.length += bytes.length;
    if (this.earlyInput.length > BACKLOG_LIMIT) this.beginConnection();
  }

  /**
   * Handles a client that has sent more input than can be buffered. If the client has a
   * reservation, the port stops reading, which makes the client wait. That is safe because such a
   * client releases its reservation when it leaves. Any other client is disconnected, because only
   * a read would show that it has left.
   */
  private handleFlood(): void {
    if (this.reserver !== undefined) {
      this.master.watch(false);
      return;
    }
    this.master.write(FLOODED_NOTICE);
    this.dropConnection();
    this.clear();
  }

  /**
   * Starts a new connection when the client types after a hangup. The Enter that asks for the
   * connection is dropped, and any other text becomes the connection's first input.
   */
  private reconnect(bytes: Uint8Array): void {
    if (this.reserver !== undefined || this.retired || this.master.backedUp) return;
    const start = bytes.findIndex((byte) => byte !== RETURN && byte !== LINE_FEED && byte !== NUL);
    this.prepareConnection(start >= 0 ? bytes.subarray(start) : undefined);
  }

  private beginConnection(): void {
    this.enter("connected");
    const active: ActiveConnection = {
      input: new HeldInput((bytes) => {
        if (!active.input.full) this.master.watch(true);
        active.listener?.received(bytes);
      }),
    };
    this.active = active;
    const connection: Connection = {
      name: this.name,
      transmit: (bytes) => this.active !== active || this.master.write(bytes),
      holdInput: (held) => active.input.hold(held),
      hangUp: () => {
        if (this.active === active) this.endConnection();
      },
    };
    active.listener = this.answer(connection);
    if (this.active === active && this.reserver?.size)
      active.listener.resized?.(this.reserver.size);
    for (const piece of this.earlyInput.pieces.splice(0)) this.deliver(piece);
  }

  private endConnection(): void {
    this.active?.input.discard();
    this.active = undefined;
    if (this.reserver === undefined) this.clear();
    else {
      this.enter("ended");
      this.notifyReserver();
    }
  }

  /** Discards input until the client has been silent for a moment, and then reports the hangup. */
  private clear(): void {
    this.enter("clearing");
    this.timer = setTimeout(() => {
      this.enter("ended");
      if (!this.retired) this.master.write(ENDED_NOTICE);
    }, CLEARING_TIME);
  }

  /** Tells the client with the reservation about a hangup, once all output is in the device. */
  private notifyReserver(): void {
    if (this.reserver === undefined || this.master.backedUp) return;
    const { onHangup } = this.reserver;
    this.reserver.onHangup = undefined;
    onHangup?.();
  }

  /** Ends the connection from the host's side, and tells the system. */
  private dropConnection(): void {
    const active = this.active;
    this.active = undefined;
    active?.input.discard();
    active?.listener?.hungUp();
  }

  private reset(): void {
    this.enter(this.retired ? "idle" : "resetting");
    this.master.discardOutput();
    this.dropConnection();
    if (this.retired) return;
    const unusable = this.isUnusable();
    if (unusable && !this.pty.replaceable) this.resetAfter(REPLACE_RETRY);
    else if (unusable && !this.replaceDevice()) this.resetAfter(RESET_RETRY);
    else this.resetModes();
  }

  private resetModes(): void {
    const ready = (): void => this.afterReset("idle", 0, () => this.probeEagerly(EAGER_PROBES));
    this.pty.reset().then(ready, (error: unknown) => {
      // EBUSY means that the next client has already opened the device for its exclusive use.
      if (errorCode(error) === "EBUSY") ready();
      else this.resetAfter(RESET_RETRY);
    });
  }

  private resetAfter(delay: number): void {
    this.afterReset("retrying", delay, () => this.reset());
  }

  /** Returns whether the device cannot carry another connection and no client has it open. */
  private isUnusable(): boolean {
    if (this.master.closed) return true;
    emptyPty(this.master.descriptor);
    return !this.pty.restore() && readPty(this.master.descriptor) === "closed";
  }

  /** Replaces the device with a new one. Returns false if the host cannot create a pty. */
  private replaceDevice(): boolean {
    const { name, device } = this;
    const firstTry = !this.master.closed;
    this.master.close();
    try {
      this.pty.replace();
    } catch (error) {
      if (firstTry) this.tellOperator(`Line ${name} has no device for now (${messageOf(error)}).`);
      return false;
    }
    this.master = this.watchMaster();
    if (this.device !== device || !firstTry) {
      this.tellOperator(`Line ${name} is now ${this.device}: a client left ${device} unusable.`);
    }
    return true;
  }

  private afterReset(state: State, delay: number, next: () => void): void {
    if (this.state === "closed") return;
    this.enter(state);
    this.timer = setTimeout(next, delay);
  }
}
