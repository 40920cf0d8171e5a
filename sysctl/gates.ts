// The declarations of the gates by which a user's process calls system control.
//
// There are three gate segments. Every user may call `system_control_`. Every user may also call
// `project_admin_`, whose gates look in the tables to see what the caller may do. `admin_gate_` is
// protected only by its ACL (access control list), which names the system administrators. The code
// behind the gates is in gate-bodies/.
//
// The SAT is the installed table of projects, and is compiled from the SMF (system master file). A
// PDT is a project's installed table of users, and is compiled from its PMF (project master file).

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
  uncounted,
  type ValueOf,
} from "../rings/argument-kinds.js";
import { gate, gateSegment } from "../rings/gate.js";
import { PERSON_LIMIT, USER_LIMIT } from "./tables/names.js";

const USER_STATUS = structure({
  name: NAME_TEXT,
  /** The name of the user's terminal, such as `tty01`. */
  terminalName: NAME_TEXT,
  /** When the user logged in, in seconds since 1970. */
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
  /** The number of users under notice of logout. `count` and `primaryCount` leave them out. */
  noticeCount: integer(),
  maxUsers: integer(),
  /**
   * The users, in order of login. A `nolist` user is listed only to themselves and the operator.
   */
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
  /** The current time, in seconds since 1970. */
  time: integer(),
});

const USAGE = structure({
  /** When the user logged in, in seconds since 1970. */
  loginTime: integer(),
  weight: integer(),
  /** The ratio of the governor that limits this user's processor time, or 0 if there is none. */
  ratio: integer(),
  /** The processor time and the page faults are totals for all the session's processes. */
  processorMilliseconds: integer(),
  pageFaults: integer(),
});

const OWN_PROJECT = structure({
  name: NAME_TEXT,
  directory: NAME_TEXT,
  rank: choice("delegated", "registered"),
  /** Whether the project may register temporary persons, which takes `temp_persons` in its mask. */
  temporaryPersons: flag,
});
export type OwnProject = ValueOf<typeof OWN_PROJECT>;

/** The most bytes in a message. This limit and the next bound the memory that messages can take. */
const MESSAGE_LIMIT = 1000;
/** The most messages that may wait for one user. */
export const HELD_MESSAGE_LIMIT = 50;

export const systemControl = gateSegment("system_control_", {
  /**
   * Logs the caller out, and never returns. With `hold`, the connection stays open for another
   * login.
   */
  logout: gate(
    [
      ["hold", flag],
      ["brief", flag],
    ],
    nothing,
  ),
  own_status: gate([], OWN_STATUS),
  who: gate([], WHO),
  /**
   * Formats a time in seconds since 1970 like `2026-12-20 14:05:09 UTC`, in the host's time zone.
   */
  format_time: gate([["time", integer()]], NAME_TEXT),
  /** Replaces the caller's process with a new one in the same session, and so never returns. */
  new_process: gate([], nothing),
  usage: gate([], USAGE),
  /**
   * Sends a message, and returns whether it has been shown yet. An empty project means any project.
   * The person and the project may be star names (patterns).
   */
  send_message: gate(
    [
      ["person", NAME_TEXT],
      ["project", NAME_TEXT],
      ["message", text(MESSAGE_LIMIT)],
    ],
    flag,
  ),
  /** Sets whether messages are shown as they arrive. If so, returns those that were waiting. */
  accept_messages: gate([["accepting", flag]], uncounted(list(NAME_TEXT, HELD_MESSAGE_LIMIT))),
  /** Names the command that shows waiting messages. With none, messages are shown as they come. */
  offer_messages: gate([["command name", text(256)]], nothing),
  /**
   * Returns whether the caller is a system administrator, and if not, which projects they
   * administer.
   */
  own_authority: gate([], structure({ system: flag, projects: list(OWN_PROJECT, HALF_MASK) })),
  /** Returns the size of the caller's screen. Both figures are 0 if it is not known. */
  own_screen: gate([], structure({ rows: integer(), columns: integer() })),
});

const LINES = list(NAME_TEXT, HALF_MASK);
/** A list of words, with room for as many as a typed line can hold. */
const WORDS = list(NAME_TEXT, 2048);
const REPORT = uncounted(structure({ problems: LINES, notes: LINES }));
export type Report = ValueOf<typeof REPORT>;

const PERSON = ["person", NAME_TEXT] as const;
const PROJECT = ["project", NAME_TEXT] as const;
const PASSWORD = ["password", NAME_TEXT] as const;
/** With this flag set, a gate returns its report but changes nothing, and ignores any password. */
const CHECK_ONLY = ["check only", flag] as const;

/**
 * Declares a parameter that holds statements for one entry of a master file. Only the listed
 * keywords are allowed, so a caller cannot use a keyword that would begin another entry.
 */
const settings = <const Keyword extends string>(
  ...keywords: Keyword[]
): readonly [
  "settings",
  Kind<readonly { readonly keyword: Keyword; readonly value: string }[]>,
] => ["settings", list(structure({ keyword: choice(...keywords), value: NAME_TEXT }), 16)];
export const ADD_USER_KEYWORDS = ["attributes", "initproc", "homedir", "ring"] as const;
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
  /**
   * Returns the hash of a project's password for anonymous users, in the form that a PDT stores.
   */
  hash_password: gate([PROJECT, PASSWORD], block),
  add_user: gate([PERSON, PROJECT, settings(...ADD_USER_KEYWORDS)], REPORT),
  remove_user: gate([PERSON, PROJECT], REPORT),
  register_temporary: gate(
    [PERSON, PROJECT, ["expiry", NAME_TEXT], settings(...ADD_USER_KEYWORDS), PASSWORD, CHECK_ONLY],
    REPORT,
  ),
  set_password: gate([PERSON, PASSWORD, CHECK_ONLY], REPORT),
  explain_login: gate([["login line", WORDS]], LINES),
  /** Returns the report that add_user would return, and changes nothing. */
  check_add_user: gate([PERSON, PROJECT, settings(...ADD_USER_KEYWORDS)], REPORT),
  /**
   * Returns the pathname of the project's PMF, or of the SMF if the project is empty. Returns an
   * empty string unless the caller may install the table that is made from that file.
   */
  master_file: gate([PROJECT], NAME_TEXT),
});

const PERSON_STATUS = structure({
  name: NAME_TEXT,
  defaultProject: NAME_TEXT,
  temporaryOn: NAME_TEXT,
  /** When a temporary person expires, in seconds since 1970. */
  expires: integer(),
});
export type PersonStatus = ValueOf<typeof PERSON_STATUS>;

export const adminGate = gateSegment("admin_gate_", {
  /**
   * Returns a project's installed PDT, with the marker "as installed" in place of any password
   * hash.
   */
  read_pdt: gate([PROJECT], block),
  read_sat: gate([], block),
  list_persons: gate([], list(PERSON_STATUS, PERSON_LIMIT)),
  read_log: gate([], LINES),
  register: gate([PERSON, ["default project", NAME_TEXT], PASSWORD, CHECK_ONLY], REPORT),
  new_project: gate([PROJECT, settings(...PROJECT_KEYWORDS)], REPORT),
  edit_project: gate([PROJECT, settings(...PROJECT_KEYWORDS)], REPORT),
  delete_project: gate([PROJECT], REPORT),
  operator_request: gate([["request", WORDS]], uncounted(LINES)),
  /**
   * These two return the reports that new_project and edit_project would return, and change
   * nothing.
   */
  check_new_project: gate([PROJECT, settings(...PROJECT_KEYWORDS)], REPORT),
  check_edit_project: gate([PROJECT, settings(...PROJECT_KEYWORDS)], REPORT),
});

/**
 * Splits a typed request into words. In `set_password PERSON PASSWORD`, everything after the person
 * is one word, so that spaces inside the password are kept.
 */
export function requestWords(line: string): string[] {
  const [, person, password] =
    /^\s*set_password\s+(\S+)[ \t]+([^ \t\r\n](?:.*[^ \t\r\n])?)/s.exec(line) ?? [];
  if (person !== undefined && password !== undefined) return ["set_password", person, password];
  return line.split(/\s+/).filter((word) => word !== "");
}

/**
 * Says whether a request is `set_password` without its password. The code that read the request
 * must then ask for the password, and add it as one more word.
 */
export const wantsPassword = (words: readonly string[]): boolean =>
  words[0] === "set_password" && words.length === 2;
