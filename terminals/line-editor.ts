// The line editor, which applies each key to the one line that is being typed. The "reader" is the
// program that asked for the line.
//
// Typing and erasing at the end of the line are echoed at once. Any other edit only marks the
// screen as stale, and `refresh` later draws the result of a whole run of keys. A flood of editing
// keys therefore costs one redraw. A secret line, such as a password, is never drawn.

import { counted } from "../base/phrases.js";
import { Refusal } from "../base/refusal.js";
import { type Carriage, inColumns } from "./carriage.js";
import type { ScreenSize } from "./connection.js";
import { type History, HistoryWalk } from "./history.js";
import type { EditingKey } from "./key-table.js";
import { type Key, REPLACEMENT } from "./keys.js";
import { DEFAULT_SCREEN, LineView } from "./line-view.js";
import { LINE_LIMIT, measured, TypedText } from "./typed-text.js";

export interface ReadOptions {
  readonly prompt: string;
  /** Whether the line is a password. If so, nothing is echoed, and `#` and `@` do not edit. */
  readonly secret: boolean;
  /** The history to recall from. Only a command line has one, and only there does Tab complete. */
  readonly history?: History;
}

/** The reader's answer when the user presses Tab to complete a name. */
export interface Completion {
  /** The text that replaces everything before the cursor. */
  readonly text: string;
  /**
   * Whether the last character of `text` is removed again if the user ends the word there. The `>`
   * that is added after a directory's name needs this.
   */
  readonly provisional: boolean;
  /** The possible names, to be listed below the line. */
  readonly choices: readonly string[];
}

const WORD_ENDINGS = " ;)]";

/**
 * The editing keys that work in a secret line. The others are useless on text that is not shown.
 */
const SECRET_LINE_KEYS: readonly EditingKey[] = ["erase", "kill", "erase word"];

export const NOT_UTF8 =
  "The line had bytes that are not UTF-8, so all of it was discarded. " +
  "Set your terminal to UTF-8, and type it again";

export class LineEditor {
  /**
   * The editor takes keys only in the state "typing". In the other states it waits for the reader
   * to complete a name or to collect the finished line.
   */
  state: "typing" | "completing" | "finished" = "typing";
  private readonly typed = new TypedText();
  private readonly view: LineView;
  private readonly walk: HistoryWalk | undefined;
  /** Whether the text has changes that the screen does not show yet. */
  private screenIsStale = false;
  private clearWanted = false;
  /** The number of characters typed past the length limit. They are neither kept nor echoed. */
  private excess = 0;
  private afterBackslash = false;
  private provisional = false;
  private sawBadBytes = false;

  constructor(
    private readonly carriage: Carriage,
    private readonly options: ReadOptions,
    private size: ScreenSize | undefined,
  ) {
    this.view = new LineView(carriage, options.prompt, size);
    this.walk = options.history && new HistoryWalk(options.history);
  }

  /**
   * Applies one key. If `erkl` (erase and kill mode) is on, `#` erases a character and `@` erases
   * the line, unless a `\` comes just before.
   */
  press(key: Key, erkl: boolean): void {
    if (this.options.secret && "inSecret" in key) {
      for (const character of key.inSecret ?? "") this.insert(character);
      return;
    }
    if (key.kind === "unknown") return;
    if (key.kind === "character" && key.notUtf8) this.sawBadBytes = true;
    if (this.provisional && this.endsWord(key)) this.edit("erase");
    this.provisional = false;
    if (key.kind === "character") this.type(key.character, erkl);
    else if (key.kind === "enter") this.finish();
    else if (key.kind !== "tab") this.edit(key.kind);
    else if (this.walk === undefined || this.excess > 0) this.insert("\t");
    else this.state = "completing";
    this.afterBackslash = key.kind === "character" && key.character === "\\";
  }

  /** Whether the line is still empty. Always false for a secret line. */
  get blank(): boolean {
    return !this.options.secret && this.state === "typing" && this.typed.whole.text === "";
  }

  /**
   * Whether the finished line contains bytes that were not UTF-8. A secret line never counts as
   * garbled: its reader receives U+FFFD for such bytes and decides what to tell the user.
   */
  get garbled(): boolean {
    if (this.options.secret || this.state !== "finished") return false;
    return this.sawBadBytes && this.typed.whole.text.includes(REPLACEMENT);
  }

  /** Brings the screen up to date with the text. */
  refresh(): void {
    if (this.clearWanted) this.view.clear();
    if (this.screenIsStale && !this.options.secret)
      this.view.show(this.typed.before, this.typed.after);
    this.screenIsStale = false;
    this.clearWanted = false;
  }

  /** Moves the cursor to the end of the line, so that other output can follow. */
  leave(): void {
    this.view.leave();
  }

  /** Prints the prompt and the text typed so far again, on a new line. */
  redraw(): void {
    this.view.beginAgain();
    this.echoAll();
  }

  resize(size: ScreenSize | undefined): void {
    if (size?.columns === this.size?.columns && size?.rows === this.size?.rows) return;
    this.size = size;
    if (this.view.resize(size)) this.echoAll();
  }

  /** Applies the reader's answer to a Tab. Text that would make the line too long is ignored. */
  complete({ text, provisional, choices }: Completion): void {
    const { before, after } = this.typed;
    this.state = "typing";
    if (text !== before && measured(text + after).bytes <= LINE_LIMIT) {
      const kept = text.startsWith(before) ? before.length : 0;
      this.remove(kept - before.length);
      for (const character of text.slice(kept)) this.insert(character);
      this.provisional = provisional;
      this.refresh();
    }
    if (choices.length === 0) return;
    this.leave();
    this.carriage.freshLine();
    this.carriage.print(inColumns(choices, (this.size ?? DEFAULT_SCREEN).columns));
    this.redraw();
  }

  /**
   * Returns the finished line, or the text before the cursor if the user pressed Tab. Throws a
   * refusal if the line is too long or garbled. The whole line is refused, because running part of
   * a command could do harm.
   */
  text(): string {
    if (this.excess > 0) {
      const limit = counted(LINE_LIMIT, "byte");
      throw new Refusal(
        "limit_reached",
        `The line was longer than ${limit}, so all of it was discarded. Type it in shorter lines`,
      );
    }
    if (this.garbled) throw new Refusal("bad_argument", NOT_UTF8);
    return this.state === "completing" ? this.typed.before : this.typed.whole.text;
  }

  private echoAll(): void {
    if (this.options.secret) return;
    for (const character of this.typed.before) this.view.append(character);
    this.screenIsStale = true;
    this.refresh();
  }

  /**
   * Returns whether a key removes the provisional last character of a completion. A key that ends
   * the word does. So does typing that same character, which would otherwise appear twice.
   */
  private endsWord(key: Key): boolean {
    if (key.kind !== "character") return key.kind === "enter";
    return WORD_ENDINGS.includes(key.character) || this.typed.before.endsWith(key.character);
  }

  private type(character: string, erkl: boolean): void {
    const edits = erkl && !this.options.secret && (character === "#" || character === "@");
    if (!edits) this.insert(character);
    else if (this.afterBackslash) {
      this.edit("erase");
      this.insert(character);
    } else this.edit(character === "#" ? "erase" : "kill");
  }

  private insert(character: string): void {
    if (this.excess > 0 || !this.typed.insert(character)) this.excess++;
    else this.screenIsStale = !(this.echoesAtOnce && this.view.append(character));
  }

  private remove(length: number): void {
    if (length === 0) return;
    this.screenIsStale = !(this.echoesAtOnce && this.view.rubOut(-length));
    this.typed.remove(length);
  }

  private move(length: number): void {
    if (length === 0) return;
    this.typed.move(length);
    this.screenIsStale = true;
  }

  private get echoesAtOnce(): boolean {
    return !this.options.secret && !this.screenIsStale && this.typed.after === "";
  }

  private edit(key: EditingKey): void {
    if (this.options.secret && !SECRET_LINE_KEYS.includes(key)) return;
    // Characters typed past the limit are not shown, so only erase and kill work while any remain.
    if (key === "kill") this.excess = 0;
    if (this.excess === 0) LineEditor.edits[key](this, this.typed);
    else if (key === "erase") this.excess--;
  }

  /** What each editing key does. All editors share this table, which saves memory for each terminal. */
  private static readonly edits: Record<
    EditingKey,
    (editor: LineEditor, typed: TypedText) => void
  > = {
    left: (editor, typed) => editor.move(typed.letterLeft()),
    right: (editor, typed) => editor.move(typed.letterRight()),
    "word left": (editor, typed) => editor.move(typed.wordLeft()),
    "word right": (editor, typed) => editor.move(typed.wordRight()),
    home: (editor, typed) => editor.move(-typed.before.length),
    end: (editor, typed) => editor.move(typed.after.length),
    erase: (editor, typed) => editor.remove(typed.letterLeft()),
    delete: (editor, typed) => editor.remove(typed.letterRight()),
    "erase word": (editor, typed) => editor.remove(typed.wordLeft()),
    "delete word": (editor, typed) => editor.remove(typed.wordRight()),
    "kill rest": (editor, typed) => editor.remove(typed.after.length),
    kill: (editor, typed) => {
      editor.remove(typed.after.length);
      editor.remove(-typed.before.length);
    },
    up: (editor) => editor.recall(1),
    down: (editor) => editor.recall(-1),
    clear: (editor) => {
      editor.clearWanted = true;
      editor.screenIsStale = true;
    },
  };

  private recall(by: 1 | -1): void {
    const line = this.walk?.step(by, this.typed.whole);
    if (line === undefined) return;
    this.typed.whole = line;
    this.screenIsStale = true;
  }

  private finish(): void {
    this.move(this.typed.after.length);
    this.refresh();
    this.view.finish();
    this.state = "finished";
  }
}
