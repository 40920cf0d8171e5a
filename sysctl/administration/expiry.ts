// Parses the time at which a temporary person expires, as an administrator types it.

import { printable } from "../../base/phrases.js";
import { Refusal } from "../../base/refusal.js";
import { type Clock, DAY, HOUR, MINUTE, SECOND } from "../../emu/clock.js";

const UNITS = { seconds: SECOND, minutes: MINUTE, hours: HOUR, days: DAY, weeks: 7 * DAY };
/** How far in the future an expiry may be, in years. */
const YEAR_LIMIT = 100;

/**
 * Returns the calendar time that `text` names, rounded up to a second. The text is a span from now
 * (`30d`, `2hours`), a date (meaning the end of that day), or a date and time (`2027-01-31T17:00`).
 */
export function parseExpiry(text: string, clock: Clock): number {
  const now = clock.calendar();
  const expiry = afterSpan(text, now) ?? atDate(text, clock);
  const refuse = (reason: string): never => {
    throw new Refusal("bad_argument", `${reason}, not ${printable(text)}`);
  };
  if (expiry === undefined)
    return refuse("An expiry is a span such as 90m, 12h or 30d, or a date such as 2030-06-30");
  if (expiry <= now) refuse("An expiry must lie in the future");
  const today = new Date(now);
  if (expiry > today.setUTCFullYear(today.getUTCFullYear() + YEAR_LIMIT))
    refuse(`An expiry must lie within ${YEAR_LIMIT} years`);
  return Math.ceil(expiry / SECOND) * SECOND;
}

function afterSpan(text: string, now: number): number | undefined {
  const [, count, name = "?"] = /^\+?(\d+) ?([a-z]+)$/.exec(text) ?? [];
  const unit = Object.entries(UNITS).find(([full]) => full.startsWith(name))?.[1];
  return unit === undefined ? undefined : now + Number(count) * unit;
}

function atDate(text: string, clock: Clock): number | undefined {
  const [, date, time] = /^(\d{4}-\d\d-\d\d)(?:[T _](\d\d:\d\d(?::\d\d)?))?$/.exec(text) ?? [];
  const asUtc = Date.parse(`${date}T${time ?? "00:00"}Z`);
  // Date.parse turns 30 February into a day in March, so check that the date is unchanged.
  if (Number.isNaN(asUtc) || !new Date(asUtc).toISOString().startsWith(date ?? ""))
    return undefined;
  const local = asUtc + (time === undefined ? DAY : 0);
  const offsetAt = (when: number): number => clock.zoneAt(when).minutesEast * MINUTE;
  // The zone's offset depends on the time (daylight saving), so a first estimate is refined once.
  return local - offsetAt(local - offsetAt(local));
}
