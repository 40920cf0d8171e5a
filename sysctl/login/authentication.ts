// Proving who is at a terminal, and changing his password.
//
// An unknown person is asked for a password, delayed, hashed and answered exactly as a known one
// with the wrong password is. Hashing takes time, in which the tables may change, so a password is
// accepted only if the hash that it matched is still the one installed.

import { isRefusal, Refusal } from "../../emu/refusal.js";
import { awaiting, EventChannel, type Native } from "../../emu/scheduler/event-channel.js";
import { INTERACTIVE_TAG, type User, userName } from "../../rings/user.js";
import type { Terminal } from "../../terminals/terminal.js";
import type { Control } from "../control.js";
import { sameBytes } from "../passwords.js";
import type { PasswordHash } from "../tables/definitions.js";
import { ANONYMOUS, passwordFault } from "../tables/names.js";
import type { Person } from "../tables/pnt.js";
import { LoginRefusal } from "./identity.js";
import type { LoginLine } from "./login-line.js";
import type { Throttle } from "./throttle.js";

export class Authentication {
  constructor(
    private readonly control: Control,
    private readonly throttle: Throttle,
    private readonly terminal: Terminal,
  ) {}

  /** The user that a `login` line names, or undefined if the person or password is wrong. */
  *person({ name, project, options }: LoginLine): Native<User | undefined> {
    const { pnt } = this.control.tables;
    if (!(yield* this.askAndCheck(name, () => pnt.find(name)?.password))) return undefined;
    if (options.changePassword) yield* this.changePassword(name);
    const chosen = project || this.record(name).defaultProject;
    if (chosen === "") {
      throw new LoginRefusal(`${name} has no default project`, `Type login ${name} Project`);
    }
    return { person: name, project: chosen, tag: INTERACTIVE_TAG };
  }

  /** Likewise for `enter`, or with a password for `enterp`. */
  *anonymous({ project }: LoginLine, withPassword: boolean): Native<User | undefined> {
    const user = { person: ANONYMOUS, project, tag: INTERACTIVE_TAG };
    const installed = (): PasswordHash | undefined => this.anonymousPassword(project);
    if (withPassword) {
      const right = yield* this.askAndCheck(userName(user), installed);
      if (!right && installed() !== undefined) return undefined;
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

  private *askAndCheck(name: string, installed: () => PasswordHash | undefined): Native<boolean> {
    const { passwords, probe } = this.control;
    const password = yield* this.ask("Password:");
    yield* this.sleep(this.throttle.delayFor(name));
    probe.onStageEnd?.("line");
    const hash = installed();
    probe.onStageEnd?.("PNT");
    const matches = yield* awaiting(passwords.matches(password, hash, this.terminal));
    probe.onStageEnd?.("password hash");
    const right = matches && isSame(hash, installed());
    if (right) this.throttle.succeeded(name);
    else this.throttle.failed(name);
    return right;
  }

  private *changePassword(name: string): Native<void> {
    const { passwords, tables, machine, log } = this.control;
    const old = this.record(name).password;
    const password = yield* this.ask("New Password:");
    const again = yield* this.ask("New Password Again:");
    const fault = password === again ? passwordFault(password) : "The two new passwords differ";
    if (fault !== undefined)
      throw new LoginRefusal(fault, "Your password is unchanged; log in again");

    const hash = yield* awaiting(passwords.hash(password, this.terminal));
    this.requireUnchanged(name, old);
    tables.pnt.store({ ...this.record(name), password: hash });
    log.write(`password: changed by ${name} on ${this.terminal.name}.`);
    yield* machine.storage.secure();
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

  /** A line too long to read is no password, which is as wrong as any other. */
  private *ask(prompt: string): Native<string> {
    try {
      return yield* this.terminal.readLine({ prompt: `${prompt}\n`, secret: true });
    } catch (error) {
      if (isRefusal(error, "limit_reached")) return "";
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
