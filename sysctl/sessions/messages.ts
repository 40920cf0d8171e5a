// Messages from one user to another who is logged in.
//
// The supervisor adds the sender's name and makes the text printable. A message therefore cannot
// pretend to come from the system, or send control codes to the reader's terminal. Each sender is
// limited to a number of messages a minute, so that nobody can flood another user. Messages are
// held until the reader accepts them, unless the reader's listener has no command for doing so.

import { counted, printable } from "../../base/phrases.js";
import { Refusal } from "../../base/refusal.js";
import { type Clock, formatTime } from "../../emu/clock.js";
import { userMatcher } from "../../hierarchy/access/acl.js";
import { isStarName } from "../../hierarchy/names/star-names.js";
import { HELD_MESSAGE_LIMIT } from "../gates.js";
import { PerMinuteLimit } from "../per-minute-limit.js";
import { Attribute } from "../tables/attributes.js";
import { ANONYMOUS } from "../tables/names.js";
import type { Session } from "./session.js";

/** The most messages that a user may send in a minute. Nobody types this many by hand. */
const SENT_A_MINUTE = 30;

interface Mailbox {
  /** Whether the reader wants messages shown as they arrive. It is undefined until they choose. */
  accepting?: boolean;
  /** The command that shows the reader their held messages, or "" if their listener has none. */
  command: string;
  readonly held: string[];
}

const showsAtOnce = ({ accepting, command }: Mailbox): boolean => accepting ?? command === "";

export class Messages {
  private readonly mailboxes = new WeakMap<Session, Mailbox>();
  private readonly ration: PerMinuteLimit;

  constructor(private readonly clock: Clock) {
    this.ration = new PerMinuteLimit(clock, SENT_A_MINUTE);
  }

  /**
   * Sends a message to every session of a person on a project, or on any project if `project` is
   * empty. Returns true if at least one of them has shown it. A star name (a pattern) means every
   * user who matches except the sender, and the result is then true only if all of them have been
   * shown it.
   */
  send(
    sender: Session,
    everyone: readonly Session[],
    person: string,
    project: string,
    text: string,
  ): boolean {
    // `nolist` hides a user from `who`. It hides them from senders too, unless they accept
    // messages.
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

  /** Records the name of the command with which a reader can see their held messages. */
  offer(reader: Session, command: string): void {
    this.mailbox(reader).command = printable(command);
  }

  /**
   * Sets whether a reader accepts messages. If they do, returns the messages that were being held.
   */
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

  /**
   * Counts a message against its sender's limit, or refuses it. The count is kept by person, so
   * logging in again does not reset it. Anonymous users share one name, so theirs is kept by
   * terminal.
   */
  private spendRation(sender: Session): void {
    const { person } = sender.process.user;
    if (!this.ration.allow(person === ANONYMOUS ? `${person} on ${sender.terminalName}` : person)) {
      throw new Refusal(
        "limit_reached",
        `A user can send at most ${SENT_A_MINUTE} messages a minute`,
      );
    }
  }

  private mailbox(session: Session): Mailbox {
    const mailbox = this.mailboxes.get(session) ?? { command: "", held: [] };
    this.mailboxes.set(session, mailbox);
    return mailbox;
  }
}
