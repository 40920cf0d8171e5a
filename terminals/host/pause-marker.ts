// Marks the pauses in one keyboard's bytes, so that a lone ESC can be told from the start of a key.
//
// Pauses are timed as the bytes arrive, because the line editor may read them much later. Only
// pauses after an ESC are marked, so other input passes unchanged.

import { LONG_PAUSE, SHORT_PAUSE } from "../connection.js";
import { ESCAPE } from "../keys.js";

/** In milliseconds. A person takes longer than this between two keys. */
const SHORT_PAUSE_TIME = 100;

/** In milliseconds. A network takes less than this between two parts of one key. */
const LONG_PAUSE_TIME = 500;

export class PauseMarker {
  private lastArrival = 0;
  /** An ESC has come since the last long pause. */
  private escaped = false;

  /** Gives the bytes that have just arrived, with a mark in front if they follow a pause. */
  mark(bytes: Uint8Array): Uint8Array {
    const silence = this.escaped ? performance.now() - this.lastArrival : 0;
    const long = silence >= LONG_PAUSE_TIME;
    this.restart();
    this.escaped = bytes.includes(ESCAPE) || (this.escaped && !long);
    if (silence < SHORT_PAUSE_TIME) return bytes;
    return Uint8Array.from([long ? LONG_PAUSE : SHORT_PAUSE, ...bytes]);
  }

  /** Time in which the host was not reading is not a pause. */
  restart(): void {
    this.lastArrival = performance.now();
  }
}
