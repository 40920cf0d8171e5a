// The real host's clock and cryptography, in the form that the machine asks for.

import type { Clock, Zone } from "../../emu/clock.js";
import type { Cryptography } from "../../sysctl/login/passwords.js";
import { argon2id } from "./argon2.js";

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

export const hostCryptography: Cryptography = {
  randomBytes: (count) => crypto.getRandomValues(new Uint8Array(count)),
  argon2id,
};
