// The answering service: it accepts each new connection, and runs a login dialogue on it until
// somebody logs in.
//
// A connection on which nobody has logged in costs memory, and its client could be anyone. So both
// the number of these connections and their time are limited. A new connection is always accepted.
// If it is one too many, the service hangs up the oldest connection of the origin (the client's
// address) that has the most. A flood from one address therefore displaces only its own
// connections.

import { grouped } from "../../base/phrases.js";
import { MINUTE } from "../../emu/clock.js";
import type { Native } from "../../emu/scheduler/event-channel.js";
import type { Connection, ConnectionListener } from "../../terminals/connection.js";
import { Terminal } from "../../terminals/terminal.js";
import type { ControlContext } from "../context.js";
import type { Sessions } from "../sessions/sessions.js";
import { Dialogue } from "./dialogue.js";
import type { Login } from "./login.js";

const LOGIN_MINUTES = 6;
const DIALOGUE_LIMIT = 1024;
const TOO_MANY = `The limit of ${grouped(DIALOGUE_LIMIT)} callers not yet logged in is reached, and this call has waited longest. Call again.`;

export class AnsweringService {
  /**
   * The terminals where nobody has logged in yet, oldest first, each with a function to end its
   * dialogue.
   */
  readonly dialogues = new Map<Terminal, () => void>();
  /** The message for new connections, once the service has closed. */
  private closedMessage: string | undefined;

  constructor(
    private readonly control: ControlContext,
    private readonly sessions: Sessions,
    private readonly login: Login,
  ) {
    sessions.onHold = (terminal) => this.startDialogue(terminal);
  }

  /** Accepts a new connection. Returns the terminal to which the host must pass its input. */
  answer(connection: Connection): ConnectionListener {
    const terminal = new Terminal(connection);
    this.startDialogue(terminal);
    return terminal;
  }

  /**
   * Prints this message and hangs up wherever nobody is logged in, and on every later connection.
   */
  close(message: string): void {
    this.closedMessage = message;
    for (const terminal of this.dialogues.keys()) this.hangUp(terminal, message);
  }

  private startDialogue(terminal: Terminal): void {
    terminal.forgetUser();
    const { activities, machine } = this.control;
    const { closedMessage } = this;
    if (closedMessage !== undefined) {
      // The host is not ready for a hangup until `answer` has returned, so the hangup is put off.
      machine.clock.soon(() => this.hangUp(terminal, closedMessage));
      return;
    }
    const activity = activities.start(this.runDialogue(terminal));
    const cancelTimer = machine.traffic.after(LOGIN_MINUTES * MINUTE, () =>
      this.hangUp(
        terminal,
        `Nobody has logged in for ${LOGIN_MINUTES} minutes, the limit. Hanging up.`,
      ),
    );
    const end = (): void => {
      activity.cancel();
      cancelTimer();
      this.dialogues.delete(terminal);
    };
    this.dialogues.set(terminal, end);
    terminal.onHangup = end;
    if (this.dialogues.size > DIALOGUE_LIMIT)
      this.hangUp(this.oldestOfBusiestOrigin() ?? terminal, TOO_MANY);
  }

  private *runDialogue(terminal: Terminal): Native<void> {
    try {
      yield* new Dialogue(this.control, this.sessions, this.login, terminal).run();
      this.endDialogue(terminal);
    } catch (error) {
      this.hangUp(terminal, "The system could not serve this connection. The cause is in the log.");
      throw error;
    }
  }

  private endDialogue(terminal: Terminal): void {
    this.dialogues.get(terminal)?.();
  }

  private hangUp(terminal: Terminal, message: string): void {
    this.endDialogue(terminal);
    terminal.announce(message);
    terminal.hangUp();
  }

  /**
   * Returns the terminal that has waited longest, among the origins that have the most dialogues.
   */
  private oldestOfBusiestOrigin(): Terminal | undefined {
    const terminals = [...this.dialogues.keys()];
    const counts = new Map<string, number>();
    for (const { origin } of terminals) counts.set(origin, (counts.get(origin) ?? 0) + 1);
    const most = Math.max(...counts.values());
    return terminals.find(({ origin }) => counts.get(origin) === most);
  }
}
