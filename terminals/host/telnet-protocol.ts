// The server's side of the telnet protocol (RFC 854), with no socket in sight.
//
// It takes the wire's bytes split anywhere, and sorts them into typed data, interrupts and replies.
// Negotiation cannot loop, for the reason RFC 1143 gives: each option's state is remembered, an
// answer to our own request is not answered, and neither is a request for what already holds.
// A request for an option that is not supported is declined every time.

import type { ScreenSize } from "../connection.js";
import { BACKSPACE, CONTROL_U } from "../keys.js";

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

/** The three commands that RFC 1184 adds come just below those of RFC 854. */
const LOWEST_COMMAND = 236;

/** A window's size (RFC 1073) is its option, then a width and a height of two bytes each. */
const WINDOW_SIZE_LENGTH = 5;

/** The subnegotiations of honest clients are a few bytes long. */
export const SUBNEGOTIATION_LIMIT = 4096;

/** Bytes that mean nothing to a client. */
export const NO_OPERATION = Uint8Array.of(IAC, NOP);

export function escapeData(bytes: Uint8Array): Uint8Array {
  if (!bytes.includes(IAC)) return bytes;
  return Uint8Array.from([...bytes].flatMap((byte) => (byte === IAC ? [IAC, IAC] : byte)));
}

/** A `bare mark` is the byte of DM with no IAC before it. */
export type Input = Uint8Array | "interrupt" | "abort output" | "bare mark";

/** What some bytes from the wire came to. */
export interface Decoded {
  /** To be sent before anything else: a client discards output until its timing mark returns. */
  readonly reply: Uint8Array;
  readonly input: readonly Input[];
  /** How many times the client sent Are You There. */
  readonly questions: number;
  /** The last size that the client told, if it told any. */
  readonly size: ScreenSize | undefined;
}

/** The options of one direction. Methods return the bytes to send. */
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
  /** A subnegotiation has passed its limit. Nothing after it can be trusted, or is decoded. */
  broken = false;

  private readonly ours = new Options(WILL, WONT, [ECHO, SUPPRESS_GO_AHEAD, BINARY]);
  private readonly theirs = new Options(DO, DONT, [SUPPRESS_GO_AHEAD, BINARY, WINDOW_SIZE]);
  private state: "data" | "command" | "option" | "subnegotiation" | "subcommand" = "data";
  private verb = 0;
  private subnegotiated = 0;
  private parameters: number[] = [];
  private size: ScreenSize | undefined;

  private data: number[] = [];
  private reply: number[] = [];
  private readonly input: Input[] = [];
  private questions = 0;
  /** The last thing sent was a command that clients follow with a Synch. */
  private synchExpected = false;

  /**
   * The server speaks first, since stock telnet does not unless the port is 23. Echo without
   * go-aheads makes a client send each key at once; binary stops it clearing the top bit of UTF-8.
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

  // A Synch is IAC DM with one of the two sent as urgent data, which the host's TCP takes out of
  // the stream. Stock telnet's leaves a bare DM, which is also a letter in Latin-1. Other clients
  // leave a bare IAC, which `takeCommand` finds in front of ordinary data.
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
    // A timing mark is a question, not a state, so it is answered every time.
    if (verb === DO && option === TIMING_MARK) return [IAC, WILL, TIMING_MARK];
    const options = verb === DO || verb === DONT ? this.ours : this.theirs;
    return verb === DO || verb === WILL ? options.heardYes(option) : options.heardNo(option);
  }

  private finishData(): void {
    if (this.data.length > 0) this.input.push(Uint8Array.from(this.data));
    this.data = [];
  }
}
