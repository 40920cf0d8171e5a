// The interface between the host's connections (telnet, pty, console or library) and the system.
//
// A connection is one stretch of contact with a client, the program at the far end. The connection
// begins when the host passes it to an `Answer` function, and ends when either side hangs up. It
// carries plain bytes: the host deals with any protocol, such as telnet's. After a hangup by either
// side, neither side calls the other's methods again.

/**
 * Two control codes that the host may insert among the bytes that it delivers, to mark a pause in
 * the typing. An escape sequence may continue after a short pause, but never after a long one.
 */
export const SHORT_PAUSE = 0x1e;
export const LONG_PAUSE = 0x18;

/** The operations that the system can perform on a connection. The host implements them. */
export interface Connection {
  /** The connection's name, such as `tty01` or `net003`. */
  readonly name: string;
  /**
   * The client's network address, if one client can open many connections. Connections with the
   * same origin share one allowance of scarce resources.
   */
  readonly origin?: string;
  /**
   * Sends bytes to the client, and always accepts all of them. Returns false to ask the system to
   * send no more until the host calls `drained`.
   */
  transmit(bytes: Uint8Array): boolean;
  /**
   * Stops or restarts the delivery of input. While input is held, the host stops reading, so the
   * client has to wait and nothing is lost.
   */
  holdInput(held: boolean): void;
  /** Ends the connection, after delivering the output that has already been transmitted. */
  hangUp(): void;
}

export interface ScreenSize {
  readonly columns: number;
  readonly rows: number;
}

/** The events on a connection that the host reports to the system. `Terminal` implements them. */
export interface ConnectionListener {
  received(bytes: Uint8Array): void;
  /** Reports that the user has pressed the BREAK key. */
  interrupted(): void;
  /** Reports that the host has room for output again, after `transmit` returned false. */
  drained(): void;
  hungUp(): void;
  /** Reports the size of the client's screen. Either number may be 0, which means unknown. */
  resized?(size: ScreenSize): void;
  /** Reports that the client has asked `times` times whether the system is still there. */
  askedIfThere?(times: number): void;
  /** Reports that the user wants to see no more of the running command's output. */
  outputAborted?(): void;
  /** Reports a byte that may be typed text or may be the remains of a telnet signal. */
  receivedDoubtful?(byte: number): void;
}

/** Gives a new connection to the system, and returns the listener for the connection's events. */
export type Answer = (connection: Connection) => ConnectionListener;
