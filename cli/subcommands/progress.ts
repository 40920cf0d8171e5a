// Reports the progress of long work on standard error, at most once a second. Work that ends within
// a second prints nothing.

import { counted } from "../../base/phrases.js";
import { SECOND } from "../../emu/clock.js";

/**
 * Returns a function to call after each item. It prints lines like "Copying: 9 records so far...".
 */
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
