// The real host's clock and cryptography, in the form that the machine asks for.

import type { Clock, Zone } from "../emu/clock.js";
import { Turns } from "../emu/scheduler/turns.js";
import type { Cryptography } from "../sysctl/passwords.js";

/** Node's timers overflow beyond this many milliseconds. Nothing waits so long at a stretch. */
const LONGEST_DELAY = 2 ** 31 - 1;

/** By its offset. The zone's own name would cost the loading of the host's locale data. */
function zoneAt(time: number): Zone {
  const minutesEast = -new Date(time).getTimezoneOffset();
  const digits = (value: number): string => String(Math.floor(value)).padStart(2, "0");
  const size = Math.abs(minutesEast);
  const offset = `${minutesEast < 0 ? "-" : "+"}${digits(size / 60)}:${digits(size % 60)}`;
  return { name: minutesEast === 0 ? "UTC" : `UTC${offset}`, minutesEast };
}

export const hostClock: Clock = {
  calendar: () => Date.now(),
  monotonic: () => performance.now(),
  zoneAt,
  after(delay, action) {
    const timer = setTimeout(action, Math.min(delay, LONGEST_DELAY));
    return () => clearTimeout(timer);
  },
  soon: (action) => void setImmediate(action),
};

/**
 * Hashes share Node's four worker threads with the disk's syncs. Leaving two free means that a
 * crowd of logins cannot hold up a commit.
 */
const HASHES_AT_ONCE = 2;
const hashing = new Turns(HASHES_AT_ONCE);

/** The library's number for argon2id. Its own name for it is a constant that cannot be imported. */
const ARGON2ID = 2;
let argon2: Promise<typeof import("@node-rs/argon2")> | undefined;

export const hostCryptography: Cryptography = {
  randomBytes: (count) => crypto.getRandomValues(new Uint8Array(count)),
  async argon2id(password, { salt, memoryKibibytes, passes, lanes }, outputLen) {
    argon2 ??= import("@node-rs/argon2");
    const { hashRaw } = await argon2;
    const cost = { memoryCost: memoryKibibytes, timeCost: passes, parallelism: lanes };
    return hashing.take("everyone", () =>
      hashRaw(password, { algorithm: ARGON2ID, salt, outputLen, ...cost }),
    );
  },
};
