// Inserts marks for the pauses in one keyboard's input. The key decoder uses the marks to
// distinguish the Esc key from the ESC that starts an escape sequence, such as an arrow key sends.
//
// Pauses are timed here, as the bytes arrive, because the line editor may read the bytes much
// later. Only pauses after an ESC are marked, so other input passes through unchanged.

import { LONG_PAUSE, SHORT_PAUSE } from "../connection.js";
import { ESCAPE } from "../keys.js";

/** The length of a short pause, in milliseconds. A person takes longer between two keys. */
const SHORT_PAUSE_TIME = 100;

/**
 * The length of a long pause, in milliseconds. One key can send several bytes, and a network is
 * assumed to delay the later bytes by less than this.
 */
const LONG_PAUSE_TIME = 500;

export class PauseMarker {
  private lastArrival = 0;
  /** Whether an ESC has arrived since the last long pause. */
  private escaped = false;

  /** Returns the bytes that have just arrived, with a mark in front if they follow a pause. */
  mark(bytes: Uint8Array): Uint8Array {
    const silence = this.escaped ? performance.now() - this.lastArrival : 0;
    const long = silence >= LONG_PAUSE_TIME;
    this.restart();
    this.escaped = bytes.includes(ESCAPE) || (this.escaped && !long);
    if (silence < SHORT_PAUSE_TIME) return bytes;
    return Uint8Array.from([long ? LONG_PAUSE : SHORT_PAUSE, ...bytes]);
  }

  /**
   * Starts timing again, so that time in which the host was not reading is not taken for a pause.
   */
  restart(): void {
    this.lastArrival = performance.now();
  }
}
