// The server's side of the telnet protocol (RFC 854). This file only converts bytes, and
// telnet-connection.ts handles the socket.
//
// Telnet mixes commands into the typed data. Each command starts with the byte IAC ("interpret as
// command"). The decoder accepts bytes split at any point, and sorts them into typed data, signals
// such as an interrupt, and the replies to send.
//
// The two sides agree on options, such as who echoes, by "negotiation". Negotiation cannot loop,
// because it follows RFC 1143: the state of each option is remembered, and the server replies
// neither to an answer to its own request nor to a request for what is already in effect. A request
// for an unsupported option is declined every time.

import type { ScreenSize } from "../connection.js";
import { BACKSPACE, CONTROL_U } from "../keys.js";

/**
 * Telnet's commands. SB and SE begin and end a subnegotiation, which carries an option's data. WILL
 * and WONT offer or refuse to use an option; DO and DONT ask the other side to use it or not. The
 * others are No Operation, Data Mark, Break, Interrupt Process, Abort Output, Are You There, Erase
 * Character and Erase Line.
 */
export const COMMAND = {
  SE: 240,
  NOP: 241,
  DM: 242,
  BRK: 243,
  IP: 244,
  AO: 245,
  AYT: 246,
  EC: 247,
  EL: 248,
  SB: 250,
  WILL: 251,
  WONT: 252,
  DO: 253,
  DONT: 254,
  IAC: 255,
} as const;

export const OPTION = {
  BINARY: 0,
  ECHO: 1,
  SUPPRESS_GO_AHEAD: 3,
  TIMING_MARK: 6,
  WINDOW_SIZE: 31,
} as const;

const { SE, NOP, DM, BRK, IP, AO, AYT, EC, EL, SB, WILL, WONT, DO, DONT, IAC } = COMMAND;
const { BINARY, ECHO, SUPPRESS_GO_AHEAD, TIMING_MARK, WINDOW_SIZE } = OPTION;

/** The lowest command code. RFC 1184 adds three commands just below those of RFC 854. */
const LOWEST_COMMAND = 236;

/**
 * The length of a report of the window's size (RFC 1073): one byte for the option, then two bytes
 * each for the width and the height.
 */
const WINDOW_SIZE_LENGTH = 5;

/** The greatest length of a subnegotiation, in bytes. A normal client sends only a few. */
export const SUBNEGOTIATION_LIMIT = 4096;

/** A command that the client ignores. */
export const NO_OPERATION = Uint8Array.of(IAC, NOP);

/** Returns output with each IAC byte doubled, so that the client does not take it for a command. */
export function escapeData(bytes: Uint8Array): Uint8Array {
  if (!bytes.includes(IAC)) return bytes;
  return Uint8Array.from([...bytes].flatMap((byte) => (byte === IAC ? [IAC, IAC] : byte)));
}

/** Typed bytes, or a signal. A "bare mark" is the Data Mark byte (DM) with no IAC before it. */
export type Input = Uint8Array | "interrupt" | "abort output" | "bare mark";

/** The result of decoding some bytes from the client. */
export interface Decoded {
  /**
   * The replies for the client. They must be sent before any other output from the server. A client
   * may have sent a timing mark (a request for an acknowledgement), and then discards the server's
   * output until the answer arrives.
   */
  readonly reply: Uint8Array;
  readonly input: readonly Input[];
  /** How many times the client sent Are You There. */
  readonly questions: number;
  /** The last window size that the client reported in these bytes, if any. */
  readonly size: ScreenSize | undefined;
}

/**
 * The state of the options on one side, the server's or the client's. Each method returns the bytes
 * to send to the client.
 */
class Options {
  private readonly states = new Map<number, "asked" | "on">();

  constructor(
    private readonly yes: number,
    private readonly no: number,
    private readonly supported: readonly number[],
  ) {}

  ask(option: number): number[] {
    this.states.set(option, "asked");
    return [IAC, this.yes, option];
  }

  heardYes(option: number): number[] {
    if (!this.supported.includes(option)) return [IAC, this.no, option];
    const known = this.states.has(option);
    this.states.set(option, "on");
    return known ? [] : [IAC, this.yes, option];
  }

  heardNo(option: number): number[] {
    const state = this.states.get(option);
    this.states.delete(option);
    return state === "on" ? [IAC, this.no, option] : [];
  }
}

export class TelnetProtocol {
  /**
   * Whether a subnegotiation has exceeded its limit. Later bytes cannot be trusted, so they are not
   * decoded.
   */
  broken = false;

  private readonly ours = new Options(WILL, WONT, [ECHO, SUPPRESS_GO_AHEAD, BINARY]);
  private readonly theirs = new Options(DO, DONT, [SUPPRESS_GO_AHEAD, BINARY, WINDOW_SIZE]);
  private state: "data" | "command" | "option" | "subnegotiation" | "subcommand" = "data";
  /** The command (WILL, WONT, DO or DONT) whose option byte comes next. */
  private verb = 0;
  /** The length so far of the current subnegotiation, in bytes. */
  private subnegotiated = 0;
  private parameters: number[] = [];
  private size: ScreenSize | undefined;

  private data: number[] = [];
  private reply: number[] = [];
  private readonly input: Input[] = [];
  private questions = 0;
  /**
   * Whether the client last sent a command that is usually followed by a Synch (see `takeData`).
   */
  private synchExpected = false;

  /**
   * Returns the server's opening requests. The server negotiates first, because the usual telnet
   * client does so only on port 23. ECHO with SUPPRESS_GO_AHEAD makes the client send each key at
   * once. BINARY stops the client from clearing the top bit of each byte, which UTF-8 needs.
   */
  opening(): Uint8Array {
    const offers = [ECHO, SUPPRESS_GO_AHEAD, BINARY].flatMap((option) => this.ours.ask(option));
    return Uint8Array.of(...offers, ...this.theirs.ask(BINARY), ...this.theirs.ask(WINDOW_SIZE));
  }

  decode(bytes: Uint8Array): Decoded {
    for (const byte of bytes) if (!this.broken) this.take(byte);
    this.finishData();
    const reply = Uint8Array.from(this.reply);
    this.reply = [];
    const { size, questions } = this;
    this.size = undefined;
    this.questions = 0;
    return { reply, input: this.input.splice(0), questions, size };
  }

  private take(byte: number): void {
    const state = this.state;
    this.state = "data";
    if (state === "data") this.takeData(byte);
    else if (state === "command") this.takeCommand(byte);
    else if (state === "option") this.reply.push(...this.negotiate(this.verb, byte));
    else if (state === "subnegotiation" && byte === IAC) this.state = "subcommand";
    else if (state === "subnegotiation" || byte === IAC) this.takeParameter(byte);
    else if (byte === SE) this.finishSubnegotiation();
    else this.takeCommand(byte);
  }

  // Telnet's "Synch" signal is IAC DM, with one of the two bytes sent as TCP urgent data. The host
  // removes that byte from the stream. The usual telnet client leaves a DM with no IAC, and that
  // byte is also a letter in Latin-1. Other clients leave an IAC with no DM, which `takeCommand`
  // then finds in front of ordinary data.
  private takeData(byte: number): void {
    if (byte === IAC) {
      this.state = "command";
      return;
    }
    if (byte !== DM) this.data.push(byte);
    else if (!this.synchExpected) this.signal("bare mark");
    this.synchExpected = false;
  }

  private signal(signal: Input): void {
    this.finishData();
    this.input.push(signal);
  }

  private takeCommand(byte: number): void {
    // A timing mark may come between an interrupt and its Synch.
    if (byte !== DO) this.synchExpected = [IP, BRK, AO, AYT].some((command) => command === byte);
    if (byte === IAC || byte < LOWEST_COMMAND) this.data.push(byte);
    else if (byte === EC) this.data.push(BACKSPACE);
    else if (byte === EL) this.data.push(CONTROL_U);
    else if (byte === IP || byte === BRK) this.signal("interrupt");
    else if (byte === AYT) this.questions++;
    else if (byte === AO) {
      this.signal("abort output");
      // RFC 854 asks for a Synch. Node cannot send urgent data, so only the data mark is sent.
      this.reply.push(IAC, DM);
    } else if (byte === SB) {
      this.state = "subnegotiation";
      this.subnegotiated = 0;
      this.parameters = [];
    } else if (byte >= WILL) {
      this.state = "option";
      this.verb = byte;
    }
  }

  private takeParameter(byte: number): void {
    this.state = "subnegotiation";
    if (this.subnegotiated < WINDOW_SIZE_LENGTH) this.parameters.push(byte);
    this.broken = ++this.subnegotiated > SUBNEGOTIATION_LIMIT;
  }

  private finishSubnegotiation(): void {
    if (this.parameters[0] !== WINDOW_SIZE || this.subnegotiated !== WINDOW_SIZE_LENGTH) return;
    const figures = new DataView(Uint8Array.from(this.parameters).buffer);
    this.size = { columns: figures.getUint16(1), rows: figures.getUint16(3) };
  }

  private negotiate(verb: number, option: number): number[] {
    // A timing mark is a question and has no on or off state, so it is answered every time.
    if (verb === DO && option === TIMING_MARK) return [IAC, WILL, TIMING_MARK];
    const options = verb === DO || verb === DONT ? this.ours : this.theirs;
    return verb === DO || verb === WILL ? options.heardYes(option) : options.heardNo(option);
  }

  private finishData(): void {
    if (this.data.length > 0) this.input.push(Uint8Array.from(this.data));
    this.data = [];
  }
}
