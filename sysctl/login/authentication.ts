// Proving who is at a terminal, and changing his password.
//
// An unknown person is asked for a password, delayed, hashed and answered exactly as a known one
// with the wrong password is. Hashing takes time, in which the tables may change, so a password is
// accepted only if the hash that it matched is still the one installed.

import { isRefusal, Refusal } from "../../base/refusal.js";
import { awaiting, EventChannel, type Native } from "../../emu/scheduler/event-channel.js";
import { INTERACTIVE_TAG, type User, userName } from "../../rings/user.js";
import type { Terminal } from "../../terminals/terminal.js";
import type { ControlContext } from "../context.js";
import type { PasswordHash } from "../tables/definitions.js";
import { ANONYMOUS, isGarbled, PASSWORD_TOO_LONG, passwordProblem } from "../tables/names.js";
import type { Person } from "../tables/pnt.js";
import { LoginRefusal } from "./identity.js";
import type { LoginLine } from "./login-line.js";
import { sameBytes } from "./passwords.js";
import type { Throttle } from "./throttle.js";

/** Why a password was not accepted. The answer depends only on what was typed, never on the name. */
export type Mismatch = "wrong" | "not UTF-8";

export class Authentication {
  constructor(
    private readonly control: ControlContext,
    private readonly throttle: Throttle,
    private readonly terminal: Terminal,
  ) {}

  /** The user that a `login` line names, if the person and the password are right. */
  *person({ name, project, options }: LoginLine): Native<User | Mismatch> {
    const { pnt } = this.control.tables;
    const outcome = yield* this.askAndCheck(name, () => pnt.find(name)?.password);
    if (outcome !== "right") return outcome;
    if (options.changePassword) yield* this.changePassword(name);
    const chosen = project || this.record(name).defaultProject;
    if (chosen === "") {
      throw new LoginRefusal(`${name} has no default project`, `Type login ${name} Project`);
    }
    return { person: name, project: chosen, tag: INTERACTIVE_TAG };
  }

  /** Likewise for `enter`, or with a password for `enterp`. */
  *anonymous({ project }: LoginLine, withPassword: boolean): Native<User | Mismatch> {
    const user = { person: ANONYMOUS, project, tag: INTERACTIVE_TAG };
    const installed = (): PasswordHash | undefined => this.anonymousPassword(project);
    if (withPassword) {
      const outcome = yield* this.askAndCheck(userName(user), installed);
      if (outcome !== "right" && installed() !== undefined) return outcome;
      // Where there is no password, no answer is wrong, and none may delay the next caller.
      this.throttle.succeeded(userName(user));
      return user;
    }
    this.control.probe.onStageEnd?.("line");
    if (installed() === undefined) return user;
    const reason = `Anonymous users of ${project} must give its password`;
    throw new LoginRefusal(reason, "Use enterp instead of enter");
  }

  makeDefault({ person, project }: User): void {
    this.control.tables.pnt.store({ ...this.record(person), defaultProject: project });
    this.terminal.announce(`Your default project is now ${project}.`);
  }

  private *askAndCheck(
    name: string,
    installed: () => PasswordHash | undefined,
  ): Native<"right" | Mismatch> {
    const { passwords, probe } = this.control;
    const password = (yield* this.ask("Password:")) ?? "";
    yield* this.sleep(this.throttle.delayFor(name));
    probe.onStageEnd?.("line");
    const hash = installed();
    probe.onStageEnd?.("PNT");
    const matches = yield* awaiting(passwords.matches(password, hash, this.terminal));
    probe.onStageEnd?.("password hash");
    if (matches && isSame(hash, installed())) {
      this.throttle.succeeded(name);
      return "right";
    }
    this.throttle.failed(name);
    return isGarbled(password) ? "not UTF-8" : "wrong";
  }

  private *changePassword(name: string): Native<void> {
    const { passwords, tables, machine, log } = this.control;
    const old = this.record(name).password;
    const password = yield* this.ask("New Password:");
    const again = yield* this.ask("New Password Again:");
    const unchanged = "Your password is unchanged; log in again";
    if (password === undefined) throw new LoginRefusal(PASSWORD_TOO_LONG, unchanged);
    const problem = password === again ? passwordProblem(password) : "The two new passwords differ";
    if (problem !== undefined) throw new LoginRefusal(problem, unchanged);

    const hash = yield* awaiting(passwords.hash(password, this.terminal));
    this.requireUnchanged(name, old);
    tables.pnt.store({ ...this.record(name), password: hash });
    log.write(`password: changed by ${name} on ${this.terminal.name}.`);
    yield* machine.storage.waitForCommit();
    yield* this.terminal.write("Password changed.\n");
    this.requireUnchanged(name, hash);
  }

  private requireUnchanged(name: string, hash: PasswordHash): void {
    if (isSame(hash, this.record(name).password)) return;
    throw new LoginRefusal(
      "Your password has just been changed elsewhere",
      "Log in with the new one",
    );
  }

  /** Gives undefined for a line that is too long to read. */
  private *ask(prompt: string): Native<string | undefined> {
    try {
      return yield* this.terminal.readLine({ prompt: `${prompt}\n`, secret: true });
    } catch (error) {
      if (isRefusal(error, "limit_reached")) return undefined;
      throw error;
    }
  }

  private *sleep(delay: number): Native<void> {
    if (delay === 0) return;
    const channel = new EventChannel();
    this.control.machine.traffic.after(delay, () => channel.notify());
    yield channel;
  }

  private record(name: string): Person {
    const person = this.control.tables.pnt.find(name);
    if (person === undefined) throw new Refusal("damaged", `The PNT has lost ${name}`);
    return person;
  }

  private anonymousPassword(name: string): PasswordHash | undefined {
    const { tables } = this.control;
    const project = tables.sat.find(name);
    const password = project && tables.pdt(project)?.anonymousPassword;
    return typeof password === "object" ? password : undefined;
  }
}

const isSame = (one: PasswordHash | undefined, other: PasswordHash | undefined): boolean =>
  one !== undefined && other !== undefined && sameBytes(one.digest, other.digest);
