// The dialogue on a line where nobody is logged in: the greeting, and requests until one admits him.

import { columns, counted, nearest } from "../../base/phrases.js";
import { isRefusal } from "../../base/refusal.js";
import { formatTime } from "../../emu/clock.js";
import type { Native } from "../../emu/scheduler/event-channel.js";
import { type User, userName } from "../../rings/user.js";
import type { Terminal } from "../../terminals/terminal.js";
import type { ControlContext } from "../context.js";
import { requestWords } from "../gates.js";
import { loadOf } from "../sessions/load-control.js";
import type { Sessions } from "../sessions/sessions.js";
import type { UserProcesses } from "../sessions/user-process.js";
import { ANONYMOUS, NOT_UTF8 } from "../tables/names.js";
import { Authentication, type Mismatch } from "./authentication.js";
import { decideLogin } from "./decision.js";
import { LOGIN_ARGUMENTS, type LoginLine, parseLoginLine } from "./login-line.js";
import type { Throttle } from "./throttle.js";

const PASSWORD_TRIES = 6;

const GARBLED_ANSWER =
  `Login refused: ${NOT_UTF8}. Set your terminal to UTF-8, and try again. If the password was set ` +
  "from a terminal that did not send UTF-8, ask a system administrator to set a new one.\n";

const REQUESTS = [
  ["login Person {Project}", "log in, on your default project if you name none"],
  ["enter {Name} Project", "log in anonymously, where the project allows it"],
  ["enterp {Name} Project", "the same, where the project has a password"],
  ["hello", "see the greeting again"],
  ["hangup", "end the call"],
];

const HELP = [
  ...columns(REQUESTS),
  "",
  "Capitals matter in names. After them you may add:",
  ...columns(
    LOGIN_ARGUMENTS.map(({ names, value = "", meaning }) => [
      `${names.join(", ")} ${value}`,
      meaning,
    ]),
  ),
  "",
].join("\n");

type Way = "login" | "enter" | "enterp";
const WAYS = new Map<string, Way>([
  ["login", "login"],
  ["l", "login"],
  ["enter", "enter"],
  ["e", "enter"],
  ["enterp", "enterp"],
  ["ep", "enterp"],
]);

export class Dialogue {
  private readonly authentication: Authentication;
  private wrongPasswords = 0;
  private over = false;

  constructor(
    private readonly control: ControlContext,
    private readonly sessions: Sessions,
    private readonly processes: UserProcesses,
    throttle: Throttle,
    private readonly terminal: Terminal,
  ) {
    this.authentication = new Authentication(control, throttle, terminal);
  }

  /** Returns when someone has logged in, or the line has been hung up. */
  *run(): Native<void> {
    yield* this.greet();
    while (!this.over) {
      try {
        const line = yield* this.terminal.readLine({ prompt: "", secret: false });
        yield* this.request(requestWords(line));
      } catch (error) {
        if (!isRefusal(error)) throw error;
        yield* this.terminal.write(`Login refused: ${error.message}\n`);
      }
    }
  }

  private *greet(): Native<void> {
    const { clock } = this.control.machine;
    const { units, users } = loadOf(this.sessions.all);
    const time = formatTime(clock, clock.calendar());
    const advice = this.sessions.closed ?? 'Type "login Person Project", or "help"';
    yield* this.terminal.write(
      `mx645: Multics on the GE-645, line ${this.terminal.name}\n` +
        `Load = ${units} out of ${this.sessions.limit.units} units: users = ${users}, ${time}\n${advice}.\n`,
    );
  }

  private *request([typed, ...words]: string[]): Native<void> {
    if (typed === undefined) return;
    const request = typed.toLowerCase();
    const way = WAYS.get(request);
    if (way !== undefined) yield* this.attempt(way, parseLoginLine(way !== "login", words));
    else if (request === "help" || request === "?") yield* this.terminal.write(HELP);
    else if (request === "hello") yield* this.greet();
    else if (request === "hangup" || request === "logout") this.hangUp("Goodbye.");
    else {
      // The word is not repeated: it may be a password, typed too soon.
      const near = nearest(request, ["login", "enter", "enterp", "help", "hello", "hangup"]);
      const advice =
        near === undefined ? 'Type "login Person Project", or "help".' : `Did you mean ${near}?`;
      yield* this.terminal.write(`You are not logged in. ${advice}\n`);
    }
  }

  private *attempt(way: Way, line: LoginLine): Native<void> {
    const { authentication, control, terminal } = this;
    let name = way === "login" ? line.name : `${ANONYMOUS}.${line.project}`;
    try {
      const user = yield* way === "login"
        ? authentication.person(line)
        : authentication.anonymous(line, way === "enterp");
      if (typeof user === "string") return yield* this.incorrect(way, name, user);
      name = userName(user);
      this.admit(user, line);
    } catch (error) {
      if (isRefusal(error)) {
        const message = `refused: ${name} on ${terminal.name}. ${error.reason}.`;
        control.log.writeRationed(`refused: ${terminal.name}`, message);
      }
      throw error;
    }
  }

  private admit(user: User, { name, options }: LoginLine): void {
    const { control, sessions, terminal } = this;
    const { onStageEnd } = control.probe;
    const { identity, terms, admission } = decideLogin(control, sessions, user, options, (step) => {
      if (step.identity === undefined)
        onStageEnd?.(step.terms === undefined ? "load control" : "SAT and PDT");
    });
    const created = this.processes.create(user, terms);
    const session = sessions.enter(created, identity, terms, admission.status === "primary");
    sessions.attach(session, terminal);
    const status = `on ${terminal.name} (${session.status}, ${counted(session.weight, "unit")}).`;
    const time = formatTime(control.machine.clock, session.loginTime);
    session.announce(`${session.name} logged in ${time} ${status}`);
    if (created.warning !== undefined) session.announce(created.warning);
    const systemWasFull = admission.overLimit || admission.preempted.length > 0;
    const howAdmitted = systemWasFull ? ` ${admission.reasons.at(-1)}` : "";
    control.log.write(`login: ${session.name} ${status}${howAdmitted}`);
    sessions.preempt(admission.preempted);
    onStageEnd?.("process creation");
    this.over = true;
    if (name !== "" && name !== user.person) {
      control.log.write(`login: the anonymous user on ${terminal.name} calls himself ${name}.`);
    }
    if (options.changeDefaultProject) this.authentication.makeDefault(user);
  }

  private *incorrect(way: Way, name: string, mismatch: Mismatch): Native<void> {
    const { tables, log } = this.control;
    // A name that is nobody's stays out of the log, since it too may be a password.
    const known = way !== "login" || tables.pnt.find(name) !== undefined;
    const cause = mismatch === "wrong" ? "Wrong password" : NOT_UTF8;
    const what = known
      ? `${name} on ${this.terminal.name}. ${cause}`
      : `an unknown person on ${this.terminal.name}`;
    log.write(`refused: ${what}.`);
    yield* this.terminal.write(mismatch === "wrong" ? "Login incorrect.\n" : GARBLED_ANSWER);
    if (++this.wrongPasswords === PASSWORD_TRIES) {
      this.hangUp(`That was ${PASSWORD_TRIES} tries, the limit for one call. Hanging up.`);
    }
  }

  private hangUp(message: string): void {
    this.over = true;
    this.terminal.announce(message);
    this.terminal.hangUp();
  }
}
