// One telnet connection. This class joins a TCP socket to the system, and uses telnet-protocol.ts
// to separate the typed text from telnet's own commands.
//
// Every way of ending the connection goes through `finish`, which acts only once. The socket then
// stays open for a while to deliver the last output, and anything more that the client sends is
// read and discarded. Closing a socket with unread input would reset the TCP connection, and a
// reset can destroy output that the client has not yet shown.

import type { Socket } from "node:net";
import { counted } from "../../base/phrases.js";
import { encodeText } from "../../base/utf8.js";
import { SECOND } from "../../emu/clock.js";
import type { Answer, Connection, ConnectionListener } from "../connection.js";
import type { InputPacer } from "./input-pacer.js";
import { PauseMarker } from "./pause-marker.js";
import {
  COMMAND,
  escapeData,
  NO_OPERATION,
  SUBNEGOTIATION_LIMIT,
  TelnetProtocol,
} from "./telnet-protocol.js";

/** How long the client has to read the last output of a finished connection. */
const LINGER = 10 * SECOND;

/**
 * How often a telnet No Operation command is sent to the client while the system holds (has stopped
 * reading) the client's input. When a socket is not being read, only a failed write shows that the
 * client has gone.
 */
const HELD_PROBE_INTERVAL = SECOND;

/** The most bytes that are decoded at a time. */
const PIECE_LENGTH = 1024;

/**
 * The most bytes of telnet replies that may pile up for a client that does not read them. A normal
 * client causes only a few dozen.
 */
const UNREAD_REPLY_LIMIT = 4096;

const BROKEN_PROTOCOL = encodeText(
  `\r\nHanging up: a telnet subnegotiation did not end within ${counted(SUBNEGOTIATION_LIMIT, "byte")}.\r\n`,
);

/**
 * Returns the part of an address that identifies a client: all of an IPv4 address, or the first 64
 * bits of an IPv6 address. One computer can use any address in its 64-bit IPv6 network.
 */
export function originOf(address: string): string {
  const version4 = /(?:^|:)(\d+(?:\.\d+){3})$/.exec(address)?.[1];
  if (version4 !== undefined) return version4;
  const [before = [], after = []] = address.split("::").map((half) => half.match(/[^:]+/g) ?? []);
  const zeros = Array<string>(8 - before.length - after.length).fill("0");
  return [...before, ...zeros, ...after].slice(0, 4).join(":");
}

export class TelnetConnection implements Connection {
  readonly origin: string;
  private readonly protocol = new TelnetProtocol();
  private readonly pauses = new PauseMarker();
  private listener: ConnectionListener | undefined;
  private finished = false;
  private held = false;
  private unreadReplies = 0;
  private probe: NodeJS.Timeout | undefined;

  constructor(
    readonly name: string,
    private readonly socket: Socket,
    private readonly pacer: InputPacer,
    private readonly onFinish: () => void,
  ) {
    this.origin = originOf(socket.remoteAddress ?? "");
  }

  /** Sends telnet's opening negotiation, and passes the connection to the system. */
  start(answer: Answer): void {
    this.socket.on("readable", () => this.pacer.offer(this.feed));
    this.socket.on("drain", () => {
      this.unreadReplies = 0;
      this.listener?.drained();
    });
    for (const event of ["end", "error", "close"]) this.socket.on(event, () => this.drop());
    this.socket.write(this.protocol.opening());
    const listener = answer(this);
    if (!this.finished) this.listener = listener;
  }

  transmit(bytes: Uint8Array): boolean {
    return this.finished || this.socket.write(escapeData(bytes));
  }

  holdInput(held: boolean): void {
    clearInterval(this.probe);
    this.held = held && !this.finished;
    if (!this.held) {
      this.pauses.restart();
      // The system releases its hold in the middle of reading input, and must not be given more
      // until that read is over.
      setImmediate(() => this.pacer.offer(this.feed));
      return;
    }
    this.probe = setInterval(() => {
      if (this.socket.writableLength === 0) this.socket.write(NO_OPERATION);
    }, HELD_PROBE_INTERVAL);
  }

  hangUp(): void {
    this.finish();
  }

  /** Ends the connection from the host's side, and tells the system. */
  drop(): void {
    const listener = this.listener;
    this.finish();
    listener?.hungUp();
  }

  /** Handles one piece of the socket's input, and returns whether there may be more. */
  private readonly feed = (): boolean => {
    if (this.held) return false;
    const { socket, finished } = this;
    const bytes: Uint8Array | null = socket.read(
      finished || socket.readableLength <= PIECE_LENGTH ? undefined : PIECE_LENGTH,
    );
    if (bytes !== null && !finished) this.receive(bytes);
    return bytes !== null;
  };

  private receive(bytes: Uint8Array): void {
    const { reply, input, questions, size } = this.protocol.decode(bytes);
    if (reply.length > 0 && !this.socket.write(reply)) this.unreadReplies += reply.length;
    if (size !== undefined) this.listener?.resized?.(size);
    for (const item of input) {
      if (item === "interrupt") this.listener?.interrupted();
      else if (item === "abort output") this.listener?.outputAborted?.();
      else if (item === "bare mark") this.listener?.receivedDoubtful?.(COMMAND.DM);
      else this.listener?.received(this.pauses.mark(item));
    }
    if (questions > 0) this.listener?.askedIfThere?.(questions);
    if (this.protocol.broken) this.transmit(BROKEN_PROTOCOL);
    if (this.protocol.broken || this.unreadReplies > UNREAD_REPLY_LIMIT) this.drop();
  }

  private finish(): void {
    if (this.finished) return;
    this.finished = true;
    this.listener = undefined;
    this.holdInput(false);
    this.onFinish();
    if (this.socket.destroyed) return;
    const deadline = setTimeout(() => this.socket.destroy(), LINGER);
    this.socket.once("close", () => clearTimeout(deadline));
    this.socket.end();
  }
}
