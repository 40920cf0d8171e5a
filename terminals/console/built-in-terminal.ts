// A terminal that is built into the operator's console. To the system it is an ordinary connection.
//
// A built-in terminal outlives its connections. After a hangup its text stays on the screen, and
// the next key starts a new connection.

import { encodeText } from "../../base/utf8.js";
import type { Answer, Connection, ConnectionListener, ScreenSize } from "../connection.js";
import { FLOOD_MESSAGE, HeldInput } from "../host/held-input.js";
import type { EmulatedScreen } from "./emulated-screen.js";

/** How many bytes may wait to be shown before the system is asked to stop sending. */
export const UNSHOWN_LIMIT = 8 * 1024;

/**
 * The output that separates two connections. It cancels any unfinished escape sequence, selects the
 * normal character set, and starts a new row.
 */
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

  /** Sends typed bytes to the system. If the terminal has been hung up, it connects again first. */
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

  /** Hangs up from the client's side, and tells the system. */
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
    // The system is told in a later turn of the event loop. This code runs inside the terminal
    // emulator, which would go straight on to any new output and so keep the host busy.
    setImmediate(() => this.listener?.drained());
  }
}
