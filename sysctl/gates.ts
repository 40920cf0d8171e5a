// The declarations of the gates to system control.
//
// Every user may call `system_control_`, which asks the tables what he may do. The ACL of
// `admin_gate_` names the system administrators, and that is the whole of its protection.

import { HALF_MASK } from "../emu/words.js";
import { NAME_TEXT } from "../hierarchy/gates.js";
import { flag, integer, list, nothing, structure, type ValueOf } from "../rings/argument-kinds.js";
import { gate, gateSegment } from "../rings/gate.js";
import { USER_LIMIT } from "./tables/names.js";

const USER_STATUS = structure({
  name: NAME_TEXT,
  line: NAME_TEXT,
  /** In seconds since 1970. */
  loginTime: integer(),
  weight: integer(),
  primary: flag,
  nobump: flag,
  underNotice: flag,
  secondsLeft: integer(),
});
export type UserStatus = ValueOf<typeof USER_STATUS>;

const WHO = structure({
  units: integer(),
  maxUnits: integer(),
  count: integer(),
  maxUsers: integer(),
  /** Oldest first. Those with `nolist` are counted, but listed only to themselves and the operator. */
  users: list(USER_STATUS, USER_LIMIT),
});
export type Who = ValueOf<typeof WHO>;

const OWN_STATUS = structure({
  person: NAME_TEXT,
  project: NAME_TEXT,
  brief: flag,
  startUp: flag,
  processorMicroseconds: integer(),
  pageFaults: integer(),
  /** In seconds since 1970. */
  time: integer(),
});

export const systemControl = gateSegment("system_control_", {
  /** It does not return. */
  logout: gate(
    [
      ["hold", flag],
      ["brief", flag],
    ],
    nothing,
  ),
  own_status: gate([], OWN_STATUS),
  who: gate([], WHO),
  /** A time in seconds since 1970, as `2026-12-20 14:05:09 UTC` in the host's zone. */
  format_time: gate([["time", integer()]], NAME_TEXT),
});

export const LINES = list(NAME_TEXT, HALF_MASK);
