// Where the operator types: the same line editor as at any terminal, with a history of its own.
//
// A password is never printed on the paper, and never enters the history.

import { messageOf } from "../../base/refusal.js";
import { Carriage } from "../carriage.js";
import { History } from "../history.js";
import { KeyDecoder } from "../keys.js";
import { LineEditor } from "../line-editor.js";
import type { Glass } from "./glass.js";
import type { Paper } from "./paper.js";
import type { Requests } from "./view.js";

const PROMPT = "> ";
const PASSWORD_PROMPTS = ["Password: ", "Password again: "];

export class RequestLine {
  private readonly history = new History();
  private readonly carriage = new Carriage();
  private readonly keys = new KeyDecoder((key) => this.editor.press(key, false));
  private editor: LineEditor;
  /** A request that waits for its password, with each typing of that so far. */
  private asking: { readonly words: string[]; readonly typings: string[] } | undefined;
  /** Each request waits for the answer to the one before. */
  private lastAnswer = Promise.resolve();

  constructor(
    private readonly glass: Glass,
    private readonly requests: Requests,
    private readonly paper: Paper,
    private readonly onChange: () => void,
  ) {
    this.editor = this.newEditor();
    this.show();
  }

  /** The row of the line that the cursor is in, and the cursor's column. */
  shown(width: number): { text: string; column: number } {
    const { glass } = this;
    if (glass.resize({ ...glass.size, columns: width })) {
      this.editor.resize(glass.size);
      this.show();
    }
    return { text: glass.rows()[glass.cursor.row] ?? "", column: glass.cursor.column };
  }

  type(bytes: Uint8Array): void {
    this.paper.linesBack = 0;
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
    const begun = this.asking !== undefined || this.typedText() !== "";
    this.asking = undefined;
    this.editor = this.newEditor();
    this.show();
    return begun;
  }

  /** Undefined if the editor has refused the line, which the paper then says. */
  private typedText(): string | undefined {
    try {
      return this.editor.text();
    } catch (error) {
      this.paper.print(messageOf(error), "alarm");
      return undefined;
    }
  }

  private finishLine(): void {
    const text = this.typedText();
    if (text === undefined) this.asking = undefined;
    else if (this.asking === undefined) this.takeRequest(text);
    else if (this.asking.typings.push(text) === PASSWORD_PROMPTS.length) {
      const { words, typings } = this.asking;
      this.asking = undefined;
      if (typings[0] === text) this.send([...words, text], words);
      else this.paper.print("The two passwords differed. Nothing was changed.", "alarm");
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
    const told = secret < 0 ? words : words.slice(0, secret);
    this.history.add(told.join(" "));
    if (this.requests.wantsPassword(words)) this.asking = { words, typings: [] };
    else this.send(words, told);
  }

  private send(words: readonly string[], told: readonly string[]): void {
    this.lastAnswer = this.lastAnswer.then(async () => {
      this.paper.print(PROMPT + told.join(" "), "strong");
      try {
        for (const line of await this.requests.send(words)) this.paper.print(line);
      } catch (error) {
        this.paper.print(`${words[0]}: ${messageOf(error)}`, "alarm");
      }
      this.onChange();
    });
  }

  private newEditor(): LineEditor {
    const { asking, history } = this;
    const options =
      asking === undefined
        ? { prompt: PROMPT, secret: false, history }
        : { prompt: PASSWORD_PROMPTS[asking.typings.length] ?? "", secret: true };
    return new LineEditor(this.carriage, options, this.glass.size);
  }

  private show(): void {
    this.editor.refresh();
    this.glass.write(this.carriage.takeUnsent(), this.onChange);
  }
}
