// Formats the list of logged-in users as text. The users' `who` command and the operator's `who`
// request both use these functions, so they show the same things in the same way.

import { counted } from "../../base/phrases.js";
import type { UserStatus, Who } from "../gates.js";

export function loadLine({ units, maxUnits, count, maxUsers }: Who): string {
  return `Load = ${units} out of ${maxUnits} units: users = ${count} out of ${maxUsers}`;
}

export function loadLines(who: Who): string[] {
  const { count, primaryCount, noticeCount } = who;
  return [
    loadLine(who),
    `${primaryCount} primary, ${count - primaryCount} standby, and ${noticeCount} more under notice.`,
  ];
}

/**
 * Returns the cells of one user's row in `who -long`. `time` is their login time, already
 * formatted.
 */
export function userRow(user: UserStatus, time: string): string[] {
  const remarks = [
    ...(user.nobump ? ["nobump"] : []),
    ...(user.underNotice ? [`under notice, ${counted(user.secondsLeft, "second")} left`] : []),
  ];
  const status = user.primary ? "primary" : "standby";
  return [
    user.name,
    user.terminalName,
    time.slice(0, 16),
    counted(user.weight, "unit"),
    status,
    remarks.join(", "),
  ];
}
