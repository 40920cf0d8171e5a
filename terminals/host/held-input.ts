// The input of a line whose sender cannot be made to wait, on its way to the system.
//
// Only a read shows that a pty has been closed, and the console's keyboard serves all its terminals.
// So both go on being read while the system holds their input, and what is read waits here.

import { counted } from "../../base/phrases.js";
import { ByteQueue } from "../byte-queue.js";
import { CONTROL_C } from "../keys.js";

/** Bytes that may wait: four times the largest segment, and so more than any paste. */
export const BACKLOG_LIMIT = 4 * 1024 * 1024;

/** What to tell a caller who is hung up for passing that. */
export const FLOOD_MESSAGE = `Hanging up: more than ${counted(BACKLOG_LIMIT, "byte")} of input were waiting.`;

/** Bytes passed on in one turn: how far the system's own limit can be overshot. */
const PIECE_LENGTH = 4096;

export class HeldInput {
  private readonly backlog = new ByteQueue();
  private held = false;
  private turn: NodeJS.Immediate | undefined;

  constructor(private readonly deliver: (bytes: Uint8Array) => void) {}

  get full(): boolean {
    return this.backlog.length > BACKLOG_LIMIT;
  }

  /** A ^C goes ahead of the backlog, which QUIT would drop in any case. */
  add(bytes: Uint8Array): void {
    const quits = bytes.includes(CONTROL_C);
    if (quits) this.backlog.clear();
    if (quits || (!this.held && this.backlog.length === 0)) this.deliver(bytes);
    else this.backlog.add(bytes);
  }

  hold(held: boolean): void {
    this.held = held;
    this.schedule();
  }

  discard(): void {
    clearImmediate(this.turn);
    this.backlog.clear();
  }

  /** The system lets go from within a read, and must not be given more until that is over. */
  private schedule(): void {
    clearImmediate(this.turn);
    if (this.held || this.backlog.length === 0) return;
    this.turn = setImmediate(() => {
      const piece = this.backlog.peek().slice(0, PIECE_LENGTH);
      this.backlog.drop(piece.length);
      this.deliver(piece);
      this.schedule();
    });
  }
}
