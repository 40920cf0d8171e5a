// Runs the built program, dist/mx645.js, as its users do: with arguments, and through sockets and
// ptys (pseudo-terminals). Every folder and host process made here is removed when the test ends.

import { spawn, spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { EventEmitter, once } from "node:events";
import {
  linkSync,
  mkdirSync,
  mkdtempSync,
  readFileSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { connect } from "node:net";
import { tmpdir } from "node:os";
import { dirname, join, resolve } from "node:path";
import { onTestFinished } from "vitest";
import { has, spawnInPty } from "./needs.js";

export const PROGRAM = resolve("dist/mx645.js");

export function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), "mx645-test-"));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/** Runs the `mx645` command to its end in a folder, and returns its status and output. */
export function mx645(folder, words, input = "") {
  const { status, stdout, stderr } = spawnSync(process.execPath, [PROGRAM, ...words], {
    cwd: folder,
    input,
    encoding: "utf8",
    maxBuffer: 2 ** 26,
  });
  return { status, stdout, stderr };
}

/** Adds a symbolic link to a file. Windows needs a privilege for that, so it gets a hard link. */
export const addName = (file, name) => (has("unix") ? symlinkSync : linkSync)(file, name);

export const digestOf = (path) => createHash("sha256").update(readFileSync(path)).digest("hex");

export function writeFiles(folder, files) {
  for (const [name, contents] of files) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), contents);
  }
  return folder;
}

/** The test's end of a conversation with the program, over a socket, a pipe or a pty. */
export class Peer extends EventEmitter {
  text = "";
  ended = false;
  seen = 0;

  constructor(readonly write: (text: string) => void) {
    super();
  }

  hear(text) {
    this.text += text.replaceAll("\r", "");
    this.emit("change");
  }

  end() {
    this.ended = true;
    this.emit("change");
  }

  /**
   * Waits for new output to match a pattern, and returns that output up to the end of the match.
   */
  async expect(pattern: RegExp) {
    for (;;) {
      const rest = this.text.slice(this.seen);
      const match = pattern.exec(rest);
      if (match) {
        this.seen += match.index + match[0].length;
        return rest.slice(0, match.index + match[0].length);
      }
      if (this.ended) throw new Error(`The output ended without ${pattern}, after: ${rest}`);
      await once(this, "change");
    }
  }

  async closed() {
    while (!this.ended) await once(this, "change");
  }

  run(line) {
    this.write(`${line}\r`);
    return this.expect(/^r \d\d:\d\d .*\n\n/m);
  }

  async login(words, password = words.split(/[. ]/)[0].toLowerCase()) {
    await this.expect(/^Load = .*\n/m);
    this.write(`login ${words}\r`);
    await this.expect(/Password:/);
    return this.run(password);
  }
}

/** Starts `mx645 boot` on a free port, and returns when the system is ready. */
export async function bootProgram(folder, ...words) {
  const core = process.env.CORE_KWORDS ? ["--core", process.env.CORE_KWORDS] : [];
  const child = spawn(process.execPath, [PROGRAM, "boot", "--port", "0", ...core, ...words], {
    cwd: folder,
  });
  const exit = once(child, "close").then(([status]) => status);
  onTestFinished(async () => {
    child.kill("SIGKILL");
    await exit;
  });
  const operator = new Peer((text) => child.stdin.write(text));
  const errors = new Peer(() => {});
  child.stdout
    .setEncoding("utf8")
    .on("data", (text) => operator.hear(text))
    .on("end", () => operator.end());
  child.stderr
    .setEncoding("utf8")
    .on("data", (text) => errors.hear(text))
    .on("end", () => errors.end());
  const heading = await operator.expect(/^ready\n/m);
  const port = Number(/^telnet: \S+ (\d+)$/m.exec(heading)?.[1]);
  return { child, exit, operator, errors, heading, port };
}

/** Connects a minimal telnet client, which ignores the server's offers of telnet options. */
export function telnet(port) {
  const socket = connect(port, "127.0.0.1");
  onTestFinished(() => void socket.destroy());
  const peer = new Peer((text) => socket.write(text));
  socket.on("data", (bytes) =>
    peer.hear(bytes.toString("latin1").replace(/\xff[\xfb-\xfe][\s\S]/g, "")),
  );
  socket.on("error", () => {}).on("close", () => peer.end());
  return Object.assign(peer, { socket });
}

/** Runs the program in a pty, so that it behaves as it does at a real terminal. */
export function atTerminal(folder, words, options = {}) {
  const child = spawnInPty(process.execPath, [PROGRAM, ...words], { cwd: folder, ...options });
  const peer = new Peer((text) => child.write(text));
  const exit = new Promise((resolve) => child.onExit(({ exitCode }) => resolve(exitCode))).finally(
    () => peer.end(),
  );
  child.onData((text) => peer.hear(text));
  onTestFinished(async () => {
    if (!peer.ended) child.kill("SIGKILL");
    await exit;
  });
  return Object.assign(peer, { child, exit });
}
