// The line where the operator types requests. It uses the same line editor as any terminal, with a
// history of its own.
//
// A password is never shown in the operator's log, and never enters the history.

import { messageOf } from "../../base/refusal.js";
import { Carriage } from "../carriage.js";
import { History } from "../history.js";
import { KeyDecoder } from "../keys.js";
import { LineEditor } from "../line-editor.js";
import type { EmulatedScreen } from "./emulated-screen.js";
import type { OperatorLog } from "./operator-log.js";
import type { Requests } from "./view.js";

const PROMPT = "> ";
const PASSWORD_PROMPTS = ["Password: ", "Password again: "];

export class RequestLine {
  private readonly history = new History();
  private readonly carriage = new Carriage();
  private readonly keys = new KeyDecoder((key) => this.editor.press(key, false));
  private editor: LineEditor;
  /** The request that is waiting for its password, and each password typed for it so far. */
  private awaitingPassword: { readonly words: string[]; readonly passwords: string[] } | undefined;
  /** Resolves when the latest request has been answered. The next request waits for it. */
  private lastAnswer = Promise.resolve();

  constructor(
    private readonly screen: EmulatedScreen,
    private readonly requests: Requests,
    private readonly operatorLog: OperatorLog,
    private readonly onChange: () => void,
  ) {
    this.editor = this.newEditor();
    this.show();
  }

  /** Returns the row of the typed line that contains the cursor, and the cursor's column. */
  shown(width: number): { text: string; column: number } {
    const { screen } = this;
    if (screen.resize({ ...screen.size, columns: width })) {
      this.editor.resize(screen.size);
      this.show();
    }
    return { text: screen.rows()[screen.cursor.row] ?? "", column: screen.cursor.column };
  }

  type(bytes: Uint8Array): void {
    this.operatorLog.linesBack = 0;
    for (const byte of bytes) {
      this.keys.take(byte);
      if (this.editor.state === "finished") this.finishLine();
    }
    this.show();
  }

  /**
   * Discards a request that is half typed or awaits its password. Returns false if there was none.
   */
  abandon(): boolean {
    this.editor.press({ kind: "end" }, false);
    this.editor.press({ kind: "enter" }, false);
    const begun = this.awaitingPassword !== undefined || this.typedText() !== "";
    this.awaitingPassword = undefined;
    this.editor = this.newEditor();
    this.show();
    return begun;
  }

  /** Returns the typed line. If the editor refuses the line, prints why and returns undefined. */
  private typedText(): string | undefined {
    try {
      return this.editor.text();
    } catch (error) {
      this.operatorLog.print(messageOf(error), "alarm");
      return undefined;
    }
  }

  private finishLine(): void {
    const text = this.typedText();
    if (text === undefined) this.awaitingPassword = undefined;
    else if (this.awaitingPassword === undefined) this.takeRequest(text);
    else if (this.awaitingPassword.passwords.push(text) === PASSWORD_PROMPTS.length) {
      const { words, passwords } = this.awaitingPassword;
      this.awaitingPassword = undefined;
      if (passwords[0] === text) this.send([...words, text], words);
      else this.operatorLog.print("The two passwords differed. Nothing was changed.", "alarm");
    }
    this.editor = this.newEditor();
  }

  private takeRequest(text: string): void {
    const words = this.requests.words(text);
    if (words.length === 0) return;
    // The operator may type a password as part of the request. Find where the password would begin,
    // so that it and any later words stay out of the history and the log.
    const secret = words.findIndex((_, count) =>
      this.requests.wantsPassword(words.slice(0, count)),
    );
    const visibleWords = secret < 0 ? words : words.slice(0, secret);
    this.history.add(visibleWords.join(" "));
    if (this.requests.wantsPassword(words)) this.awaitingPassword = { words, passwords: [] };
    else this.send(words, visibleWords);
  }

  private send(words: readonly string[], visibleWords: readonly string[]): void {
    this.lastAnswer = this.lastAnswer.then(async () => {
      this.operatorLog.print(PROMPT + visibleWords.join(" "), "strong");
      try {
        for (const line of await this.requests.send(words)) this.operatorLog.print(line);
      } catch (error) {
        this.operatorLog.print(`${words[0]}: ${messageOf(error)}`, "alarm");
      }
      this.onChange();
    });
  }

  private newEditor(): LineEditor {
    const { awaitingPassword, history } = this;
    const options =
      awaitingPassword === undefined
        ? { prompt: PROMPT, secret: false, history }
        : { prompt: PASSWORD_PROMPTS[awaitingPassword.passwords.length] ?? "", secret: true };
    return new LineEditor(this.carriage, options, this.screen.size);
  }

  private show(): void {
    this.editor.refresh();
    this.screen.write(this.carriage.takeUnsent(), this.onChange);
  }
}
