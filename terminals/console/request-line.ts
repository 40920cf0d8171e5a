// Where the operator types: the same line editor as at any terminal, with a history of its own.
//
// A password is never printed on the paper, and never enters the history.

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
  /** A request that waits for its password, with each typing of that so far. */
  private awaitingPassword: { readonly words: string[]; readonly passwords: string[] } | undefined;
  /** Each request waits for the answer to the one before. */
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

  /** The row of the line that the cursor is in, and the cursor's column. */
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

  /** Forgets a half-made request. False if there was none. */
  abandon(): boolean {
    this.editor.press({ kind: "end" }, false);
    this.editor.press({ kind: "enter" }, false);
    const begun = this.awaitingPassword !== undefined || this.typedText() !== "";
    this.awaitingPassword = undefined;
    this.editor = this.newEditor();
    this.show();
    return begun;
  }

  /** Undefined if the editor has refused the line, which the paper then says. */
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
    // A password may be typed on the request's own line, after the words that would ask for it.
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
