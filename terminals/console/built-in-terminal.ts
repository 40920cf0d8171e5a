// A terminal inside the console, which the system takes for a line like any other.
//
// It outlasts its calls: after a hangup its glass stays to be read, and the next key calls again.

import { encodeText } from "../../base/utf8.js";
import type { Answer, Connection, ConnectionListener, ScreenSize } from "../connection.js";
import { FLOOD_MESSAGE, HeldInput } from "../host/held-input.js";
import type { EmulatedScreen } from "./emulated-screen.js";

/** Bytes on their way to the glass, at which the system is asked to wait. */
export const UNSHOWN_LIMIT = 8 * 1024;

/** Ends any escape sequence or other character set that the last caller left behind, and a row. */
const RESET_SCREEN_STATE = encodeText("\x18\x0f\x1b(B\r\n");
const FLOODED_NOTICE = encodeText(`\r\n${FLOOD_MESSAGE}\r\n`);

export class BuiltInTerminal implements Connection {
  readonly name: string;
  private listener: ConnectionListener | undefined;
  private unshown = 0;
  private stalled = false;
  private readonly input = new HeldInput((bytes) => this.listener?.received(bytes));

  constructor(
    readonly number: number,
    readonly screen: EmulatedScreen,
    private readonly answer: Answer,
    private readonly onChange: () => void,
  ) {
    this.name = `con${String(number).padStart(2, "0")}`;
    this.connect();
  }

  get connected(): boolean {
    return this.listener !== undefined;
  }

  type(bytes: Uint8Array): void {
    this.screen.scrollBack(-this.screen.rowsBack);
    if (!this.connected) {
      this.screen.write(RESET_SCREEN_STATE, this.onChange);
      this.connect();
    }
    this.input.add(bytes);
    if (!this.input.full) return;
    this.screen.write(FLOODED_NOTICE, this.onChange);
    this.close();
  }

  resize(size: ScreenSize): void {
    if (this.screen.resize(size)) this.listener?.resized?.(this.screen.size);
  }

  /** Hangs up from this end. */
  close(): void {
    const { listener } = this;
    this.hangUp();
    listener?.hungUp();
  }

  transmit(bytes: Uint8Array): boolean {
    this.unshown += bytes.length;
    this.screen.write(bytes, () => this.shown(bytes.length));
    this.stalled ||= this.unshown >= UNSHOWN_LIMIT;
    return !this.stalled;
  }

  holdInput(held: boolean): void {
    this.input.hold(held);
  }

  hangUp(): void {
    this.listener = undefined;
    this.input.discard();
    this.input.hold(false);
    this.stalled = false;
    this.onChange();
  }

  private connect(): void {
    this.listener = this.answer(this);
    this.listener.resized?.(this.screen.size);
  }

  private shown(count: number): void {
    this.unshown -= count;
    this.onChange();
    if (!this.stalled || this.unshown > 0) return;
    this.stalled = false;
    // Not from within the emulator, which would go straight on to the next bytes and keep the host.
    setImmediate(() => this.listener?.drained());
  }
}
