// The list of users who are logged in, and everything that changes it: logins, notices, changes of
// primary lines, and logouts.
//
// load-control.ts makes the decisions, and this module carries them out, always inside the system
// control process. A session can end by logout, hangup, preemption, the operator's bump, a fatal
// error, shutdown, or a new table that no longer lists the user (the login is then "voided"). Every
// one of these calls `leave`. Only `leave` frees the user's process, segments and load units, and
// passes their primary line to somebody else.
//
// A session begins with no terminal. `attach` gives it one, and `detach` takes that away.

import { counted } from "../../base/phrases.js";
import { messageOf, Refusal } from "../../base/refusal.js";
import { formatTime, HOUR, SECOND } from "../../emu/clock.js";
import { awaiting, type Native } from "../../emu/scheduler/event-channel.js";
import type { Process } from "../../rings/process.js";
import type { Terminal } from "../../terminals/terminal.js";
import { inOneStep } from "../activities.js";
import type { ControlContext } from "../context.js";
import type { Who } from "../gates.js";
import { type Identity, identify, LoginRefusal } from "../login/identity.js";
import type { Terms } from "../login/terms.js";
import { type Load, loadOf, reassignLines } from "./load-control.js";
import { Session } from "./session.js";
import type { UserProcess, UserProcesses } from "./user-process.js";

/** Why and how a session ends. */
export interface Logout {
  /** The reason goes in the log. If the logout is automatic, the user sees it too. */
  readonly reason: string;
  /** True if the system ends the session, and the user did not ask to leave. */
  readonly automatic?: boolean;
  /** True to keep the connection open for another login, instead of hanging up. */
  readonly hold?: boolean;
  /** True to leave out the line that shows processor time and page faults. */
  readonly brief?: boolean;
}

export const SHUTTING_DOWN = "The system is shutting down";

export class Sessions {
  /** Every session, in order of login. */
  readonly all: Session[] = [];
  /** The reason why nobody may log in, or undefined while logins are allowed. */
  closed: string | undefined;
  /** One promise for each logout that is still waiting for the user's work to reach the disk. */
  readonly pendingLogouts = new Set<Promise<void>>();
  /** Called with the terminal after `logout -hold`, so that somebody can log in on it again. */
  onHold: ((terminal: Terminal) => void) | undefined;
  private readonly byProcess = new Map<Process, Session>();
  private loginCount = 0;

  constructor(
    private readonly control: ControlContext,
    private readonly processes: UserProcesses,
  ) {}

  /** The most load units and users that the system admits. */
  get limit(): Load {
    const { maxUnits, maxUsers } = this.control.tables.sat.limits;
    return { units: maxUnits, users: maxUsers };
  }

  of(process: Process): Session {
    const session = this.byProcess.get(process);
    if (session === undefined) throw new Refusal("no_entry", "The process is not logged in");
    return session;
  }

  /** Returns the system's load, and the status of each session for which `listed` is true. */
  who(listed: (session: Session) => boolean): Who {
    const now = this.control.machine.clock.monotonic();
    const { limit } = this;
    const { units, users: count } = loadOf(this.all);
    const users = this.all.filter(listed).map((session) => session.statusAt(now));
    const primaryCount = this.all.filter(({ primary }) => primary).length;
    const noticeCount = this.all.length - count;
    return {
      units,
      maxUnits: limit.units,
      count,
      primaryCount,
      noticeCount,
      maxUsers: limit.users,
      users,
    };
  }

  /** Records a session for a new process, whose user load control has admitted. */
  enter(
    { process, processDirectory }: UserProcess,
    identity: Identity,
    terms: Terms,
    primary: boolean,
  ): Session {
    const now = this.control.machine.clock.calendar();
    const session = new Session(++this.loginCount, process, processDirectory, terms, now);
    session.primary = primary;
    this.all.push(session);
    this.registerProcess(session);
    this.applyIdentity(session, identity);
    return session;
  }

  /**
   * Gives a session a terminal, in place of any that it has, and prints the announcements that the
   * user has missed. Nothing else may be using the terminal. If it hangs up, the user is logged
   * out.
   */
  attach(session: Session, terminal: Terminal): void {
    if (!this.isLoggedIn(session)) throw new Refusal("no_entry", "The session has ended");
    if (!terminal.connected) throw new Refusal("not_done", "The terminal has hung up");
    this.detach(session);
    session.terminal = terminal;
    this.control.attachments.attach(session.process, terminal);
    terminal.onHangup = () => this.leaveSoon(session, { reason: "hangup" });
    for (const text of session.missed.splice(0)) terminal.announce(text);
  }

  /**
   * Takes away a session's terminal, if it has one, and leaves that terminal connected. The user
   * stays logged in, and the process runs until it next needs a terminal.
   */
  detach(session: Session): void {
    if (session.terminal === undefined) return;
    session.terminal.onHangup = undefined;
    session.terminal = undefined;
    this.control.attachments.detach(session.process);
  }

  /** Gives notice of logout to the standby users whom load control has chosen to preempt. */
  preempt(sessions: readonly Session[]): void {
    if (sessions.length === 0) return;
    const { warningSeconds } = this.control.tables.sat.limits;
    this.logOutAfter(sessions, warningSeconds, "Preempted by a user with a primary line");
  }

  /**
   * Logs users out after `seconds` of notice, or at once if that is 0. They all lose their primary
   * lines first, so that no line passes from one of them to another.
   */
  logOutAfter(sessions: readonly Session[], seconds: number, reason: string): void {
    const projects = new Set(
      sessions.filter(({ primary }) => primary).map(({ project }) => project),
    );
    for (const session of sessions) session.primary = false;
    for (const session of sessions) this.giveNotice(session, seconds, reason);
    for (const project of projects) this.reassignPrimaryLines(project);
  }

  withdrawNotice(session: Session): void {
    session.notice?.cancel();
    session.notice = undefined;
    session.announce("Your notice is withdrawn: you stay logged in.");
    this.control.log.write(`notice: withdrawn from ${session.name}.`);
    this.reassignPrimaryLines(session.project);
  }

  /**
   * Gives a session a new process, for `new_proc`. The session keeps its terms, its terminal and
   * its place in the list. It also keeps its governor, so the processor limit is not reset.
   */
  replaceProcess(session: Session): void {
    const { process: old, terms, terminal } = session;
    const { attachments } = this.control;
    if (!this.byProcess.delete(old)) return;
    session.earlierUsage = session.usage;
    attachments.detach(old);
    this.processes.destroy(session);
    const { process, processDirectory, warning } = this.processes.create(old.user, terms);
    process.task.governor = old.task.governor;
    Object.assign(session, { process, processDirectory });
    this.registerProcess(session);
    if (terminal !== undefined) attachments.attach(process, terminal);
    if (warning !== undefined) session.announce(warning);
  }

  /** Asks the system control process to call `leave`. Code outside that process must use this. */
  leaveSoon(session: Session, logout: Logout): void {
    this.control.activities.start(inOneStep(() => this.leave(session, logout)));
  }

  /** Ends a session and destroys its process. Does nothing if the session has already ended. */
  leave(session: Session, logout: Logout): void {
    if (!this.byProcess.delete(session.process)) return;
    const { terminal, terminalName } = session;
    const { activities, log } = this.control;
    this.all.splice(this.all.indexOf(session), 1);
    session.notice?.cancel();
    session.cancelExpiry?.();
    this.detach(session);
    this.processes.destroy(session);
    log.write(`logout: ${session.name} on ${terminalName} (${logout.reason}).`);
    if (logout.automatic) terminal?.announce(`Automatic logout: ${logout.reason}.`);
    if (session.primary) this.reassignPrimaryLines(session.project);
    const pending = activities.run(this.finishLogout(session, terminal, logout));
    this.pendingLogouts.add(pending);
    void pending.then(() => this.pendingLogouts.delete(pending));
  }

  /**
   * Checks these sessions against the installed tables, and updates their attributes and primary
   * lines. Logs out the users whom the tables no longer admit, and returns their sessions.
   */
  review(sessions: readonly Session[]): Session[] {
    const { tables, machine } = this.control;
    const voided = new Map<Session, string>();
    for (const session of sessions) {
      try {
        this.applyIdentity(session, identify(tables, machine.clock, session.process.user));
      } catch (error) {
        if (!(error instanceof LoginRefusal)) throw error;
        // With no attributes, this user cannot receive a primary line that another voided user
        // frees.
        session.attributes = 0;
        session.primary = false;
        voided.set(session, error.reason);
      }
    }
    for (const [session, reason] of voided) this.leave(session, { reason, automatic: true });
    for (const project of new Set(sessions.map((session) => session.project)))
      this.reassignPrimaryLines(project);
    return [...voided.keys()];
  }

  private isLoggedIn(session: Session): boolean {
    return this.byProcess.has(session.process);
  }

  /** Schedules one user's logout. A user who is already under notice keeps the earlier deadline. */
  private giveNotice(session: Session, seconds: number, reason: string): void {
    const { machine, log } = this.control;
    const logout = { reason, automatic: true };
    if (seconds === 0) {
      this.leave(session, logout);
      return;
    }
    const deadline = machine.clock.monotonic() + seconds * SECOND;
    if (session.notice !== undefined && session.notice.deadline <= deadline) return;
    session.notice?.cancel();
    const cancel = machine.traffic.after(seconds * SECOND, () => this.leaveSoon(session, logout));
    session.notice = { deadline, cancel };
    session.announce(`You will be logged out in ${counted(seconds, "second")}. ${reason}.`);
    log.write(`notice: ${session.name} has ${counted(seconds, "second")}. ${reason}.`);
  }

  /** Records which session a process belongs to, and arranges a logout when the process ends. */
  private registerProcess(session: Session): void {
    this.byProcess.set(session.process, session);
    session.process.onEnd = (error) => this.leaveSoon(session, logoutAtProcessEnd(error));
  }

  /** Sets a session's attributes. For a temporary person, also sets a timer for their expiry. */
  private applyIdentity(session: Session, { attributes, expires }: Identity): void {
    const { machine, activities } = this.control;
    session.attributes = attributes;
    session.cancelExpiry?.();
    if (expires === undefined) return;
    // The calendar clock may jump, so the expiry is checked at least once an hour.
    const delay = Math.min(expires - machine.clock.calendar(), HOUR);
    const checkExpiry = (): void => {
      if (this.isLoggedIn(session)) this.review([session]);
    };
    session.cancelExpiry = machine.traffic.after(delay, () =>
      activities.start(inOneStep(checkExpiry)),
    );
  }

  /** Demotes and promotes a project's users as load control decides, and tells each of them. */
  private reassignPrimaryLines(project: string): void {
    const { tables, log } = this.control;
    const primaryLines = tables.sat.find(project)?.primaryLines ?? 0;
    const { demoted, promoted } = reassignLines(this.all, project, primaryLines);
    for (const session of demoted) {
      session.primary = false;
      session.announce("You are now a standby user, and may be preempted.");
      log.write(`demotion: ${session.name} is now standby.`);
    }
    for (const session of promoted) {
      session.primary = true;
      session.announce("You now hold a primary line, and cannot be preempted.");
      log.write(`promotion: ${session.name} now holds a primary line.`);
    }
  }

  /** Commits the user's work to the disk, and only then prints the logout message and hangs up. */
  private *finishLogout(
    { name, usage }: Session,
    terminal: Terminal | undefined,
    logout: Logout,
  ): Native<void> {
    const { clock, storage } = this.control.machine;
    try {
      yield* awaiting(storage.commit());
    } catch (error) {
      terminal?.announce(`Your latest work is not safe yet. ${messageOf(error)}`);
    }
    if (terminal === undefined) return;
    terminal.announce(`${name} logged out ${formatTime(clock, clock.calendar())}.`);
    if (!logout.brief) {
      const seconds = (usage.processorTime / SECOND).toFixed(3);
      terminal.announce(
        `Processor time ${seconds} seconds, ${counted(usage.pageFaults, "page fault")}.`,
      );
    }
    if (logout.hold && terminal.connected) this.onHold?.(terminal);
    else terminal.hangUp();
  }
}

/**
 * Describes the logout of a process whose initial procedure has returned, or has thrown `error`.
 */
function logoutAtProcessEnd(error: unknown): Logout {
  if (error === undefined) return { reason: "The initial procedure returned" };
  return { reason: `Fatal process error: ${messageOf(error).replace(/\.$/, "")}`, automatic: true };
}
