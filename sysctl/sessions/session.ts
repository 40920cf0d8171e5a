// One user's time on the system, from login to logout.

import { type Cancel, SECOND } from "../../emu/clock.js";
import type { Entry } from "../../hierarchy/directories/entry.js";
import type { Process } from "../../rings/process.js";
import { userName } from "../../rings/user.js";
import type { Terminal } from "../../terminals/terminal.js";
import type { UserStatus } from "../gates.js";
import type { Terms } from "../login/terms.js";
import { Attribute } from "../tables/attributes.js";
import type { Attributes } from "../tables/definitions.js";
import type { Occupant } from "./load-control.js";

export interface Notice {
  /** On the monotonic clock. */
  readonly deadline: number;
  readonly cancel: Cancel;
}

export interface Usage {
  /** In milliseconds. */
  readonly processorTime: number;
  readonly pageFaults: number;
}

export class Session implements Occupant {
  readonly name: string;
  readonly project: string;
  readonly weight: number;
  primary = false;
  /** Those in effect. They follow the tables, while the terms stay as they were at login. */
  attributes: Attributes = 0;
  notice: Notice | undefined;
  /** For a temporary person. */
  cancelExpiry: Cancel | undefined;

  /** What was used by the processes that new_proc has replaced, if it has. */
  earlier: Usage | undefined;

  constructor(
    public process: Process,
    public processDirectory: Entry,
    readonly terminal: Terminal,
    readonly terms: Terms,
    readonly loginTime: number,
  ) {
    this.name = userName(process.user);
    this.project = process.user.project;
    this.weight = terms.weight;
  }

  has(attribute: Attributes): boolean {
    return (this.attributes & attribute) !== 0;
  }

  get usage(): Usage {
    const { earlier, process } = this;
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

  /** `now` is on the monotonic clock. */
  statusAt(now: number): UserStatus {
    const { name, weight, primary, nobump, underNotice } = this;
    const loginTime = Math.floor(this.loginTime / SECOND);
    const secondsLeft = Math.max(0, Math.ceil(((this.notice?.deadline ?? now) - now) / SECOND));
    return {
      name,
      line: this.terminal.name,
      loginTime,
      weight,
      primary,
      nobump,
      underNotice,
      secondsLeft,
    };
  }
}
