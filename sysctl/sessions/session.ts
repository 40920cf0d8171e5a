// A session: the record of one user's time on the system, from login to logout.
//
// A session always has a process, but it need not have a terminal. Code that has something to tell
// the user therefore calls `announce` here, and does not use the terminal directly.

import { type Cancel, SECOND } from "../../emu/clock.js";
import type { Entry } from "../../hierarchy/directories/entry.js";
import type { Process } from "../../rings/process.js";
import { userName } from "../../rings/user.js";
import { NOTICE_LIMIT, type Terminal } from "../../terminals/terminal.js";
import type { UserStatus } from "../gates.js";
import type { Terms } from "../login/terms.js";
import { Attribute } from "../tables/attributes.js";
import type { Attributes } from "../tables/definitions.js";
import type { Occupant } from "./load-control.js";

/** A warning that the user will be logged out. */
export interface Notice {
  /** When the logout will happen, on the monotonic clock. */
  readonly deadline: number;
  readonly cancel: Cancel;
}

export interface Usage {
  /** The processor time used, in milliseconds. */
  readonly processorTime: number;
  readonly pageFaults: number;
}

export class Session implements Occupant {
  /** The user's name, as `Person.Project`. */
  readonly name: string;
  readonly project: string;
  readonly weight: number;
  /** True while the user holds a primary line. Otherwise the user is standby. */
  primary = false;
  /** The attributes in effect. They change when the tables do, but the terms stay as at login. */
  attributes: Attributes = 0;
  notice: Notice | undefined;
  /** Cancels the timer that checks whether a temporary person has expired. */
  cancelExpiry: Cancel | undefined;
  /** Only `Sessions.attach` and `Sessions.detach` change the terminal. */
  terminal: Terminal | undefined;
  /** The announcements made while the session had no terminal, oldest first. */
  readonly missed: string[] = [];
  /**
   * The total usage of the processes that `new_proc` has replaced, or undefined if there are none.
   */
  earlierUsage: Usage | undefined;

  /** @param number Counts the logins since boot, so no two sessions have the same number. */
  constructor(
    private readonly number: number,
    public process: Process,
    public processDirectory: Entry,
    readonly terms: Terms,
    readonly loginTime: number,
  ) {
    this.name = userName(process.user);
    this.project = process.user.project;
    this.weight = terms.weight;
  }

  /**
   * The name that `who`, the log and the operator use for this session: its terminal's name, such
   * as `tty01`. With no terminal it is a name such as `none7`, so that the session can still be
   * named.
   */
  get terminalName(): string {
    return this.terminal?.name ?? `none${this.number}`;
  }

  /**
   * Shows the user a line of text. With no terminal, the text is kept until one is attached. If too
   * many are kept, the oldest is dropped, since the newest may warn of a logout.
   */
  announce(text: string): void {
    if (this.terminal !== undefined) this.terminal.announce(text);
    else if (this.missed.push(text) > NOTICE_LIMIT) this.missed.shift();
  }

  has(attribute: Attributes): boolean {
    return (this.attributes & attribute) !== 0;
  }

  /** The usage of all this session's processes together. */
  get usage(): Usage {
    const { earlierUsage: earlier, process } = this;
    return {
      processorTime: (earlier?.processorTime ?? 0) + process.task.processorTime,
      pageFaults: (earlier?.pageFaults ?? 0) + process.pageFaults,
    };
  }

  get partyLine(): boolean {
    return this.has(Attribute.primary_line);
  }

  get nobump(): boolean {
    return this.has(Attribute.nobump);
  }

  get underNotice(): boolean {
    return this.notice !== undefined;
  }

  get status(): "primary" | "standby" {
    return this.primary ? "primary" : "standby";
  }

  /** Returns what `who` shows for this session. `now` is the time on the monotonic clock. */
  statusAt(now: number): UserStatus {
    const { name, weight, primary, nobump, underNotice } = this;
    const loginTime = Math.floor(this.loginTime / SECOND);
    const secondsLeft = Math.max(0, Math.ceil(((this.notice?.deadline ?? now) - now) / SECOND));
    return {
      name,
      terminalName: this.terminalName,
      loginTime,
      weight,
      primary,
      nobump,
      underNotice,
      secondsLeft,
    };
  }
}
