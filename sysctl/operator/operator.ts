// The operator's requests, from the console or from a system administrator's `operator` command.
//
// Each request is declared once, in the table in `Operator`, which serves both for checking a typed
// request and for `help`. Every request runs in the system control process.

import { columns, counted, nearest, printable } from "../../base/phrases.js";
import { Refusal } from "../../base/refusal.js";
import { type Cancel, formatTime, SECOND } from "../../emu/clock.js";
import { awaiting, type Native } from "../../emu/scheduler/event-channel.js";
import { INITIALIZER, type User, userName } from "../../rings/user.js";
import { setPassword } from "../administration/persons.js";
import type { ControlContext } from "../context.js";
import type { Installer } from "../install/installer.js";
import type { Session } from "../sessions/session.js";
import { type Sessions, SHUTTING_DOWN } from "../sessions/sessions.js";
import { loadLine, loadLines, userRow } from "../sessions/who.js";
import { isLookAlikeWarning } from "../tables/look-alike-names.js";
import { patternMatches } from "../tables/names.js";
import { type LoadLimit, WARNING_SECONDS_LIMIT } from "../tables/sat-rules.js";
import { setLimit, showLimit } from "./operator-limits.js";

interface Request {
  /** The operands as `help` shows them. Braces mark an optional one, and `...` means any number. */
  readonly operands: string;
  readonly summary: string;
  readonly shortName?: string;
  /** True if `perform` should not log the request, because it changes nothing or logs itself. */
  readonly unlogged?: boolean;
  perform(words: string[], sender: User): string[] | Native<string[]>;
}

const refuse = (reason: string, subject = ""): never => {
  throw new Refusal("bad_argument", reason, printable(subject));
};

/**
 * Returns what the sender must type before a request: nothing at the console, and `operator ` at a
 * terminal. Advice needs the prefix, because at a terminal `start` and `help` are different
 * commands.
 */
const prefixFor = (sender: User): string => (sender === INITIALIZER ? "" : "operator ");

const isNumber = (word: string | undefined): boolean => /^\d+$/.test(word ?? "");

function parseSeconds(word = "0"): number {
  if (isNumber(word) && Number(word) <= WARNING_SECONDS_LIMIT) return Number(word);
  return refuse(`The seconds must be a number from 0 to ${WARNING_SECONDS_LIMIT}`, word);
}

export class Operator {
  private cancelShutdown: Cancel | undefined;
  private readonly requests = new Map<string, Request>(
    Object.entries({
      who: {
        operands: "",
        summary: "list the users, oldest first",
        unlogged: true,
        perform: () => this.who(),
      },
      hmu: {
        operands: "",
        summary: "say how many users there are",
        unlogged: true,
        perform: () => loadLines(this.sessions.who(() => true)),
      },
      maxunits: {
        operands: "{N}",
        shortName: "maxu",
        summary: "show or set the limit on load units, until the next SAT or boot",
        perform: ([word], sender) => this.limit("maxUnits", word, sender),
      },
      maxusers: {
        operands: "{N}",
        summary: "show or set the limit on users, until the next SAT or boot",
        perform: ([word], sender) => this.limit("maxUsers", word, sender),
      },
      bump: {
        operands: "USER {SECONDS} {MESSAGE...}",
        summary: "log users out, at once or after notice",
        perform: (words, sender) => this.bump(words, sender),
      },
      unbump: {
        operands: "USER {MESSAGE...}",
        summary: "withdraw their notice",
        perform: (words) => this.unbump(words),
      },
      warn: {
        operands: "USER MESSAGE...",
        shortName: "w",
        summary: "send them a message",
        perform: (words) => this.warn(words),
      },
      stop: {
        operands: "",
        summary: "allow no more logins",
        perform: (_, sender) => this.stop(sender),
      },
      start: {
        operands: "",
        summary: "allow logins again, and call off a shutdown",
        perform: () => this.start(),
      },
      set_password: {
        operands: "PERSON {PASSWORD...}",
        summary: "set a password, which is asked for if left out",
        unlogged: true,
        perform: (words, sender) => this.setPassword(words, sender),
      },
      shutdown: {
        operands: "{SECONDS}",
        shortName: "shut",
        summary: "log everyone out and stop, at once or after notice",
        perform: ([word], sender) => this.shutDown(parseSeconds(word), sender),
      },
      help: {
        operands: "",
        summary: "list the requests",
        unlogged: true,
        perform: () => this.help(),
      },
    } satisfies Record<string, Request>),
  );

  constructor(
    private readonly control: ControlContext,
    private readonly sessions: Sessions,
    private readonly installer: Installer,
    private readonly beginShutdown: () => void,
  ) {}

  /** Performs a request and returns the lines of the answer, or throws a refusal. */
  *perform(sender: User, [typed, ...words]: readonly string[]): Native<string[]> {
    if (typed === undefined) return [];
    const [name, request] = this.find(typed, sender);
    const { operands } = request;
    const declared = operands.split(" ").filter((word) => word !== "");
    const tooMany = words.length > declared.length && !operands.includes("...");
    const required = declared.filter((word) => !word.startsWith("{"));
    if (tooMany || words.length < required.length) {
      refuse("That is not the form of the request", `Usage: ${name} ${operands}`);
    }
    if (/^-[a-z]/i.test(words[0] ?? ""))
      refuse(
        `There is no control argument ${printable(words[0] ?? "")}`,
        `Usage: ${name} ${operands}`,
      );
    const result = request.perform([...words], sender);
    const answer = Array.isArray(result) ? result : yield* result;
    if (!request.unlogged)
      this.control.log.write(`operator: ${[name, ...words].join(" ")}, by ${userName(sender)}.`);
    return answer;
  }

  private find(typed: string, sender: User): [string, Request] {
    const found = [...this.requests].find(
      ([name, { shortName }]) => typed === name || typed === shortName,
    );
    const near = nearest(typed, this.requests.keys());
    return (
      found ??
      refuse(
        "There is no such request",
        near ? `Did you mean ${near}?` : `Type ${prefixFor(sender)}help for a list.`,
      )
    );
  }

  private who(): string[] {
    const who = this.sessions.who(() => true);
    const { clock } = this.control.machine;
    const rows = who.users.map((user) => userRow(user, formatTime(clock, user.loginTime * SECOND)));
    return [loadLine(who), ...columns(rows)];
  }

  private limit(limit: LoadLimit, word: string | undefined, sender: User): string[] {
    const { sat } = this.control.tables;
    if (word === undefined) return showLimit(sat, limit);
    return setLimit(sat, limit, isNumber(word) ? Number(word) : Number.NaN, prefixFor(sender));
  }

  /**
   * Logs users out. A user with the `nobump` attribute is spared, unless named by their terminal.
   */
  private bump(words: string[], sender: User): string[] {
    const named = words[0];
    const targets = this.takeTargets(words);
    const seconds = isNumber(words[0]) ? parseSeconds(words.shift()) : 0;
    const reason = ["Bumped by the operator", ...message(words)].join(": ");
    const spared = targets.filter((session) => session.nobump && session.terminalName !== named);
    const bumped = targets.filter((session) => !spared.includes(session));
    this.sessions.logOutAfter(bumped, seconds, reason);
    return [
      ...bumped.map(
        ({ name }) =>
          `${name} is bumped${seconds > 0 ? `, with ${counted(seconds, "second")} of notice` : ""}.`,
      ),
      ...spared.map(
        ({ name, terminalName }) =>
          `${name} has nobump, and stays. To insist: ${prefixFor(sender)}bump ${terminalName}`,
      ),
    ];
  }

  private unbump(words: string[]): string[] {
    const targets = this.takeTargets(words).filter((session) => session.underNotice);
    if (targets.length === 0) refuse("No such user is under notice");
    for (const session of targets) this.sessions.withdrawNotice(session);
    this.tell(targets, words);
    return targets.map(({ name }) => `${name} stays.`);
  }

  private warn(words: string[]): string[] {
    const targets = this.takeTargets(words);
    if (words.length === 0) refuse("The message is missing");
    this.tell(targets, words);
    return [`Sent to ${counted(targets.length, "user")}.`];
  }

  private stop(sender: User): string[] {
    this.sessions.closed ??= "The operator has stopped logins";
    return [`Logins are stopped. Type ${prefixFor(sender)}start to allow them again.`];
  }

  private start(): string[] {
    if (this.cancelShutdown !== undefined)
      this.tell(this.sessions.all, ["The shutdown is called off"]);
    this.cancelShutdown?.();
    this.cancelShutdown = undefined;
    this.sessions.closed = undefined;
    return ["Logins are allowed."];
  }

  private *setPassword([person = "", ...words]: string[], sender: User): Native<string[]> {
    const proposal = setPassword(this.control, undefined, person, words.join(" "));
    const { problems, notes } = yield* awaiting(
      this.control.activities.runExclusively(
        this.installer.submit(sender, `set_password: ${person}`, proposal),
      ),
    );
    return problems.length > 0
      ? refuse(problems.join(". "))
      : [...notes.filter(isLookAlikeWarning), `The password of ${person} is changed.`];
  }

  private shutDown(seconds: number, sender: User): string[] {
    this.sessions.closed = SHUTTING_DOWN;
    this.cancelShutdown?.();
    if (seconds === 0) {
      this.beginShutdown();
      return [`${SHUTTING_DOWN}.`];
    }
    this.cancelShutdown = this.control.machine.traffic.after(seconds * SECOND, this.beginShutdown);
    const wait = counted(seconds, "second");
    for (const session of this.sessions.all)
      session.announce(`You will be logged out in ${wait}. ${SHUTTING_DOWN}.`);
    return [`${SHUTTING_DOWN} in ${wait}. Type ${prefixFor(sender)}start to call that off.`];
  }

  private help(): string[] {
    const rows = [...this.requests].map(([name, { operands, summary }]) => [
      `${name} ${operands}`,
      summary,
    ]);
    return [
      ...columns(rows),
      "A USER is Person.Project, with * for either; or a person; or a terminal, as tty01.",
    ];
  }

  /**
   * Removes the USER operand from the front of `words`, and returns the sessions that it names. The
   * operand is a terminal's name, a person, `Person.Project`, or the two words `Person Project`.
   */
  private takeTargets(words: string[]): Session[] {
    const word = words.shift() ?? "";
    const { all } = this.sessions;
    const onTerminal = all.filter(({ terminalName }) => terminalName === word);
    if (onTerminal.length > 0) return onTerminal;
    const [person, dotted] = word.split(".");
    const projectFollows =
      dotted === undefined &&
      (words[0] === "*" || this.control.tables.sat.find(words[0] ?? "") !== undefined);
    const pattern = {
      person: person || "*",
      project: (projectFollows ? words.shift() : dotted) || "*",
    };
    const matching = all.filter(({ process: { user } }) =>
      patternMatches(pattern, user.person, user.project),
    );
    return matching.length > 0 ? matching : refuse("No such user is logged in", word);
  }

  private tell(sessions: readonly Session[], words: readonly string[]): void {
    for (const text of message(words)) {
      for (const session of sessions) session.announce(`From the operator: ${text}.`);
    }
  }
}

/**
 * Joins words into a message with no final full stop. Returns a list of that one message, or of
 * none.
 */
const message = (words: readonly string[]): string[] =>
  words.length === 0 ? [] : [printable(words.join(" ")).replace(/\.$/, "")];
