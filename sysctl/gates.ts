// The declarations of the gates to system control.
//
// Every user may call `system_control_`, and `project_admin_` too, which asks the tables what he may
// do. The ACL of `admin_gate_` names the system administrators, and that is its whole protection.

import { HALF_MASK } from "../emu/words.js";
import { NAME_TEXT } from "../hierarchy/gates.js";
import {
  block,
  choice,
  flag,
  integer,
  type Kind,
  list,
  nothing,
  structure,
  text,
  unrepeatable,
  type ValueOf,
} from "../rings/argument-kinds.js";
import { gate, gateSegment } from "../rings/gate.js";
import { PERSON_LIMIT, USER_LIMIT } from "./tables/names.js";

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
  primaryCount: integer(),
  /** Those under notice are in neither count. */
  noticeCount: integer(),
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
  /** Whether this process came from new_proc, and not from the login. */
  replacement: flag,
  processorMicroseconds: integer(),
  pageFaults: integer(),
  /** In seconds since 1970. */
  time: integer(),
});

const USAGE = structure({
  /** In seconds since 1970. */
  loginTime: integer(),
  weight: integer(),
  /** The governor's, or 0 if there is none. */
  ratio: integer(),
  /** These two are for all the session's processes. */
  processorMilliseconds: integer(),
  pageFaults: integer(),
});

const OWN_PROJECT = structure({
  name: NAME_TEXT,
  directory: NAME_TEXT,
  rank: choice("delegated", "registered"),
  /** Whether the project's mask has `temp_persons`. */
  temporaryPersons: flag,
});
export type OwnProject = ValueOf<typeof OWN_PROJECT>;

/** Bytes in a message, and messages that may wait for one user. They bound a mailbox's memory. */
const MESSAGE_LIMIT = 1000;
export const HELD_MESSAGE_LIMIT = 50;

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
  /** It does not return: the session goes on in a fresh process. */
  new_process: gate([], nothing),
  usage: gate([], USAGE),
  /** With no project, to that person on any. Either may be a star name. It tells whether the message has been seen. */
  send_message: gate(
    [
      ["person", NAME_TEXT],
      ["project", NAME_TEXT],
      ["message", text(MESSAGE_LIMIT)],
    ],
    flag,
  ),
  /** It gives the messages that were waiting. */
  accept_messages: gate([["accepting", flag]], unrepeatable(list(NAME_TEXT, HELD_MESSAGE_LIMIT))),
  /** Names the command that shows waiting messages. With none, messages are shown as they come. */
  offer_messages: gate([["command name", text(256)]], nothing),
  /** Whether the caller is a system administrator, and if not, which projects they administer. */
  own_authority: gate([], structure({ system: flag, projects: list(OWN_PROJECT, HALF_MASK) })),
  /** The size of the caller's screen. Both figures are 0 if it is not known. */
  own_screen: gate([], structure({ rows: integer(), columns: integer() })),
});

const LINES = list(NAME_TEXT, HALF_MASK);
/** As many as a typed line can hold. */
const WORDS = list(NAME_TEXT, 2048);
const REPORT = unrepeatable(structure({ problems: LINES, notes: LINES }));
export type Report = ValueOf<typeof REPORT>;

const PERSON = ["person", NAME_TEXT] as const;
const PROJECT = ["project", NAME_TEXT] as const;
const PASSWORD = ["password", NAME_TEXT] as const;
/** The report is given, but nothing is changed, and a password is not looked at. */
const CHECK_ONLY = ["check only", flag] as const;

/** Statements for a master file. The keywords are fixed, so that none can open another entry. */
const settings = <const Keyword extends string>(
  ...keywords: Keyword[]
): readonly [
  "settings",
  Kind<readonly { readonly keyword: Keyword; readonly value: string }[]>,
] => ["settings", list(structure({ keyword: choice(...keywords), value: NAME_TEXT }), 16)];
export const USER_KEYWORDS = ["attributes", "initproc", "homedir", "ring"] as const;
export const PROJECT_KEYWORDS = [
  "projectdir",
  "administrator",
  "maxprim",
  "quota",
  "ring",
  "attributes",
] as const;

export const projectAdmin = gateSegment("project_admin_", {
  install: gate([["kind of table", choice("pdt", "sat")], ["table", block], CHECK_ONLY], REPORT),
  /** An anonymous password, as a PDT stores it. */
  hash_password: gate([PROJECT, PASSWORD], block),
  add_user: gate([PERSON, PROJECT, settings(...USER_KEYWORDS)], REPORT),
  remove_user: gate([PERSON, PROJECT], REPORT),
  register_temporary: gate(
    [PERSON, PROJECT, ["expiry", NAME_TEXT], settings(...USER_KEYWORDS), PASSWORD, CHECK_ONLY],
    REPORT,
  ),
  set_password: gate([PERSON, PASSWORD, CHECK_ONLY], REPORT),
  explain_login: gate([["login line", WORDS]], LINES),
  /** Gives the report that add_user would give, and changes nothing. */
  check_add_user: gate([PERSON, PROJECT, settings(...USER_KEYWORDS)], REPORT),
  /**
   * The pathname of the project's PMF, or with no project that of the SMF. It is empty unless the
   * caller may install the table that is made from that file.
   */
  master_file: gate([PROJECT], NAME_TEXT),
});

const PERSON_STATUS = structure({
  name: NAME_TEXT,
  defaultProject: NAME_TEXT,
  temporaryOn: NAME_TEXT,
  /** In seconds since 1970. */
  expires: integer(),
});
export type PersonStatus = ValueOf<typeof PERSON_STATUS>;

export const adminGate = gateSegment("admin_gate_", {
  /** With "as installed" in place of any password hash. */
  read_pdt: gate([PROJECT], block),
  read_sat: gate([], block),
  list_persons: gate([], list(PERSON_STATUS, PERSON_LIMIT)),
  read_log: gate([], LINES),
  register: gate([PERSON, ["default project", NAME_TEXT], PASSWORD, CHECK_ONLY], REPORT),
  new_project: gate([PROJECT, settings(...PROJECT_KEYWORDS)], REPORT),
  edit_project: gate([PROJECT, settings(...PROJECT_KEYWORDS)], REPORT),
  delete_project: gate([PROJECT], REPORT),
  operator_request: gate([["request", WORDS]], unrepeatable(LINES)),
  /** These give the reports that new_project and edit_project would give, and change nothing. */
  check_new_project: gate([PROJECT, settings(...PROJECT_KEYWORDS)], REPORT),
  check_edit_project: gate([PROJECT, settings(...PROJECT_KEYWORDS)], REPORT),
});

/** A password on the operator's own line is one word, with the blanks inside it kept as typed. */
export function requestWords(line: string): string[] {
  const [, person, password] =
    /^\s*set_password\s+(\S+)[ \t]+([^ \t\r\n](?:.*[^ \t\r\n])?)/s.exec(line) ?? [];
  if (person !== undefined && password !== undefined) return ["set_password", person, password];
  return line.split(/\s+/).filter((word) => word !== "");
}

/** Whether whoever takes an operator's request must ask for a password, and add it as one word. */
export const wantsPassword = (words: readonly string[]): boolean =>
  words[0] === "set_password" && words.length === 2;
