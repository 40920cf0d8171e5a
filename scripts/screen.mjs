// Runs a program in an emulated terminal, so that a script can type at it and read its screen. The
// console's tests and scripts/picture.mjs use this class.
import { EventEmitter, once } from "node:events";
import xterm from "@xterm/headless";

// node-pty is optional, and the tests that use only KEYS must load without it.
const nodePty = await import("node-pty").catch(() => undefined);

/** How long to wait for text to appear, in milliseconds. Only a broken program takes this long. */
const TIME_LIMIT = 60_000;

export const KEYS = {
  newTerminal: "\x14",
  nextTerminal: "\x07",
  closeTerminal: "\x1d",
  users: "\x16",
  operator: "\x0f",
  zoom: "\x1a",
  interrupt: "\x03",
  pageUp: "\x1b[5~",
  up: "\x1b[A",
  down: "\x1b[B",
  right: "\x1b[C",
  end: "\x1b[F",
};

export class Screen extends EventEmitter {
  /** Everything that the program has written, including escape codes. */
  output = "";
  ended = false;

  constructor([command, ...words], { cols = 80, rows = 24, env = {}, ...options }) {
    super();
    if (nodePty === undefined) throw new Error("An emulated terminal needs the package node-pty.");
    const { NO_COLOR, TERM, ...inherited } = process.env;
    this.terminal = new xterm.Terminal({ cols, rows, allowProposedApi: true });
    this.child = nodePty.spawn(command, words, {
      cols,
      rows,
      name: env.TERM ?? "xterm-256color",
      env: { ...inherited, ...env },
      ...options,
    });
    this.child.onData((text) => {
      this.output += text;
      this.terminal.write(text, () => this.emit("change"));
    });
    /**
     * A promise of the program's `exitCode` and `signal`, kept once all its output is on screen.
     */
    this.exit = new Promise((resolve) =>
      this.child.onExit((ending) =>
        this.terminal.write("", () => {
          this.ended = true;
          this.emit("change");
          resolve(ending);
        }),
      ),
    );
  }

  get lines() {
    const { active } = this.terminal.buffer;
    return Array.from({ length: this.terminal.rows }, (_, row) =>
      active.getLine(active.baseY + row),
    );
  }

  get text() {
    return this.lines.map((line) => line.translateToString(true).trimEnd()).join("\n");
  }

  type(text) {
    this.child.write(text);
  }

  resize(cols, rows) {
    this.terminal.resize(cols, rows);
    this.child.resize(cols, rows);
  }

  /** Waits until the screen matches all the patterns at once, and returns the screen's text. */
  async shows(...patterns) {
    const signal = AbortSignal.timeout(TIME_LIMIT);
    while (!patterns.every((pattern) => pattern.test(this.text))) {
      if (this.ended || signal.aborted)
        throw new Error(`The screen never showed ${patterns.join(" and ")}:\n${this.text}`);
      await once(this, "change", { signal }).catch(() => {});
    }
    return this.text;
  }

  /**
   * Logs in a person of the starter site at the console's current terminal, whose name is `name`.
   */
  login(person, name) {
    this.type(`login ${person}\r${person.toLowerCase()}\r`);
    return this.shows(new RegExp(`Terminal ${name}[^┬├┤\n]*─ ${person}\\.`));
  }
}
