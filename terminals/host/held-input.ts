// Buffers the input of a connection whose client cannot be made to wait.
//
// When the system has enough unread input, it "holds" the input, and the host would normally stop
// reading. Two kinds of connection must still be read. A pty (pseudo-terminal) must, because only a
// read shows that the client has closed it. The console's keyboard must, because it serves all the
// built-in terminals. The bytes that are read from these two kinds of connection wait here until
// the system wants more.

import { counted } from "../../base/phrases.js";
import { ByteQueue } from "../byte-queue.js";
import { CONTROL_C } from "../keys.js";

/**
 * The most bytes that may wait. This is four times the largest segment, so any useful paste fits.
 */
export const BACKLOG_LIMIT = 4 * 1024 * 1024;

/** The message for a client that is disconnected for exceeding `BACKLOG_LIMIT`. */
export const FLOOD_MESSAGE = `Hanging up: more than ${counted(BACKLOG_LIMIT, "byte")} of input were waiting.`;

/**
 * The most bytes delivered in one turn of Node's event loop. The system's own limit on unread input
 * can be exceeded by this much.
 */
const PIECE_LENGTH = 4096;

export class HeldInput {
  private readonly backlog = new ByteQueue();
  private held = false;
  private turn: NodeJS.Immediate | undefined;

  constructor(private readonly deliver: (bytes: Uint8Array) => void) {}

  get full(): boolean {
    return this.backlog.length > BACKLOG_LIMIT;
  }

  /**
   * Delivers new bytes, or queues them if they must wait. Bytes that include a ^C are delivered at
   * once and the backlog is dropped, because ^C (QUIT) discards earlier input anyway.
   */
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

  /**
   * Delivers the next piece of the backlog in a later turn of the event loop. The system releases
   * its hold in the middle of reading input, and must not be given more until that read is over.
   */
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
