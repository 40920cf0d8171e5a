// Authentication: checking who is at a terminal, and changing their password or default project.
//
// Each person's password is stored as a hash in the PNT (person name table). For an unknown person,
// the system asks for a password, delays, hashes and answers exactly as it does for a wrong
// password, so the answer does not reveal which names exist. The tables may change while a hash is
// being computed, so a password is accepted only if the hash that it matched is still installed.

import { isRefusal, Refusal } from "../../base/refusal.js";
import { awaiting, EventChannel, type Native } from "../../emu/scheduler/event-channel.js";
import { INTERACTIVE_TAG, type User, userName } from "../../rings/user.js";
import type { Terminal } from "../../terminals/terminal.js";
import type { ControlContext } from "../context.js";
import type { PasswordHash } from "../tables/definitions.js";
import {
  ANONYMOUS,
  isGarbled,
  NOT_UTF8,
  PASSWORD_TOO_LONG,
  passwordProblem,
} from "../tables/names.js";
import type { Person } from "../tables/pnt.js";
import { LoginRefusal } from "./identity.js";
import type { LoginLine, LoginRequest } from "./login-line.js";
import { sameBytes } from "./passwords.js";
import type { Throttle } from "./throttle.js";

const GARBLED_ANSWER =
  `Login refused: ${NOT_UTF8}. Set your terminal to UTF-8, and try again. If the password was set ` +
  "from a terminal that did not send UTF-8, ask a system administrator to set a new one.\n";

/** Why a password was not accepted. The reason depends only on the password, never on the name. */
type Mismatch = "wrong" | "not UTF-8";

export class Authentication {
  constructor(
    private readonly control: ControlContext,
    private readonly throttle: Throttle,
    private readonly terminal: Terminal,
  ) {}

  /**
   * Returns the user whom a login line names, after checking their password. If the password is
   * wrong, it says so at the terminal and returns undefined.
   */
  authenticate(request: LoginRequest, line: LoginLine): Native<User | undefined> {
    return request === "login" ? this.person(line) : this.anonymous(line, request === "enterp");
  }

  /**
   * Makes the user's project their default. The user is logged in already, so this never refuses.
   */
  changeDefaultProject({ person, project }: User): void {
    try {
      this.control.tables.pnt.store({ ...this.pntEntry(person), defaultProject: project });
      this.terminal.announce(`Your default project is now ${project}.`);
    } catch (error) {
      if (!isRefusal(error)) throw error;
      this.terminal.announce(`Your default project could not be changed. ${error.message}`);
    }
  }

  private *person({ name, project, options }: LoginLine): Native<User | undefined> {
    const { pnt } = this.control.tables;
    const outcome = yield* this.checkPassword(name, () => pnt.find(name)?.password);
    if (outcome !== "right") {
      // An unknown name stays out of the log, because it may be a password that was typed too soon.
      yield* this.reject(pnt.find(name) === undefined ? undefined : name, outcome);
      return undefined;
    }
    if (options.changePassword) yield* this.changePassword(name);
    const chosen = project || this.pntEntry(name).defaultProject;
    if (chosen === "") {
      throw new LoginRefusal(`${name} has no default project`, `Type login ${name} Project`);
    }
    return { person: name, project: chosen, tag: INTERACTIVE_TAG };
  }

  /**
   * Authenticates an anonymous user: `enter` asks for no password, and `enterp` for the project's.
   */
  private *anonymous({ project }: LoginLine, withPassword: boolean): Native<User | undefined> {
    const user = { person: ANONYMOUS, project, tag: INTERACTIVE_TAG };
    const installedHash = (): PasswordHash | undefined => this.anonymousPassword(project);
    if (withPassword) {
      const outcome = yield* this.checkPassword(userName(user), installedHash);
      if (outcome !== "right" && installedHash() !== undefined) {
        yield* this.reject(userName(user), outcome);
        return undefined;
      }
      // If the project has no password, any answer is right, and must not delay the next login.
      this.throttle.succeeded(userName(user));
      return user;
    }
    this.control.probe.onInputRead();
    if (installedHash() === undefined) return user;
    const reason = `Anonymous users of ${project} must give its password`;
    throw new LoginRefusal(reason, "Use enterp instead of enter");
  }

  /** Asks for a password, waits for any delay that wrong passwords have earned, and checks it. */
  private *checkPassword(
    name: string,
    installedHash: () => PasswordHash | undefined,
  ): Native<"right" | Mismatch> {
    const { passwords, probe } = this.control;
    const password = (yield* this.ask("Password:")) ?? "";
    yield* this.sleep(this.throttle.delayFor(name));
    probe.onInputRead();

    const hash = installedHash();
    probe.onHashFound();

    const matches = yield* awaiting(passwords.matches(password, hash, this.terminal));
    probe.onPasswordChecked();

    if (matches && isSameHash(hash, installedHash())) {
      this.throttle.succeeded(name);
      return "right";
    }
    this.throttle.failed(name);
    return isGarbled(password) ? "not UTF-8" : "wrong";
  }

  /** Logs a wrong password, and answers it. `name` is undefined for an unknown person. */
  private *reject(name: string | undefined, mismatch: Mismatch): Native<void> {
    const { control, terminal } = this;
    const cause = mismatch === "wrong" ? "Wrong password" : NOT_UTF8;
    control.log.write(
      name === undefined
        ? `refused: an unknown person on ${terminal.name}.`
        : `refused: ${name} on ${terminal.name}. ${cause}.`,
    );
    yield* terminal.write(mismatch === "wrong" ? "Login incorrect.\n" : GARBLED_ANSWER);
  }

  /**
   * Asks twice for a new password, stores its hash, and confirms once the change is on the disk.
   */
  private *changePassword(name: string): Native<void> {
    const { passwords, tables, machine, log } = this.control;
    const old = this.pntEntry(name).password;
    const password = yield* this.ask("New Password:");
    const again = yield* this.ask("New Password Again:");
    const unchanged = "Your password is unchanged; log in again";
    if (password === undefined) throw new LoginRefusal(PASSWORD_TOO_LONG, unchanged);
    const problem = password === again ? passwordProblem(password) : "The two new passwords differ";
    if (problem !== undefined) throw new LoginRefusal(problem, unchanged);

    const hash = yield* awaiting(passwords.hash(password, this.terminal));
    this.requireUnchanged(name, old);
    tables.pnt.store({ ...this.pntEntry(name), password: hash });
    log.write(`password: changed by ${name} on ${this.terminal.name}.`);
    yield* machine.storage.waitForCommit();
    yield* this.terminal.write("Password changed.\n");
    this.requireUnchanged(name, hash);
  }

  /** Refuses the login if somebody else changed the password while this dialogue was waiting. */
  private requireUnchanged(name: string, hash: PasswordHash): void {
    if (isSameHash(hash, this.pntEntry(name).password)) return;
    throw new LoginRefusal(
      "Your password has just been changed elsewhere",
      "Log in with the new one",
    );
  }

  /** Prompts, and reads a line without echo. Returns undefined if the line is too long to read. */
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

  private pntEntry(name: string): Person {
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

const isSameHash = (one: PasswordHash | undefined, other: PasswordHash | undefined): boolean =>
  one !== undefined && other !== undefined && sameBytes(one.digest, other.digest);
