// Messages from one user to another who is logged in.
//
// The supervisor writes the sender's name, and makes the text printable, so a message can neither
// pose as the system's nor work the terminal. They are held until their reader accepts messages,
// and are rationed, so that nobody can flood another's line.

import { type Clock, formatTime, MINUTE } from "../emu/clock.js";
import { printable } from "../emu/phrases.js";
import { Refusal } from "../emu/refusal.js";
import { HELD_MESSAGE_LIMIT } from "./gates.js";
import type { Session } from "./session.js";
import { Attribute } from "./tables/attributes.js";
import { ANONYMOUS } from "./tables/names.js";

/** More than anyone types by hand. */
const SENT_A_MINUTE = 30;

interface Mailbox {
  accepting: boolean;
  readonly held: string[];
}

export class Messages {
  private readonly mailboxes = new WeakMap<Session, Mailbox>();
  /** When each sender sent his messages of the last minute. */
  private readonly sent = new Map<string, number[]>();

  constructor(private readonly clock: Clock) {}

  /** To each session of the user, or with no project of the person. It tells whether any has seen it. */
  send(
    sender: Session,
    everyone: readonly Session[],
    person: string,
    project: string,
    text: string,
  ): boolean {
    // A user with nolist cannot be found this way either, unless he asks for messages.
    const reachable = (session: Session): boolean =>
      !session.has(Attribute.nolist) || this.mailbox(session).accepting;
    const named = ({ process: { user } }: Session): boolean =>
      user.person === person && [user.project, ""].includes(project);
    const readers = everyone.filter(named).filter(reachable);
    const name = printable(project === "" ? person : `${person}.${project}`);
    if (readers.length === 0) throw new Refusal("no_entry", "No such user is logged in", name);
    const withRoom = readers.filter(
      (reader) => this.mailbox(reader).held.length < HELD_MESSAGE_LIMIT,
    );
    if (withRoom.length === 0)
      throw new Refusal(
        "limit_reached",
        `That user already has ${HELD_MESSAGE_LIMIT} messages waiting`,
        name,
      );
    this.spendRation(sender);

    const time = formatTime(this.clock, this.clock.calendar()).slice(11, 16);
    const line = `From ${sender.name} ${time}: ${printable(text)}`;
    for (const reader of withRoom) this.deliver(reader, line);
    return withRoom.some((reader) => this.mailbox(reader).accepting);
  }

  /** It gives the messages that were being held. */
  accept(reader: Session, accepting: boolean): string[] {
    const mailbox = this.mailbox(reader);
    mailbox.accepting = accepting;
    return accepting ? mailbox.held.splice(0) : [];
  }

  private deliver(reader: Session, line: string): void {
    const { accepting, held } = this.mailbox(reader);
    if (accepting) reader.terminal.announce(line);
    else if (held.push(line) === 1)
      reader.terminal.announce("You have a message. To see it, type accept_messages.");
  }

  /** A person's ration outlasts his session. An anonymous user's goes by his line. */
  private spendRation(sender: Session): void {
    const now = this.clock.monotonic();
    const isRecent = (time: number): boolean => now - time < MINUTE;
    for (const [other, times] of this.sent) if (!times.some(isRecent)) this.sent.delete(other);
    const { person } = sender.process.user;
    const owner = person === ANONYMOUS ? `${person} on ${sender.terminal.name}` : person;
    const recent = this.sent.get(owner)?.filter(isRecent) ?? [];
    if (recent.length >= SENT_A_MINUTE) {
      throw new Refusal(
        "limit_reached",
        `A user can send at most ${SENT_A_MINUTE} messages a minute`,
      );
    }
    this.sent.set(owner, [...recent, now]);
  }

  private mailbox(session: Session): Mailbox {
    const mailbox = this.mailboxes.get(session) ?? { accepting: false, held: [] };
    this.mailboxes.set(session, mailbox);
    return mailbox;
  }
}
