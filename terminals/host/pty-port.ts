// One pty for the whole run, and the calls that come and go on it.
//
//   idle ──opened──> settling ──> preparing ──> talking ──system hangs up──> clearing ──> ended
//    ^                                ^──────────────────────a key────────────────────────┘
//    └── resetting <── closed, in any other state
//
// A master whose device is closed is always readable, so an idle port is polled. In the other
// states it is watched, and sees a close at once. Each call gets a `Connection` of its own, so a system
// that holds on to an old one cannot reach the next caller.
//
// A program can open the device, change it and close it between two polls. So each poll tests the
// device, and each call begins by putting it in raw mode.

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

/** Programs such as picocom flush a device just after opening it, and would lose the greeting. */
const SETTLING_TIME = 150;

/** Silence that shows that a finished call's type-ahead is over, and a key is meant for the next. */
const CLEARING_TIME = 50;

/** Whoever reserves a port is about to open it, so for a while it is probed often. */
const EAGER_PROBE_INTERVAL = 5;
const EAGER_PROBES = 200;

/** A device may fail to reset for a time, as when the host has no descriptor to spare. */
const RESET_RETRY = 5 * SECOND;

/** How soon to look again whether a spoilt device can be replaced. */
const REPLACE_RETRY = 5;

const ENDED_NOTICE = encodeText("The system has hung up. Press Enter to call again.\r\n");
const FLOODED_NOTICE = encodeText(`\r\n${FLOOD_MESSAGE} Send so much by telnet or attach.\r\n`);

type State =
  | ("idle" | "settling" | "preparing" | "connected" | "clearing" | "ended")
  | ("resetting" | "retrying" | "closed");

export interface Reservation {
  readonly device: string;
  /** Tells the call, now or when it begins, the size of its screen. */
  resize(size: ScreenSize): void;
  /** Frees the line, and hangs up its call. Output that is still unread is discarded. */
  release(): void;
}

interface ActiveConnection {
  readonly input: HeldInput;
  listener?: ConnectionListener;
}

interface Reserver {
  /** Cleared once it has been called. */
  onHangup: (() => void) | undefined;
  size?: ScreenSize;
}

export class PtyPort {
  private master: PtyEnd;
  private readonly pauses = new PauseMarker();
  /** What the caller has sent while the call is being prepared. */
  private earlyInput = { pieces: [] as Uint8Array[], length: 0 };
  private state: State = "idle";
  private timer: NodeJS.Timeout | undefined;
  private active: ActiveConnection | undefined;
  private reserver: Reserver | undefined;
  private retired = false;

  /** The device must have been reset. */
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

  /** The call is over, but the caller is still there and may not have read all its output. */
  get lingering(): boolean {
    return this.state === "clearing" || this.state === "ended";
  }

  /** The device is being reset, or its caller is known not to have finished reading. */
  get busy(): boolean {
    if (this.state === "resetting") return true;
    return this.lingering && (this.master.backedUp || this.reserver !== undefined);
  }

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

  /** Hangs up, and takes no more calls. Output is still delivered, until `close`. */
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

  /** A call is about to begin, or has begun. */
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

  /** Reads past the NUL that the last test of the device sent. */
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
    // A caller who is already typing has settled.
    else if (this.state === "settling") this.prepareConnection(bytes);
    else if (this.state === "preparing") this.keepEarlyInput(bytes);
    else this.deliver(this.pauses.mark(bytes));
  }

  private deliver(bytes: Uint8Array): void {
    this.active?.input.add(bytes);
    if (this.active?.input.full) this.handleFlood();
  }

  /** Nothing is sent until the device is raw. Input is still read, or `stty` might wait for it. */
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

  /** A tenant can be made to wait, since he says when he goes. Another caller would go unseen. */
  private handleFlood(): void {
    if (this.reserver !== undefined) {
      this.master.watch(false);
      return;
    }
    this.master.write(FLOODED_NOTICE);
    this.dropConnection();
    this.clear();
  }

  /** The Enter that asks for a call is not part of it. Anything else is. */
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

  private clear(): void {
    this.enter("clearing");
    this.timer = setTimeout(() => {
      this.enter("ended");
      if (!this.retired) this.master.write(ENDED_NOTICE);
    }, CLEARING_TIME);
  }

  /** Tells the tenant that his call is over, once all its output is in the device. */
  private notifyReserver(): void {
    if (this.reserver === undefined || this.master.backedUp) return;
    const { onHangup } = this.reserver;
    this.reserver.onHangup = undefined;
    onHangup?.();
  }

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
      // EBUSY means that the next caller has already come, and has taken exclusive use.
      if (errorCode(error) === "EBUSY") ready();
      else this.resetAfter(RESET_RETRY);
    });
  }

  private resetAfter(delay: number): void {
    this.afterReset("retrying", delay, () => this.reset());
  }

  /** Whether the device cannot carry another call, and nobody has it open. */
  private isUnusable(): boolean {
    if (this.master.closed) return true;
    emptyPty(this.master.descriptor);
    return !this.pty.restore() && readPty(this.master.descriptor) === "closed";
  }

  /** False if the host has no pty to give. */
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
      this.tellOperator(`Line ${name} is now ${this.device}: a caller left ${device} unusable.`);
    }
    return true;
  }

  private afterReset(state: State, delay: number, next: () => void): void {
    if (this.state === "closed") return;
    this.enter(state);
    this.timer = setTimeout(next, delay);
  }
}
