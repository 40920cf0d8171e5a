// A program at a terminal of its own, whose screen can be read: for the console's picture and tests.
import { EventEmitter, once } from "node:events";
import xterm from "@xterm/headless";
import { spawn } from "node-pty";

/** Only a program that has gone wrong takes so many milliseconds to show what is awaited. */
const PATIENCE = 60_000;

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
  /** All that the program has sent. */
  output = "";
  ended = false;

  constructor([command, ...words], { cols = 80, rows = 24, env = {}, ...options }) {
    super();
    const { NO_COLOR, TERM, ...inherited } = process.env;
    this.terminal = new xterm.Terminal({ cols, rows, allowProposedApi: true });
    this.child = spawn(command, words, {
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
    /** Gives its `exitCode` and `signal`, when the screen shows all that it sent. */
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

  /** Waits until the screen matches every pattern at once, and gives its text. */
  async shows(...patterns) {
    const signal = AbortSignal.timeout(PATIENCE);
    while (!patterns.every((pattern) => pattern.test(this.text))) {
      if (this.ended || signal.aborted)
        throw new Error(`The screen never showed ${patterns.join(" and ")}:\n${this.text}`);
      await once(this, "change", { signal }).catch(() => {});
    }
    return this.text;
  }

  /** Logs a starter person in at the current built-in terminal, which is on this line. */
  login(person, line) {
    this.type(`login ${person}\r${person.toLowerCase()}\r`);
    return this.shows(new RegExp(`Terminal ${line}[^┬├┤\n]*─ ${person}\\.`));
  }
}
