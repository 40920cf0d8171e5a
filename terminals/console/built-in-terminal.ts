// A terminal inside the console, which the system takes for a line like any other.
//
// It outlasts its calls: after a hangup its glass stays to be read, and the next key calls again.

import { encodeText } from "../../emu/words.js";
import { CONTROL_C } from "../keys.js";
import type { Answer, Line, LineListener, ScreenSize } from "../line.js";
import type { Glass } from "./glass.js";

/** Bytes on their way to the glass, at which the system is asked to wait. */
export const UNSHOWN_LIMIT = 8 * 1024;

/** Ends any escape sequence or other character set that the last caller left behind, and a row. */
const NEW_CALL = encodeText("\x18\x0f\x1b(B\r\n");

export class BuiltInTerminal implements Line {
  readonly name: string;
  private listener: LineListener | undefined;
  private unshown = 0;
  private stalled = false;
  private inputHeld = false;
  /** The keyboard serves the whole console and cannot be held, so what is typed waits here. */
  private waiting: Uint8Array[] = [];

  constructor(
    readonly number: number,
    readonly glass: Glass,
    private readonly answer: Answer,
    private readonly onChange: () => void,
  ) {
    this.name = `con${String(number).padStart(2, "0")}`;
    this.call();
  }

  get connected(): boolean {
    return this.listener !== undefined;
  }

  type(bytes: Uint8Array): void {
    this.glass.scrollBack(-this.glass.rowsBack);
    if (!this.connected) {
      this.glass.write(NEW_CALL, this.onChange);
      this.call();
    }
    // QUIT acts on arrival, and drops all that was typed before it.
    if (bytes.includes(CONTROL_C)) {
      this.waiting = [];
      this.listener?.received(bytes);
    } else {
      this.waiting.push(bytes);
      this.deliver();
    }
  }

  resize(size: ScreenSize): void {
    if (this.glass.resize(size)) this.listener?.resized?.(this.glass.size);
  }

  /** Hangs up from this end. */
  close(): void {
    const { listener } = this;
    this.hangUp();
    listener?.hungUp();
  }

  transmit(bytes: Uint8Array): boolean {
    this.unshown += bytes.length;
    this.glass.write(bytes, () => this.shown(bytes.length));
    this.stalled ||= this.unshown >= UNSHOWN_LIMIT;
    return !this.stalled;
  }

  holdInput(held: boolean): void {
    this.inputHeld = held;
    // The system is in the middle of reading, and must not be entered again.
    if (!held) queueMicrotask(() => this.deliver());
  }

  hangUp(): void {
    this.listener = undefined;
    this.waiting = [];
    this.inputHeld = false;
    this.stalled = false;
    this.onChange();
  }

  private call(): void {
    this.listener = this.answer(this);
    this.listener.resized?.(this.glass.size);
  }

  private deliver(): void {
    while (!this.inputHeld) {
      const bytes = this.waiting.shift();
      if (bytes === undefined) return;
      this.listener?.received(bytes);
    }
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
