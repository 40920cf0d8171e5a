// The answering service: it takes each call, and holds a dialogue on the line until someone logs in.
//
// A line that nobody has claimed costs memory and proves nothing, so both their number and their
// time are limited. A new call is always taken. If it is one too many, the oldest of the origin that
// has the most is hung up, so a flood of calls displaces only itself.

import { grouped } from "../../base/phrases.js";
import { MINUTE } from "../../emu/clock.js";
import type { Native } from "../../emu/scheduler/event-channel.js";
import type { Connection, ConnectionListener } from "../../terminals/connection.js";
import { Terminal } from "../../terminals/terminal.js";
import type { ControlContext } from "../context.js";
import type { Sessions } from "../sessions/sessions.js";
import type { UserProcesses } from "../sessions/user-process.js";
import { Dialogue } from "./dialogue.js";
import { Throttle } from "./throttle.js";

const LOGIN_MINUTES = 6;
const CALLER_LIMIT = 1024;
const TOO_MANY = `The limit of ${grouped(CALLER_LIMIT)} callers not yet logged in is reached, and this call has waited longest. Call again.`;

export class AnsweringService {
  /** The lines in dialogue, each with the way to end that. */
  readonly callers = new Map<Terminal, () => void>();
  private readonly throttle: Throttle;
  private closing: string | undefined;

  constructor(
    private readonly control: ControlContext,
    private readonly sessions: Sessions,
    private readonly processes: UserProcesses,
  ) {
    this.throttle = new Throttle(control.machine.clock);
    sessions.onHold = (terminal) => this.greet(terminal);
  }

  answer(line: Connection): ConnectionListener {
    const terminal = new Terminal(line);
    this.greet(terminal);
    return terminal;
  }

  /** Hangs up on every caller, present and future, with this message. */
  close(message: string): void {
    this.closing = message;
    for (const terminal of this.callers.keys()) this.dismiss(terminal, message);
  }

  private dismiss(terminal: Terminal, message: string): void {
    this.callers.get(terminal)?.();
    terminal.announce(message);
    terminal.hangUp();
  }

  private greet(terminal: Terminal): void {
    terminal.forgetUser();
    const { activities, machine } = this.control;
    const { closing } = this;
    if (closing !== undefined) {
      // The host cannot be told of a hangup until it has its listener.
      machine.clock.soon(() => this.dismiss(terminal, closing));
      return;
    }
    const activity = activities.start(this.converse(terminal));
    const cancelTimer = machine.traffic.after(LOGIN_MINUTES * MINUTE, () =>
      this.dismiss(
        terminal,
        `Nobody has logged in for ${LOGIN_MINUTES} minutes, the limit. Hanging up.`,
      ),
    );
    const end = (): void => {
      activity.cancel();
      cancelTimer();
      this.callers.delete(terminal);
    };
    this.callers.set(terminal, end);
    terminal.onHangup = end;
    if (this.callers.size > CALLER_LIMIT) this.dismiss(this.leastDeserving() ?? terminal, TOO_MANY);
  }

  /** Of origins with equally many calls, it is the one that has waited longest. */
  private leastDeserving(): Terminal | undefined {
    const callers = [...this.callers.keys()];
    const counts = new Map<string, number>();
    for (const { origin } of callers) counts.set(origin, (counts.get(origin) ?? 0) + 1);
    const most = Math.max(...counts.values());
    return callers.find(({ origin }) => counts.get(origin) === most);
  }

  private *converse(terminal: Terminal): Native<void> {
    try {
      yield* new Dialogue(
        this.control,
        this.sessions,
        this.processes,
        this.throttle,
        terminal,
      ).run();
      this.callers.get(terminal)?.();
    } catch (error) {
      this.dismiss(terminal, "The system could not serve this line. The cause is in the log.");
      throw error;
    }
  }
}
