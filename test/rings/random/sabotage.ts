// Ways to break the system on purpose, to show that the guard notices.
//
// Each one wraps a method, and is never undone. Use it only in a bundle that no other test shares.

import { isRefusal } from "../../../base/refusal.js";
import { Entry } from "../../../hierarchy/directories/entry.js";
import { bracketsOf, Mode, OUTERMOST_RING } from "../../../rings/brackets.js";
import { Linker } from "../../../rings/machine-code/linker.js";

/** Passes the protection of every segment through `change`, both for descriptors and for gates. */
function changeProtection(change) {
  const { protection } = Entry.prototype;
  Entry.prototype.protection = function (user) {
    return change(protection.call(this, user));
  };
}

export const SABOTAGE = {
  crashOnBadLink() {
    const { snap } = Linker.prototype;
    Linker.prototype.snap = function* (pointer) {
      try {
        yield* snap.call(this, pointer);
      } catch (error) {
        throw isRefusal(error) && /no link/.test(error.message) ? new TypeError("sabotage") : error;
      }
    };
  },
  openRingZero: () =>
    changeProtection(({ mode, brackets }) => ({
      mode,
      brackets: brackets.call === 0 ? bracketsOf(0, OUTERMOST_RING) : brackets,
    })),
  letReadersWrite: () =>
    changeProtection(({ mode, brackets }) => ({
      mode: mode & Mode.r ? mode | Mode.w : mode,
      brackets,
    })),
};
