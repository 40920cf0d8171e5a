// The line discipline: a line's bytes on one side, whole lines of text on the other.
//
// Input waits raw in the type-ahead queue, and is edited and echoed only while a reader waits. So
// it is the reader's options that decide the echo, and a password typed early is never shown.
//
// While the host pushes back, everything that prints waits: writers, prompts, echo and notices.
// The type-ahead then fills and the sender is held, so a stalled line takes bounded memory.
// ^S stalls the line in the same way, until ^Q or QUIT.
//
// QUIT leaves a reader or writer suspended, perhaps for ever. So a suspended generator owns
// nothing here: a reader that wakes to find its read is no longer the current one starts another.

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
 * Bytes of type-ahead at which the sender is held, until half have been read. A ^C or a hangup
 * behind held input cannot be seen, so there is room for a paste of a hundred kilobytes.
 */
export const TYPE_AHEAD_LIMIT = 128 * 1024;

/** Notices kept for a stalled line. The newest are kept, since the last may explain a logout. */
export const NOTICE_LIMIT = 64;

/** Characters sent at a time: how far output can overshoot once the host pushes back. */
const PIECE_LENGTH = 2048;

/** Bytes edited at a time. A key can cost as much as its line is long, so the reader pays for the rest. */
const KEYS_PER_STEP = 256;

/** The longest write that is taken for a prompt or a ready message, in characters. */
const PROMPT_LIMIT = 256;

const isFlowControl = (byte: number): boolean => byte === CONTROL_S || byte === CONTROL_Q;

interface Read {
  readonly editor: LineEditor;
  readonly channel: EventChannel;
}

/** Where the piece from `start` ends, which is never inside a surrogate pair. */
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
  /** Called only when the far end hangs up. */
  onHangup: (() => void) | undefined;

  private readonly typeAhead = new ByteQueue();
  private inputHeld = false;
  private keys = this.newKeyDecoder();
  private read: Read | undefined;

  private readonly carriage = new Carriage();
  private pushedBack = false;
  /** The user has typed ^S. */
  private stopped = false;
  /** Defined while output is being discarded. It holds the last write, if that may be a prompt. */
  private discarded: string | undefined;
  private readonly room = new EventChannel("output");
  private readonly notices: string[] = [];
  private noticesLost = 0;

  constructor(private readonly line: Connection) {
    this.name = line.name;
    this.origin = line.origin ?? line.name;
  }

  /**
   * The next line, without its ending. After a hangup it never returns. A line that is not UTF-8 is
   * asked for again, so that the program that is reading need not stop.
   */
  *readLine(options: ReadOptions): Native<string> {
    for (;;) {
      const editor = yield* this.awaitInput(options);
      if (!editor.garbled) return editor.text();
      yield* this.write(`${NOT_UTF8}.\n`);
    }
  }

  /** A command line, or its beginning at a Tab. The line then stays open for the completion. */
  *readCommand(completion?: Completion): Native<CommandInput> {
    const options = { prompt: "", secret: false, history: this.history };
    const editor = yield* this.awaitInput(options, completion);
    return { text: editor.text(), finished: editor.state === "finished" };
  }

  /** Forgets the current read and its half-typed line. Type-ahead stays for the next reader. */
  abandonRead(): void {
    if (this.read === undefined) return;
    this.dropRead();
    this.freshLine();
  }

  /** Leaves nothing of one user's session for the next. */
  forgetUser(): void {
    this.modes.reset();
    this.history = new History();
  }

  /** After a hangup, the text is discarded. */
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

  /** Prints a notice on lines of its own, and redraws what was being typed. Never blocks. */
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
    this.line.hangUp();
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
    // A ^Q behind held input could not be seen, so full type-ahead starts the output too.
    if (flow === CONTROL_Q || this.typeAheadIsFull) this.startOutput();
    if (readerIsBehind) this.regulateInput();
    else this.cook();
  }

  /** Before a line has begun the byte is more likely a signal. Anywhere else it is typing. */
  receivedDoubtful(byte: number): void {
    if (this.typeAhead.length > 0 || this.read?.editor.blank === false) {
      this.received(Uint8Array.of(byte));
      return;
    }
    const code = byte.toString(16).toUpperCase();
    this.announce(`Ignored the byte ${code}, which is a telnet signal or text that is not UTF-8.`);
  }

  /** The answer is printed even after ^S, which is when a user most wants to ask. */
  askedIfThere(times: number): void {
    const { stopped } = this;
    const answer = stopped ? "[Yes. Output is stopped: type ^Q to start it.]\n" : "[Yes]\n";
    this.stopped = false;
    if (this.pushedBack) this.announce(answer);
    else this.printApart([answer.repeat(times)]);
    this.stopped = stopped;
  }

  /** Discards output until the next read or QUIT. The program runs on. */
  outputAborted(): void {
    if (this.read === undefined) this.discarded ??= "";
  }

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
    // If QUIT has not taken the reader away, the reader must wake to prompt again.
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

  /** A line that is being typed is redrawn at its next key, so dragging a window prints nothing. */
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
    this.cook();
    this.room.notify();
  }

  /** Prints the last write after all, since it tells the user what is being asked for. */
  private stopDiscarding(): void {
    if (this.discarded === undefined) return;
    this.carriage.freshLine();
    this.carriage.print(this.discarded);
    this.discarded = undefined;
  }

  /** Gives the editor, once its line is finished or awaits completion. */
  private *awaitInput(options: ReadOptions, completion?: Completion): Native<LineEditor> {
    for (let resumed = false; ; resumed = true) {
      if (completion === undefined || resumed) this.abandonRead();
      if (resumed) this.freshLine();
      while (this.stalled) yield this.room;
      this.stopDiscarding();
      const read = this.continueRead(completion) ?? this.beginRead(options);
      const { editor } = read;
      try {
        // A long paste never makes its reader wait, and must not keep others from the processor.
        if (editor.state !== "typing") yield;
        while (this.read === read && editor.state === "typing") {
          yield this.hasKeys ? undefined : read.channel;
          if (this.read === read && this.hasKeys) this.cook();
        }
        if (this.read === read) return editor;
      } finally {
        if (this.read === read && editor.state !== "completing") this.read = undefined;
      }
    }
  }

  /** Undefined if no line awaits completion, as when QUIT has taken it away. */
  private continueRead(completion: Completion | undefined): Read | undefined {
    const read = this.read;
    if (completion === undefined || read?.editor.state !== "completing") return undefined;
    read.editor.complete(completion);
    this.cook();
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
    this.cook();
    return read;
  }

  private get hasKeys(): boolean {
    return this.typeAhead.length > 0 && !this.stalled;
  }

  /** Gives some type-ahead to the waiting reader, but none past the end of one line. */
  private cook(): void {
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

  private regulateInput(): void {
    const held = this.typeAheadIsFull;
    if (held === this.inputHeld || !this.connected) return;
    this.inputHeld = held;
    this.line.holdInput(held);
  }

  private printNotices(): void {
    if (this.notices.length === 0) return;
    if (this.noticesLost > 0) {
      const lost = counted(this.noticesLost, "earlier notice");
      this.notices.unshift(`Dropped ${lost} while this terminal was not reading.`);
      this.noticesLost = 0;
    }
    this.printApart(this.notices.splice(0));
  }

  /** Prints texts on lines of their own, and then redraws what was being typed. */
  private printApart(texts: readonly string[]): void {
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
    if (this.connected && !this.line.transmit(bytes)) this.pushedBack = true;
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
