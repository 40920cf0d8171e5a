// Provides the host's clock and cryptography. The machine never calls Node for these directly. It
// is handed a `Clock` and a `Cryptography`, so that tests can hand it simulated ones.

import type { Clock, Zone } from "../../emu/clock.js";
import type { Cryptography } from "../../sysctl/login/passwords.js";
import { argon2id } from "./argon2.js";

/**
 * The longest delay that Node's timers accept, in milliseconds (about 25 days). A longer delay is
 * shortened to this. Nothing in the system waits that long at one time.
 */
const LONGEST_DELAY = 2 ** 31 - 1;

/**
 * Returns the host's time zone, named by its offset, as in "UTC+02:00". Finding the zone's usual
 * name would make Node load its locale data, which takes time.
 */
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

export const hostCryptography: Cryptography = {
  randomBytes: (count) => crypto.getRandomValues(new Uint8Array(count)),
  argon2id,
};
