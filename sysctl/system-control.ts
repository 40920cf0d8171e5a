// System control: the part of Multics that logs users in and out, and keeps the tables that say who
// may use the system.
//
// This module builds its parts, connects them, and starts the system control process, which runs in
// ring 0 (see activities.ts). It also shuts the system down. To follow a login, read
// login/login.ts.

import { counted } from "../base/phrases.js";
import { messageOf } from "../base/refusal.js";
import { DiskFailure } from "../emu/disk/pack.js";
import { awaiting, type Native } from "../emu/scheduler/event-channel.js";
import type { Hierarchy } from "../hierarchy/hierarchy.js";
import type { Library } from "../hierarchy/library.js";
import { SUPERVISOR_RING } from "../rings/brackets.js";
import type { Gatekeeper } from "../rings/gatekeeper.js";
import { Process } from "../rings/process.js";
import { INITIALIZER } from "../rings/user.js";
import type { Attachments } from "../terminals/tty.js";
import { Activities, inOneStep } from "./activities.js";
import type { ControlContext } from "./context.js";
import { adminGateBodies, projectAdminBodies } from "./gate-bodies/administrator-gates.js";
import { systemControlBodies } from "./gate-bodies/user-gates.js";
import { adminGate, projectAdmin, systemControl } from "./gates.js";
import { InstalledTables } from "./install/installed-tables.js";
import { Installer } from "./install/installer.js";
import { Log } from "./log/log.js";
import { describeBug, LogMonitor } from "./log/monitor.js";
import { AnsweringService } from "./login/answering-service.js";
import { Login } from "./login/login.js";
import { type Cryptography, Passwords } from "./login/passwords.js";
import { LoginProbe } from "./login/stages.js";
import { Operator } from "./operator/operator.js";
import { Sessions, SHUTTING_DOWN } from "./sessions/sessions.js";
import { UserProcesses } from "./sessions/user-process.js";

export class SystemControl {
  readonly context: ControlContext;
  readonly sessions: Sessions;
  readonly answering: AnsweringService;
  readonly installer: Installer;
  readonly operator: Operator;
  /** Resolves when the system has stopped, or is rejected if the last commit to the disk failed. */
  readonly stopped: Promise<void>;
  /** Starts the shutdown. The log records the cause, if one is given. */
  beginShutdown: (cause?: string) => void = () => undefined;

  constructor(
    gatekeeper: Gatekeeper,
    hierarchy: Hierarchy,
    library: Library,
    attachments: Attachments,
    cryptography: Cryptography,
  ) {
    const { machine } = gatekeeper.supervisor;
    const tables = new InstalledTables(hierarchy.root);
    const log = new Log(tables.directory, machine.clock);
    const passwords = new Passwords(cryptography);
    const activities = new Activities();
    const context = {
      machine,
      gatekeeper,
      hierarchy,
      attachments,
      tables,
      log,
      passwords,
      activities,
      probe: new LoginProbe(),
    };
    this.context = context;
    const processes = new UserProcesses(context);
    this.sessions = new Sessions(context, processes);
    const login = new Login(context, this.sessions, processes);
    this.answering = new AnsweringService(context, this.sessions, login);
    this.installer = new Installer(context, this.sessions);
    this.operator = new Operator(context, this.sessions, this.installer, () =>
      this.beginShutdown(),
    );
    library.addGates(systemControl, systemControlBodies(context, this.sessions));
    library.addGates(projectAdmin, projectAdminBodies(context, this.sessions, this.installer));
    const privileged = adminGateBodies(context, this.installer, this.operator);
    this.installer.privilegedGates = library.addGates(adminGate, privileged, []);
    this.installer.guardGates();

    gatekeeper.monitor = new LogMonitor(log);
    activities.onError = (error) => log.write(`bug: in system control. ${describeBug(error)}`);
    this.reportDiskFailures();
    const { task } = new Process(gatekeeper, INITIALIZER, SUPERVISOR_RING, () => activities.main());
    // Every login waits for this process, so it keeps the highest priority however long it runs.
    task.lowestLevel = 0;

    this.stopped = new Promise<string | undefined>((resolve) => {
      this.beginShutdown = resolve;
    })
      .then((cause) => activities.runExclusively(this.closeDown(cause)))
      .finally(() => this.halt());
  }

  /** Logs the boot, and passes that message and every later one to `show`, for the operator. */
  announceBoot(show: (line: string) => void): void {
    const { tables, activities, log } = this.context;
    log.onMessage = show;
    activities.start(
      inOneStep(() =>
        log.write(
          `boot: ${counted(tables.sat.count, "project")}, ${counted(tables.pnt.count, "person")}.`,
        ),
      ),
    );
  }

  /** Adds a message from the host to the log. */
  note(message: string): void {
    this.context.activities.start(inOneStep(() => this.context.log.write(message)));
  }

  /** Performs a request from the operator's console, and returns the lines of the answer. */
  request(words: readonly string[]): Promise<string[]> {
    return this.context.activities.run(this.operator.perform(INITIALIZER, words));
  }

  /** Lets any install finish, logs everyone out, commits all changes to the disk, and stops. */
  shutdown(): Promise<void> {
    this.beginShutdown();
    return this.stopped;
  }

  /** Stops at once, as a power cut would. */
  halt(): void {
    this.context.machine.storage.stop();
    this.context.machine.traffic.halt();
  }

  private *closeDown(cause: string | undefined): Native<void> {
    const { machine, log } = this.context;
    this.answering.close(`${SHUTTING_DOWN}.`);
    this.sessions.closed = SHUTTING_DOWN;
    this.sessions.logOutAfter([...this.sessions.all], 0, SHUTTING_DOWN);
    if (cause !== undefined) log.write(`stopping: ${cause}.`);
    log.write("shutdown.");
    try {
      yield* awaiting(machine.storage.commit());
    } finally {
      yield* awaiting(Promise.allSettled(this.sessions.pendingLogouts));
    }
  }

  /**
   * Logs disk failures. A failed commit is retried every second, so a repeated failure is logged
   * once.
   */
  private reportDiskFailures(): void {
    const { machine } = this.context;
    let lastFailure: string | undefined;
    machine.storage.onFailure = (error) => {
      const message = messageOf(error);
      const advice =
        error instanceof DiskFailure && error.lasting
          ? "Repair the host's disk, and then shut down and boot."
          : "Make room on the host's disk, or repair it, before you shut down.";
      if (message !== lastFailure) this.note(`disk: ${message} ${advice}`);
      lastFailure = message;
    };
    machine.storage.onSuccess = () => {
      if (lastFailure !== undefined) this.note("disk: all changes are saved again.");
      lastFailure = undefined;
    };
  }
}
