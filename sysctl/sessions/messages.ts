// Messages from one user to another who is logged in.
//
// The supervisor writes the sender's name, and makes the text printable, so a message can neither
// pose as the system's nor work the terminal. They are rationed, so that nobody can flood another's
// line. They are held until their reader accepts messages, unless the reader has no command for that.

import { counted, printable } from "../../base/phrases.js";
import { Refusal } from "../../base/refusal.js";
import { type Clock, formatTime, MINUTE } from "../../emu/clock.js";
import { userMatcher } from "../../hierarchy/access/acl.js";
import { isStarName } from "../../hierarchy/names/star-names.js";
import { HELD_MESSAGE_LIMIT } from "../gates.js";
import { Attribute } from "../tables/attributes.js";
import { ANONYMOUS } from "../tables/names.js";
import type { Session } from "./session.js";

/** More than anyone types by hand. */
const SENT_A_MINUTE = 30;

interface Mailbox {
  /** Undefined until the reader chooses. */
  accepting?: boolean;
  /** What the reader types to see waiting messages. Empty if their listener has no such command. */
  command: string;
  readonly held: string[];
}

const showsAtOnce = ({ accepting, command }: Mailbox): boolean => accepting ?? command === "";

export class Messages {
  private readonly mailboxes = new WeakMap<Session, Mailbox>();
  /** When each sender sent their messages of the last minute. */
  private readonly sent = new Map<string, number[]>();

  constructor(private readonly clock: Clock) {}

  /**
   * Sends to each session of the user, or with no project of the person, and tells whether any has
   * seen it. A star name means everyone it matches but the sender, and then all must have seen it.
   */
  send(
    sender: Session,
    everyone: readonly Session[],
    person: string,
    project: string,
    text: string,
  ): boolean {
    // A user with nolist cannot be found this way either, unless they ask for messages.
    const reachable = (session: Session): boolean =>
      !session.has(Attribute.nolist) || this.mailbox(session).accepting === true;
    const toMany = isStarName(person + project);
    const matches = userMatcher(person, project);
    const named = (session: Session): boolean =>
      matches(session.process.user) && !(toMany && session === sender);
    const readers = everyone.filter(named).filter(reachable);
    const name = printable(project === "" ? person : `${person}.${project}`);
    if (readers.length === 0) {
      const reason = toMany
        ? "Nobody else who is logged in matches the star name"
        : "No such user is logged in";
      throw new Refusal("no_entry", reason, name);
    }
    const withRoom = readers.filter((reader) => this.waitingFor(reader) < HELD_MESSAGE_LIMIT);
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
    const seen = (reader: Session): boolean =>
      reader.terminal !== undefined && showsAtOnce(this.mailbox(reader));
    if (!toMany) return withRoom.some(seen);
    if (withRoom.length === readers.length) return withRoom.every(seen);
    const missed = counted(readers.length - withRoom.length, "user");
    const reason = `The message was sent, but not to ${missed} with ${HELD_MESSAGE_LIMIT} messages waiting`;
    throw new Refusal("limit_reached", reason, name);
  }

  offer(reader: Session, command: string): void {
    this.mailbox(reader).command = printable(command);
  }

  /** It gives the messages that were being held. */
  accept(reader: Session, accepting: boolean): string[] {
    const mailbox = this.mailbox(reader);
    mailbox.accepting = accepting;
    return accepting ? mailbox.held.splice(0) : [];
  }

  /** Counts the messages that wait for a reader, either to be accepted or for a terminal. */
  private waitingFor(reader: Session): number {
    const mailbox = this.mailbox(reader);
    return mailbox.held.length + (showsAtOnce(mailbox) ? reader.missed.length : 0);
  }

  private deliver(reader: Session, line: string): void {
    const mailbox = this.mailbox(reader);
    const hint = mailbox.command === "" ? "" : ` To see it, type ${mailbox.command}.`;
    if (showsAtOnce(mailbox)) reader.announce(line);
    else if (mailbox.held.push(line) === 1) reader.announce(`You have a message.${hint}`);
  }

  /** A person's ration outlasts the session. An anonymous user's goes by the line. */
  private spendRation(sender: Session): void {
    const now = this.clock.monotonic();
    const isRecent = (time: number): boolean => now - time < MINUTE;
    for (const [other, times] of this.sent) if (!times.some(isRecent)) this.sent.delete(other);
    const { person } = sender.process.user;
    const owner = person === ANONYMOUS ? `${person} on ${sender.lineName}` : person;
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
    const mailbox = this.mailboxes.get(session) ?? { command: "", held: [] };
    this.mailboxes.set(session, mailbox);
    return mailbox;
  }
}
