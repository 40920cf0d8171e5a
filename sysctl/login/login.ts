// One attempt to log in, from the typed request to a running process. Read `attempt` first.
//
// Only authentication can wait. Everything after it happens in one step of the system control
// process, so no table can change, and nobody else can log in, between the decision and its
// effects.

import { counted } from "../../base/phrases.js";
import { isRefusal } from "../../base/refusal.js";
import { formatTime } from "../../emu/clock.js";
import type { Native } from "../../emu/scheduler/event-channel.js";
import { userName } from "../../rings/user.js";
import type { Terminal } from "../../terminals/terminal.js";
import type { ControlContext } from "../context.js";
import type { Admission } from "../sessions/load-control.js";
import type { Session } from "../sessions/session.js";
import type { Sessions } from "../sessions/sessions.js";
import type { UserProcesses } from "../sessions/user-process.js";
import { ANONYMOUS } from "../tables/names.js";
import { Authentication } from "./authentication.js";
import { decideLogin } from "./decision.js";
import { type LoginRequest, parseLoginLine } from "./login-line.js";
import { Throttle } from "./throttle.js";

export class Login {
  private readonly throttle: Throttle;

  constructor(
    private readonly control: ControlContext,
    private readonly sessions: Sessions,
    private readonly processes: UserProcesses,
  ) {
    this.throttle = new Throttle(control.machine.clock);
  }

  /**
   * Logs a user in on a terminal. `words` are the words typed after the request. Throws a refusal
   * if the login fails for any reason other than a wrong password.
   */
  *attempt(
    terminal: Terminal,
    request: LoginRequest,
    words: readonly string[],
  ): Native<"logged in" | "wrong password"> {
    const { control, sessions, processes } = this;

    // 1. Parse the request.
    const line = parseLoginLine(request, words);
    let nameForLog = request === "login" ? line.name : `${ANONYMOUS}.${line.project}`;
    try {
      // 2. Authenticate: ask for the password, and check it.
      const authentication = new Authentication(control, this.throttle, terminal);
      const user = yield* authentication.authenticate(request, line);
      if (user === undefined) return "wrong password";
      nameForLog = userName(user);

      // 3. Decide: do the tables list this user, on what terms, and does load control admit them?
      const decision = decideLogin(control, sessions, user, line.options, control.probe);
      const { identity, terms, admission } = decision;

      // 4. Make the process. This can fail, so it comes before anybody is preempted.
      const created = processes.create(user, terms);

      // 5. Admit the user, and preempt the standby users whom load control chose.
      const session = sessions.enter(created, identity, terms, admission.status === "primary");
      sessions.attach(session, terminal);
      this.reportLogin(session, admission, created.warning);
      sessions.preempt(admission.preempted);
      if (line.name !== "" && line.name !== user.person) this.logChosenName(session, line.name);
      if (line.options.changeDefaultProject) authentication.changeDefaultProject(user);

      // 6. Start the initial procedure. The process is ready, so the scheduler runs it once this
      // step ends. `runInitialProcedure` in sessions/user-process.ts shows how it reaches the
      // listener.
      control.probe.onProcessCreated();
      return "logged in";
    } catch (error) {
      if (isRefusal(error)) this.logRefusal(terminal, nameForLog, error.reason);
      throw error;
    }
  }

  /** Tells the user that they are logged in, and writes the login in the log. */
  private reportLogin(
    session: Session,
    admission: Admission<Session>,
    warning: string | undefined,
  ): void {
    const { machine, log } = this.control;
    const details = `on ${session.terminalName} (${session.status}, ${counted(session.weight, "unit")}).`;
    const time = formatTime(machine.clock, session.loginTime);
    session.announce(`${session.name} logged in ${time} ${details}`);
    if (warning !== undefined) session.announce(warning);
    const systemWasFull = admission.overLimit || admission.preempted.length > 0;
    const howAdmitted = systemWasFull ? ` ${admission.reasons.at(-1)}` : "";
    log.write(`login: ${session.name} ${details}${howAdmitted}`);
  }

  /** Logs the name that an anonymous user typed. The name gives them no access. */
  private logChosenName({ terminalName }: Session, name: string): void {
    this.control.log.write(`login: the anonymous user on ${terminalName} gives the name ${name}.`);
  }

  private logRefusal(terminal: Terminal, name: string, reason: string): void {
    const message = `refused: ${name} on ${terminal.name}. ${reason}.`;
    this.control.log.writeRationed(`refused: ${terminal.name}`, message);
  }
}
