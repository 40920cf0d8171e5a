// The operator's requests, from the console or from a system administrator's `operator` command.
//
// Each request is declared once, for parsing and for `help`, and runs in the system control process.

import { formatTime, SECOND } from "../emu/clock.js";
import { columns, counted, nearest, printable } from "../emu/phrases.js";
import { Refusal } from "../emu/refusal.js";
import type { Native } from "../emu/scheduler/event-channel.js";
import type { User } from "../rings/user.js";
import type { Control } from "./control.js";
import type { Sessions } from "./sessions.js";
import { loadLine, userRow } from "./who.js";

interface Request {
  readonly usage: string;
  readonly summary: string;
  perform(words: readonly string[]): string[];
}

export class Operator {
  private readonly requests = new Map<string, Request>([
    ["who", { usage: "who", summary: "list the users, oldest first", perform: () => this.who() }],
    [
      "shutdown",
      { usage: "shutdown", summary: "log everyone out and stop", perform: () => this.shutDown() },
    ],
    ["help", { usage: "help", summary: "list the requests", perform: () => this.help() }],
  ]);

  constructor(
    private readonly control: Control,
    private readonly sessions: Sessions,
    private readonly shutdown: () => void,
  ) {}

  /** The lines of the answer. A request that cannot be done is refused. */
  *perform(_sender: User, [name, ...words]: readonly string[]): Native<string[]> {
    if (name === undefined) return [];
    const request = this.requests.get(name);
    if (request !== undefined) return request.perform(words);
    const near = nearest(name, this.requests.keys());
    throw new Refusal(
      "bad_argument",
      `There is no request ${printable(name)}`,
      near ? `Did you mean ${near}?` : "Type help.",
    );
  }

  private who(): string[] {
    const who = this.sessions.who(() => true);
    const { clock } = this.control.machine;
    return [
      loadLine(who),
      ...columns(
        who.users.map((user) => userRow(user, formatTime(clock, user.loginTime * SECOND))),
      ),
    ];
  }

  private shutDown(): string[] {
    this.shutdown();
    return [`Shutting down, with ${counted(this.sessions.all.length, "user")} in.`];
  }

  private help(): string[] {
    return columns([...this.requests.values()].map(({ usage, summary }) => [usage, summary]));
  }
}
