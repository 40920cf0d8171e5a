// Progress on long work, on standard error. Work that is over within a second says nothing.

import { counted } from "../../base/phrases.js";
import { SECOND } from "../../emu/clock.js";

/** It gives what to call after each item. */
export function progressOn(doing: string, noun: string, plural?: string): () => void {
  let done = 0;
  let next = performance.now() + SECOND;
  return () => {
    done++;
    if (performance.now() < next) return;
    next = performance.now() + SECOND;
    console.error(`${doing}: ${counted(done, noun, plural)} so far...`);
  };
}
