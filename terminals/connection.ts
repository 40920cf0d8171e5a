// The contract between a communication line, which the host provides, and the system.
//
// A line is one call: it begins when the host hands it to `Answer`, and ends when either side hangs
// up. It carries plain bytes; whatever protocol the host speaks on the wire stays in the host.
// After a hangup by either side, neither calls the other again.

/**
 * Two control codes that a host may put among the bytes that it delivers, to mark a pause in the
 * typing. An escape sequence may go on after a short pause, but never after a long one.
 */
export const SHORT_PAUSE = 0x1e;
export const LONG_PAUSE = 0x18;

/** What the system can do to a line. */
export interface Connection {
  /** As `tty01` or `net003`. */
  readonly name: string;
  /** Where the call comes from, if one caller can make many: an address. They share what is scarce. */
  readonly origin?: string;
  /** Takes all the bytes. False asks the system to send no more until it hears `drained`. */
  transmit(bytes: Uint8Array): boolean;
  /** While input is held, the host stops reading, so that the sender waits and nothing is lost. */
  holdInput(held: boolean): void;
  /** Ends the call, once what has been transmitted is delivered. */
  hangUp(): void;
}

export interface ScreenSize {
  readonly columns: number;
  readonly rows: number;
}

/** What the host tells the system about a line. */
export interface ConnectionListener {
  received(bytes: Uint8Array): void;
  /** The BREAK key. */
  interrupted(): void;
  drained(): void;
  hungUp(): void;
  /** The caller has told the size of his screen. Either figure may be 0, for unknown. */
  resized?(size: ScreenSize): void;
  /** The caller has asked, so many times, whether the system is still there. */
  askedIfThere?(times: number): void;
  /** The caller wants to see no more of the running command's output. */
  outputAborted?(): void;
  /** A byte has come that is either typing or what is left of a signal of the host's protocol. */
  receivedDoubtful?(byte: number): void;
}

export type Answer = (connection: Connection) => ConnectionListener;
