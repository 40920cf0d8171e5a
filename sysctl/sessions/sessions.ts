// Who is logged in, and all that changes it: entry, notice, the passing of lines, and leaving.
//
// Load control decides and this carries it out, always within the system control process. Every way
// of going, whether logout, hangup, preemption, voiding, bump, a fatal error or shutdown, is a call
// of `leave`. That alone frees the process, its segments and its load, and passes on its line.

import { counted } from "../../base/phrases.js";
import { messageOf, Refusal } from "../../base/refusal.js";
import { formatTime, HOUR, SECOND } from "../../emu/clock.js";
import { awaiting, type Native } from "../../emu/scheduler/event-channel.js";
import type { Process } from "../../rings/process.js";
import type { User } from "../../rings/user.js";
import type { Terminal } from "../../terminals/terminal.js";
import { inOneStep } from "../activities.js";
import type { ControlContext } from "../context.js";
import type { Who } from "../gates.js";
import { type Identity, identify, LoginRefusal } from "../login/identity.js";
import type { Terms } from "../login/terms.js";
import { UserProcesses } from "../login/user-process.js";
import { type Admission, type Load, loadOf, reassignLines } from "./load-control.js";
import { Session } from "./session.js";

export interface Leaving {
  /** For the log, and for the user if he did not ask to go. */
  readonly reason: string;
  readonly automatic?: boolean;
  /** Greets the line again instead of hanging up. */
  readonly hold?: boolean;
  readonly brief?: boolean;
}

export const SHUTTING_DOWN = "The system is shutting down";

export class Sessions {
  /** Oldest first. */
  readonly all: Session[] = [];
  /** Why nobody may log in, while that is so. */
  closed: string | undefined;
  /** One for each user who has left, until he has been told that his work is on the disk. */
  readonly farewells = new Set<Promise<void>>();
  /** Takes over a line whose user has logged out and asked to keep it. */
  onHold: ((terminal: Terminal) => void) | undefined;
  private readonly byProcess = new Map<Process, Session>();
  private readonly processes: UserProcesses;

  constructor(private readonly control: ControlContext) {
    this.processes = new UserProcesses(control);
  }

  get limit(): Load {
    const { maxUnits, maxUsers } = this.control.tables.sat.limits;
    return { units: maxUnits, users: maxUsers };
  }

  of(process: Process): Session {
    const session = this.byProcess.get(process);
    if (session === undefined) throw new Refusal("no_entry", "The process is not logged in");
    return session;
  }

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

  /** Carries out an admission. */
  enter(
    user: User,
    identity: Identity,
    terms: Terms,
    admission: Admission<Session>,
    terminal: Terminal,
  ): Session {
    const { machine, log, tables } = this.control;
    const { process, processDirectory, complaint } = this.processes.create(user, terms, terminal);
    const session = new Session(
      process,
      processDirectory,
      terminal,
      terms,
      machine.clock.calendar(),
    );
    session.primary = admission.status === "primary";
    this.all.push(session);
    this.watch(session);
    this.adopt(session, identity);
    terminal.onHangup = () => this.leaveSoon(session, { reason: "hangup" });

    const standing = `(${session.status}, ${counted(session.weight, "unit")})`;
    const time = formatTime(machine.clock, session.loginTime);
    terminal.announce(`${session.name} logged in ${time} on ${terminal.name} ${standing}.`);
    if (complaint !== undefined) terminal.announce(complaint);
    const struggle =
      admission.overLimit || admission.preempted.length > 0 ? ` ${admission.reasons.at(-1)}` : "";
    log.write(`login: ${session.name} on ${terminal.name} ${standing}.${struggle}`);

    if (admission.preempted.length > 0) {
      this.dismiss(
        admission.preempted,
        tables.sat.limits.warningSeconds,
        "Preempted by a user with a primary line",
      );
    }
    return session;
  }

  /** With no seconds, he goes at once. A user already under notice keeps the earlier deadline. */
  private giveNotice(session: Session, seconds: number, reason: string): void {
    const { machine, log } = this.control;
    const leaving = { reason, automatic: true };
    if (seconds === 0) {
      this.leave(session, leaving);
      return;
    }
    const deadline = machine.clock.monotonic() + seconds * SECOND;
    if (session.notice !== undefined && session.notice.deadline <= deadline) return;
    session.notice?.cancel();
    const cancel = machine.traffic.after(seconds * SECOND, () => this.leaveSoon(session, leaving));
    session.notice = { deadline, cancel };
    session.terminal.announce(
      `You will be logged out in ${counted(seconds, "second")}. ${reason}.`,
    );
    log.write(`notice: ${session.name} has ${counted(seconds, "second")}. ${reason}.`);
  }

  /** The session keeps its terms, its place and its governor, with whatever it owes that. */
  replaceProcess(session: Session): void {
    const { process: old, terms, terminal } = session;
    if (!this.byProcess.delete(old)) return;
    session.earlier = session.usage;
    this.processes.destroy(session);
    const { process, processDirectory, complaint } = this.processes.create(
      old.user,
      terms,
      terminal,
    );
    process.task.governor = old.task.governor;
    Object.assign(session, { process, processDirectory });
    this.watch(session);
    if (complaint !== undefined) terminal.announce(complaint);
  }

  withdrawNotice(session: Session): void {
    session.notice?.cancel();
    session.notice = undefined;
    session.terminal.announce("Your notice is withdrawn: you stay logged in.");
    this.control.log.write(`notice: withdrawn from ${session.name}.`);
    this.settleLines(session.project);
  }

  /** For callers outside the system control process. */
  leaveSoon(session: Session, leaving: Leaving): void {
    this.control.activities.start(inOneStep(() => this.leave(session, leaving)));
  }

  leave(session: Session, leaving: Leaving): void {
    if (!this.byProcess.delete(session.process)) return;
    this.all.splice(this.all.indexOf(session), 1);
    session.notice?.cancel();
    session.cancelExpiry?.();
    session.terminal.onHangup = undefined;
    this.processes.destroy(session);
    this.control.log.write(
      `logout: ${session.name} on ${session.terminal.name} (${leaving.reason}).`,
    );
    if (leaving.automatic) session.terminal.announce(`Automatic logout: ${leaving.reason}.`);
    if (session.primary) this.settleLines(session.project);
    const farewell = this.control.activities.run(this.sayFarewell(session, leaving));
    this.farewells.add(farewell);
    void farewell.then(() => this.farewells.delete(farewell));
  }

  /** Gives several users notice together, so that no line passes from one of them to another. */
  dismiss(sessions: readonly Session[], seconds: number, reason: string): void {
    const projects = new Set(
      sessions.filter(({ primary }) => primary).map(({ project }) => project),
    );
    for (const session of sessions) session.primary = false;
    for (const session of sessions) this.giveNotice(session, seconds, reason);
    for (const project of projects) this.settleLines(project);
  }

  /** Applies the tables as they now stand to those who are in. It gives the users it logged out. */
  review(sessions: readonly Session[]): Session[] {
    const { tables, machine } = this.control;
    const voided = new Map<Session, string>();
    for (const session of sessions) {
      try {
        this.adopt(session, identify(tables, machine.clock, session.process.user));
      } catch (error) {
        if (!(error instanceof LoginRefusal)) throw error;
        // He must not be given a line that another of the voided is about to leave.
        session.attributes = 0;
        session.primary = false;
        voided.set(session, error.reason);
      }
    }
    for (const [session, reason] of voided) this.leave(session, { reason, automatic: true });
    for (const project of new Set(sessions.map((session) => session.project)))
      this.settleLines(project);
    return [...voided.keys()];
  }

  private watch(session: Session): void {
    this.byProcess.set(session.process, session);
    session.process.onEnd = (error) => this.leaveSoon(session, endOfProcess(error));
  }

  private adopt(session: Session, { attributes, expires }: Identity): void {
    const { machine, activities } = this.control;
    session.attributes = attributes;
    session.cancelExpiry?.();
    if (expires === undefined) return;
    // The calendar may jump, so it is looked at again at least once an hour.
    const delay = Math.min(expires - machine.clock.calendar(), HOUR);
    const reviewIfIn = (): void => {
      if (this.byProcess.has(session.process)) this.review([session]);
    };
    session.cancelExpiry = machine.traffic.after(delay, () =>
      activities.start(inOneStep(reviewIfIn)),
    );
  }

  private settleLines(project: string): void {
    const { tables, log } = this.control;
    const lines = tables.sat.find(project)?.primaryLines ?? 0;
    const { demoted, promoted } = reassignLines(this.all, project, lines);
    for (const session of demoted) {
      session.primary = false;
      session.terminal.announce("You are now a standby user, and may be preempted.");
      log.write(`demotion: ${session.name} is now standby.`);
    }
    for (const session of promoted) {
      session.primary = true;
      session.terminal.announce("You now hold a primary line, and cannot be preempted.");
      log.write(`promotion: ${session.name} now holds a primary line.`);
    }
  }

  /** His work is on the disk before he is told that he has gone. */
  private *sayFarewell({ name, usage, terminal }: Session, leaving: Leaving): Native<void> {
    const { clock, storage } = this.control.machine;
    try {
      yield* awaiting(storage.commit());
    } catch (error) {
      terminal.announce(`Your latest work is not safe yet. ${messageOf(error)}`);
    }
    terminal.announce(`${name} logged out ${formatTime(clock, clock.calendar())}.`);
    if (!leaving.brief) {
      const seconds = (usage.processorTime / SECOND).toFixed(3);
      terminal.announce(
        `Processor time ${seconds} seconds, ${counted(usage.pageFaults, "page fault")}.`,
      );
    }
    if (leaving.hold && terminal.connected) this.onHold?.(terminal);
    else terminal.hangUp();
  }
}

function endOfProcess(error: unknown): Leaving {
  if (error === undefined) return { reason: "The initial procedure returned" };
  return { reason: `Fatal process error: ${messageOf(error).replace(/\.$/, "")}`, automatic: true };
}
