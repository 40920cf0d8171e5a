// The system's side of a connection. A `Terminal` turns the client's bytes into whole lines of text
// for a "reader" (a program that asks for a line), and sends the output of "writers".
//
// Input waits unchanged in the type-ahead queue, and is edited and echoed only while a reader is
// waiting. The reader's options therefore decide the echo, and a password typed early is never
// shown.
//
// The terminal is "stalled" while the host has no room for output, or from ^S until ^Q or QUIT.
// Everything that prints then waits: writers, prompts, echo and notices. The type-ahead fills up
// and the client is made to wait, so a stalled terminal uses a bounded amount of memory.
//
// QUIT (^C) leaves a reader or writer suspended, perhaps for ever, so a suspended generator must
// own nothing here. A reader that wakes and finds that its read is no longer the current one starts
// a new read.

import { counted } from "../base/phrases.js";
import { EventChannel, type Native } from "../emu/scheduler/event-channel.js";
import { ByteQueue } from "./byte-queue.js";
import { Carriage } from "./carriage.js";
import type { Connection, ConnectionListener, ScreenSize } from "./connection.js";
import type { CommandInput } from "./gates.js";
import { History } from "./history.js";
import { CONTROL_C, CONTROL_Q, CONTROL_S, KeyDecoder, markPressedTabs } from "./keys.js";
import { type Completion, LineEditor, NOT_UTF8, type ReadOptions } from "./line-editor.js";
import { Modes } from "./modes.js";

/**
 * How many bytes of type-ahead make the client wait. The client may send again when half have been
 * read. A ^C or a hangup behind the waiting input cannot be seen, so the limit is large enough for
 * a paste of a hundred kilobytes.
 */
export const TYPE_AHEAD_LIMIT = 128 * 1024;

/**
 * The most notices kept for a stalled terminal. The newest are kept, because the last one may
 * explain a logout.
 */
export const NOTICE_LIMIT = 64;

/** How many characters are sent at a time. Output can exceed the host's buffers by this much. */
const PIECE_LENGTH = 2048;

/**
 * The most bytes that are edited in one step. One key can take time in proportion to the length of
 * the line, so the remaining bytes are edited in the reader's own processor time.
 */
const KEYS_PER_STEP = 256;

/** The longest write that is assumed to be a prompt or a ready message, in characters. */
const PROMPT_LIMIT = 256;

const isFlowControl = (byte: number): boolean => byte === CONTROL_S || byte === CONTROL_Q;

/** A read in progress: the line being edited, and the event channel on which its reader waits. */
interface Read {
  readonly editor: LineEditor;
  readonly channel: EventChannel;
}

/**
 * Returns where the piece of output that begins at `start` ends. A piece never ends between the two
 * UTF-16 units of one character.
 */
function endOfPiece(text: string, start: number): number {
  const end = start + PIECE_LENGTH;
  return (text.codePointAt(end - 1) ?? 0) > 0xffff ? end + 1 : end;
}

export class Terminal implements ConnectionListener {
  readonly name: string;
  readonly origin: string;
  readonly modes = new Modes();
  history = new History();
  connected = true;
  onQuit: (() => void) | undefined;
  /** Called when the client hangs up, but not when the system does. */
  onHangup: (() => void) | undefined;

  private readonly typeAhead = new ByteQueue();
  private inputHeld = false;
  private keys = this.newKeyDecoder();
  private read: Read | undefined;

  private readonly carriage = new Carriage();
  /** Whether the host has asked for no more output until it calls `drained`. */
  private pushedBack = false;
  /** Whether the user has stopped the output with ^S. */
  private stopped = false;
  /**
   * Undefined unless output is being discarded. While it is, this field holds the text of the last
   * write if that may be a prompt, and otherwise an empty string.
   */
  private discarded: string | undefined;
  /** The event channel on which readers and writers wait while the terminal is stalled. */
  private readonly room = new EventChannel("output");
  private readonly notices: string[] = [];
  private noticesLost = 0;

  constructor(private readonly connection: Connection) {
    this.name = connection.name;
    this.origin = connection.origin ?? connection.name;
  }

  /**
   * Returns the next typed line, without its ending. After a hangup, this method never returns. A
   * line that is not UTF-8 is asked for again, so that the reading program does not have to stop.
   */
  *readLine(options: ReadOptions): Native<string> {
    for (;;) {
      const editor = yield* this.awaitInput(options);
      if (!editor.garbled) return editor.text();
      yield* this.write(`${NOT_UTF8}.\n`);
    }
  }

  /**
   * Returns a finished command line, or the text before the cursor if the user presses Tab. After a
   * Tab the line stays open, and the next call supplies the `completion` and continues the line.
   */
  *readCommand(completion?: Completion): Native<CommandInput> {
    const options = { prompt: "", secret: false, history: this.history };
    const editor = yield* this.awaitInput(options, completion);
    return { text: editor.text(), finished: editor.state === "finished" };
  }

  /** Abandons the current read and its half-typed line. Type-ahead is kept for the next reader. */
  abandonRead(): void {
    if (this.read === undefined) return;
    this.dropRead();
    this.freshLine();
  }

  /** Clears the modes and the history, so that the next user inherits nothing from this session. */
  forgetUser(): void {
    this.modes.reset();
    this.history = new History();
  }

  /**
   * Prints text, and waits while the terminal is stalled. After a hangup, the text is discarded.
   */
  *write(text: string): Native<void> {
    for (let start = 0; start < text.length && this.connected; ) {
      if (start > 0) yield;
      while (this.stalled) yield this.room;
      if (this.discarded !== undefined) {
        this.discarded = text.length <= PROMPT_LIMIT ? text : "";
        return;
      }
      const end = endOfPiece(text, start);
      this.carriage.print(text.slice(start, end));
      this.send();
      start = end;
    }
  }

  /** Prints a notice on its own lines, and then redraws the half-typed line. Never blocks. */
  announce(text: string): void {
    this.notices.push(text);
    if (this.notices.length > NOTICE_LIMIT) {
      this.notices.shift();
      this.noticesLost++;
    }
    if (!this.stalled) this.printNotices();
  }

  freshLine(): void {
    this.carriage.freshLine();
    this.send();
  }

  hangUp(): void {
    if (!this.connected) return;
    this.stopped = false;
    this.dropRead();
    this.printNotices();
    this.send();
    this.disconnect();
    this.connection.hangUp();
  }

  received(bytes: Uint8Array): void {
    const quitAt = bytes.lastIndexOf(CONTROL_C);
    if (quitAt >= 0) this.interrupted();
    if (!this.connected) return;
    const readerIsBehind = this.typeAhead.length > 0;
    const typed = bytes.subarray(quitAt + 1);
    const flow = typed.findLast(isFlowControl);
    const keys = flow === undefined ? typed : typed.filter((byte) => !isFlowControl(byte));
    this.typeAhead.add(markPressedTabs(keys));
    if (flow === CONTROL_S) this.stopped = true;
    // Full type-ahead also restarts the output, because a ^Q behind it could never be seen.
    if (flow === CONTROL_Q || this.typeAheadIsFull) this.startOutput();
    if (readerIsBehind) this.regulateInput();
    else this.editTypeAhead();
  }

  /**
   * Handles a byte that may be typing or the remains of a telnet signal. If nothing has been typed
   * on the line yet, the byte is probably a signal, and is ignored with a notice. Otherwise it is
   * treated as typing.
   */
  receivedDoubtful(byte: number): void {
    if (this.typeAhead.length > 0 || this.read?.editor.blank === false) {
      this.received(Uint8Array.of(byte));
      return;
    }
    const code = byte.toString(16).toUpperCase();
    this.announce(`Ignored the byte ${code}, which is a telnet signal or text that is not UTF-8.`);
  }

  /** Answers telnet's Are You There, even after ^S, which is when a user most needs the answer. */
  askedIfThere(times: number): void {
    const { stopped } = this;
    const answer = stopped ? "[Yes. Output is stopped: type ^Q to start it.]\n" : "[Yes]\n";
    this.stopped = false;
    if (this.pushedBack) this.announce(answer);
    else this.printOnOwnLines([answer.repeat(times)]);
    this.stopped = stopped;
  }

  /** Discards output until the next read or QUIT. The program keeps running. */
  outputAborted(): void {
    if (this.read === undefined) this.discarded ??= "";
  }

  /** Handles QUIT: drops the type-ahead and the half-typed line, and calls `onQuit`. */
  interrupted(): void {
    if (!this.connected) return;
    const read = this.read;
    this.discarded = undefined;
    this.dropRead();
    this.send();
    this.typeAhead.clear();
    this.keys = this.newKeyDecoder();
    this.regulateInput();
    this.onQuit?.();
    this.startOutput();
    // If QUIT has not suspended the reader, the reader must wake up and prompt again.
    read?.channel.notify();
  }

  drained(): void {
    this.pushedBack = false;
    this.resumeOutput();
  }

  hungUp(): void {
    if (!this.connected) return;
    this.disconnect();
    this.onHangup?.();
  }

  /**
   * Records the screen's new size. A half-typed line is redrawn only at the next key, so resizing a
   * window by dragging prints nothing.
   */
  resized(size: ScreenSize): void {
    this.modes.report(size);
  }

  private get stalled(): boolean {
    return this.pushedBack || this.stopped;
  }

  private startOutput(): void {
    if (!this.stopped) return;
    this.stopped = false;
    this.resumeOutput();
  }

  private resumeOutput(): void {
    if (this.stalled) return;
    this.send();
    this.printNotices();
    this.editTypeAhead();
    this.room.notify();
  }

  /** Stops discarding output, and prints the last discarded write, which is probably the prompt. */
  private stopDiscarding(): void {
    if (this.discarded === undefined) return;
    this.carriage.freshLine();
    this.carriage.print(this.discarded);
    this.discarded = undefined;
  }

  /** Waits until a line is finished or needs completion, and returns the line's editor. */
  private *awaitInput(options: ReadOptions, completion?: Completion): Native<LineEditor> {
    for (let resumed = false; ; resumed = true) {
      if (completion === undefined || resumed) this.abandonRead();
      if (resumed) this.freshLine();
      while (this.stalled) yield this.room;
      this.stopDiscarding();
      const read = this.continueRead(completion) ?? this.beginRead(options);
      const { editor } = read;
      try {
        // During a long paste a line is always ready, so the reader never waits. Yield here to let
        // other processes use the processor.
        if (editor.state !== "typing") yield;
        while (this.read === read && editor.state === "typing") {
          yield this.hasKeys ? undefined : read.channel;
          if (this.read === read && this.hasKeys) this.editTypeAhead();
        }
        if (this.read === read) return editor;
      } finally {
        if (this.read === read && editor.state !== "completing") this.read = undefined;
      }
    }
  }

  /**
   * Applies a completion to the open line, and returns its read. Returns undefined if no line is
   * waiting for a completion, as happens after QUIT.
   */
  private continueRead(completion: Completion | undefined): Read | undefined {
    const read = this.read;
    if (completion === undefined || read?.editor.state !== "completing") return undefined;
    read.editor.complete(completion);
    this.editTypeAhead();
    return read;
  }

  private dropRead(): void {
    if (this.read?.editor.state !== "finished") this.read?.editor.leave();
    this.read = undefined;
  }

  private newKeyDecoder(): KeyDecoder {
    return new KeyDecoder((key) => this.read?.editor.press(key, this.modes.erkl));
  }

  private beginRead(options: ReadOptions): Read {
    const editor = new LineEditor(this.carriage, options, this.modes.screen);
    const read = { editor, channel: new EventChannel("input") };
    this.read = read;
    this.editTypeAhead();
    return read;
  }

  private get hasKeys(): boolean {
    return this.typeAhead.length > 0 && !this.stalled;
  }

  /** Passes some type-ahead to the current read's editor, and stops at the end of a line. */
  private editTypeAhead(): void {
    const read = this.read;
    if (read !== undefined) {
      const { editor } = read;
      const takesKeys = (): boolean => editor.state === "typing" && !this.stalled;
      if (takesKeys()) editor.resize(this.modes.screen);
      let taken = 0;
      for (const byte of this.typeAhead.peek().subarray(0, KEYS_PER_STEP)) {
        if (!takesKeys()) break;
        this.keys.take(byte);
        taken++;
        if (this.carriage.unsentLength >= PIECE_LENGTH) this.send();
      }
      this.typeAhead.drop(taken);
      editor.refresh();
      this.send();
      if (editor.state !== "typing" || this.hasKeys) read.channel.notify();
    }
    this.regulateInput();
  }

  private get typeAheadIsFull(): boolean {
    return this.typeAhead.length >= TYPE_AHEAD_LIMIT / (this.inputHeld ? 2 : 1);
  }

  /**
   * Tells the host to hold input when the type-ahead fills, and to release it when there is room.
   */
  private regulateInput(): void {
    const held = this.typeAheadIsFull;
    if (held === this.inputHeld || !this.connected) return;
    this.inputHeld = held;
    this.connection.holdInput(held);
  }

  private printNotices(): void {
    if (this.notices.length === 0) return;
    if (this.noticesLost > 0) {
      const lost = counted(this.noticesLost, "earlier notice");
      this.notices.unshift(`Dropped ${lost} while this terminal was not reading.`);
      this.noticesLost = 0;
    }
    this.printOnOwnLines(this.notices.splice(0));
  }

  /** Prints each text on its own lines, and then redraws the half-typed line. */
  private printOnOwnLines(texts: readonly string[]): void {
    const editor = this.read?.editor.state === "finished" ? undefined : this.read?.editor;
    editor?.leave();
    for (const text of texts) {
      this.carriage.freshLine();
      this.carriage.print(text.endsWith("\n") ? text : `${text}\n`);
    }
    editor?.redraw();
    this.send();
  }

  private send(): void {
    if (this.carriage.unsentLength === 0 || this.stopped) return;
    const bytes = this.carriage.takeUnsent();
    if (this.connected && !this.connection.transmit(bytes)) this.pushedBack = true;
  }

  private disconnect(): void {
    this.connected = false;
    this.read = undefined;
    this.typeAhead.clear();
    this.pushedBack = false;
    this.stopped = false;
    this.room.notify();
  }
}
