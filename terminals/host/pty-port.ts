// One pty for the whole run, and the calls that come and go on it.
//
//   idle ──opened──> settling ──> talking ──system hangs up──> clearing ──> ended
//    ^                               ^────────────────a key─────────────────┘
//    └── resetting <── closed, in any other state
//
// A master whose device is closed is always readable, so an idle port is polled. In the other
// states it is watched, and sees a close at once. Each call gets a `Line` of its own, so a system
// that holds on to an old one cannot reach the next caller.

import { SECOND } from "../../emu/clock.js";
import { encodeText } from "../../emu/words.js";
import { LINE_FEED, NUL, RETURN } from "../keys.js";
import type { Answer, Line, LineListener, ScreenSize } from "../line.js";
import { FLOODED, HeldInput } from "./held-input.js";
import { type Pty, resetDevice } from "./pty-device.js";
import { PtyEnd, readPty } from "./pty-end.js";

/** Programs such as picocom flush a device just after opening it, and would lose the greeting. */
const SETTLING_TIME = 150;

/** Silence that shows that a finished call's type-ahead is over, and a key is meant for the next. */
const CLEARING_TIME = 50;

/** Whoever reserves a port is about to open it, so for a while it is probed often. */
const EAGER_PROBE_INTERVAL = 5;
const EAGER_PROBES = 200;

/** A device may fail to reset for a time, as when the host has no descriptor to spare. */
const RESET_RETRY = 5 * SECOND;

const ENDED_NOTICE = encodeText("The system has hung up. Press Enter to call again.\r\n");
const FLOODED_NOTICE = encodeText(`\r\n${FLOODED} Send so much by telnet or attach.\r\n`);

type State =
  "idle" | "settling" | "talking" | "clearing" | "ended" | "resetting" | "faulty" | "closed";

export interface Reservation {
  readonly device: string;
  /** Tells the call, now or when it begins, the size of its screen. */
  resize(size: ScreenSize): void;
  /** Frees the line, and hangs up its call. Output that is still unread is discarded. */
  release(): void;
}

interface Call {
  readonly input: HeldInput;
  listener?: LineListener;
}

interface Tenant {
  /** Cleared once it has been called. */
  onHangup: (() => void) | undefined;
  size?: ScreenSize;
}

export class PtyPort {
  readonly device: string;
  private readonly master: PtyEnd;
  private state: State = "idle";
  private timer: NodeJS.Timeout | undefined;
  private call: Call | undefined;
  private tenant: Tenant | undefined;
  private retired = false;

  /** The device must have been reset. */
  constructor(
    readonly name: string,
    private readonly pty: Pty,
    private readonly answer: Answer,
  ) {
    this.device = pty.device;
    this.master = new PtyEnd(pty.master, {
      readable: () => this.read(),
      drained: () => (this.call ? this.call.listener?.drained() : this.dismissTenant()),
    });
  }

  /** The call is over, but the caller is still there and may not have read all its output. */
  get lingering(): boolean {
    return this.state === "clearing" || this.state === "ended";
  }

  /** The device is being reset, or its caller is known not to have finished reading. */
  get busy(): boolean {
    if (this.state === "resetting") return true;
    return this.lingering && (this.master.backedUp || this.tenant !== undefined);
  }

  poll(): void {
    if (this.state === "idle" && !this.retired) this.read();
  }

  reserve(onHangup: () => void): Reservation | undefined {
    this.poll();
    const free = this.state === "idle" || this.state === "resetting";
    if (!free || this.tenant !== undefined || this.retired) return undefined;
    const tenant: Tenant = { onHangup };
    this.tenant = tenant;
    this.probeEagerly(EAGER_PROBES);
    const release = (): void => {
      if (this.tenant !== tenant) return;
      this.tenant = undefined;
      if (this.state === "talking" || this.lingering) this.reset();
    };
    const resize = (size: ScreenSize): void => {
      tenant.size = size;
      if (this.tenant === tenant) this.call?.listener?.resized?.(size);
    };
    return { device: this.device, resize, release };
  }

  /** Hangs up, and takes no more calls. Output is still delivered, until `close`. */
  retire(): void {
    this.retired = true;
    if (this.state === "settling" || this.state === "talking") this.enter("ended");
    this.dropCall();
    this.dismissTenant();
  }

  close(): void {
    this.enter("closed");
    this.master.close();
  }

  private enter(state: State): void {
    clearTimeout(this.timer);
    this.state = state;
    this.master.watch(state === "settling" || state === "talking" || this.lingering);
  }

  private probeEagerly(probes: number): void {
    this.poll();
    if (this.state !== "idle" || this.tenant === undefined || probes === 0) return;
    clearTimeout(this.timer);
    this.timer = setTimeout(() => this.probeEagerly(probes - 1), EAGER_PROBE_INTERVAL);
  }

  private read(): void {
    const reading = readPty(this.master.descriptor);
    if (typeof reading !== "string") this.receive(reading);
    else if (reading === "nothing" && this.state === "idle") this.settle();
    else if (reading === "closed" && this.state !== "idle") this.reset();
  }

  private settle(): void {
    this.enter("settling");
    this.timer = setTimeout(() => this.beginCall(), this.tenant ? 0 : SETTLING_TIME);
  }

  private receive(bytes: Uint8Array): void {
    if (this.state === "clearing") this.clear();
    else if (this.state === "ended") this.callAgain(bytes);
    else {
      // A caller who is already typing has settled.
      if (this.state !== "talking") this.beginCall();
      this.call?.input.add(bytes);
      if (this.call?.input.full) this.stemFlood();
    }
  }

  /** A tenant can be made to wait, since he says when he goes. Another caller would go unseen. */
  private stemFlood(): void {
    if (this.tenant !== undefined) {
      this.master.watch(false);
      return;
    }
    this.master.write(FLOODED_NOTICE);
    this.dropCall();
    this.clear();
  }

  /** The Enter that asks for a call is not part of it. Anything else is. */
  private callAgain(bytes: Uint8Array): void {
    if (this.tenant !== undefined || this.retired || this.master.backedUp) return;
    this.beginCall();
    const start = bytes.findIndex((byte) => byte !== RETURN && byte !== LINE_FEED && byte !== NUL);
    if (start >= 0) this.call?.input.add(bytes.subarray(start));
  }

  private beginCall(): void {
    this.enter("talking");
    const call: Call = {
      input: new HeldInput((bytes) => {
        if (!call.input.full) this.master.watch(true);
        call.listener?.received(bytes);
      }),
    };
    this.call = call;
    const line: Line = {
      name: this.name,
      transmit: (bytes) => this.call !== call || this.master.write(bytes),
      holdInput: (held) => call.input.hold(held),
      hangUp: () => {
        if (this.call === call) this.endCall();
      },
    };
    call.listener = this.answer(line);
    if (this.call === call && this.tenant?.size) call.listener.resized?.(this.tenant.size);
  }

  private endCall(): void {
    this.call?.input.discard();
    this.call = undefined;
    if (this.tenant === undefined) this.clear();
    else {
      this.enter("ended");
      this.dismissTenant();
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
  private dismissTenant(): void {
    if (this.tenant === undefined || this.master.backedUp) return;
    const { onHangup } = this.tenant;
    this.tenant.onHangup = undefined;
    onHangup?.();
  }

  private dropCall(): void {
    const call = this.call;
    this.call = undefined;
    call?.input.discard();
    call?.listener?.hungUp();
  }

  private reset(): void {
    this.enter(this.retired ? "idle" : "resetting");
    this.master.discardOutput();
    this.dropCall();
    if (this.retired) return;
    resetDevice(this.pty).then(
      () => this.afterReset("idle", 0, () => this.probeEagerly(EAGER_PROBES)),
      () => this.afterReset("faulty", RESET_RETRY, () => this.reset()),
    );
  }

  private afterReset(state: State, delay: number, next: () => void): void {
    if (this.state === "closed") return;
    this.enter(state);
    this.timer = setTimeout(next, delay);
  }
}
