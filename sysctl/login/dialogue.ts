// The dialogue on a terminal where nobody is logged in.
//
// The dialogue prints the greeting, and then reads requests until somebody logs in or the
// connection ends. A request to log in is passed to login.ts.

import { columns, nearest } from "../../base/phrases.js";
import { isRefusal } from "../../base/refusal.js";
import { formatTime } from "../../emu/clock.js";
import type { Native } from "../../emu/scheduler/event-channel.js";
import type { Terminal } from "../../terminals/terminal.js";
import type { ControlContext } from "../context.js";
import { requestWords } from "../gates.js";
import { loadOf } from "../sessions/load-control.js";
import type { Sessions } from "../sessions/sessions.js";
import type { Login } from "./login.js";
import { LOGIN_ARGUMENTS, type LoginRequest } from "./login-line.js";

/** The number of wrong passwords after which the dialogue hangs up. */
const PASSWORD_TRIES = 6;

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
    LOGIN_ARGUMENTS.map(({ names, valueName = "", meaning }) => [
      `${names.join(", ")} ${valueName}`,
      meaning,
    ]),
  ),
  "",
].join("\n");

/** The requests that log a user in, by their long and short names. */
const LOGIN_REQUESTS = new Map<string, LoginRequest>([
  ["login", "login"],
  ["l", "login"],
  ["enter", "enter"],
  ["e", "enter"],
  ["enterp", "enterp"],
  ["ep", "enterp"],
]);

export class Dialogue {
  private wrongPasswords = 0;
  private finished = false;

  constructor(
    private readonly control: ControlContext,
    private readonly sessions: Sessions,
    private readonly login: Login,
    private readonly terminal: Terminal,
  ) {}

  /** Runs the dialogue. Returns when somebody has logged in, or when the dialogue has hung up. */
  *run(): Native<void> {
    yield* this.greet();
    while (!this.finished) {
      try {
        const line = yield* this.terminal.readLine({ prompt: "", secret: false });
        yield* this.perform(requestWords(line));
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

  private *perform([typed, ...words]: string[]): Native<void> {
    if (typed === undefined) return;
    const request = typed.toLowerCase();
    const loginRequest = LOGIN_REQUESTS.get(request);
    if (loginRequest !== undefined) yield* this.tryLogin(loginRequest, words);
    else if (request === "help" || request === "?") yield* this.terminal.write(HELP);
    else if (request === "hello") yield* this.greet();
    else if (request === "hangup" || request === "logout") this.hangUp("Goodbye.");
    else {
      // The answer does not repeat the word, because it may be a password that was typed too soon.
      const near = nearest(request, ["login", "enter", "enterp", "help", "hello", "hangup"]);
      const advice =
        near === undefined ? 'Type "login Person Project", or "help".' : `Did you mean ${near}?`;
      yield* this.terminal.write(`You are not logged in. ${advice}\n`);
    }
  }

  private *tryLogin(request: LoginRequest, words: readonly string[]): Native<void> {
    const outcome = yield* this.login.attempt(this.terminal, request, words);
    if (outcome === "logged in") this.finished = true;
    else if (++this.wrongPasswords === PASSWORD_TRIES) {
      this.hangUp(`That was ${PASSWORD_TRIES} tries, the limit for one call. Hanging up.`);
    }
  }

  private hangUp(message: string): void {
    this.finished = true;
    this.terminal.announce(message);
    this.terminal.hangUp();
  }
}
