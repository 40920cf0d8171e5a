// The operator's console. It reads the state of the system, builds a frame (one whole screen of
// text) and shows the frame.
//
// The console checks the system once a second, and soon after each key, output or log message. A
// frame that is the same as the previous one is not shown, so an idle system writes nothing to the
// host's terminal.

import { type Cancel, SECOND } from "../../emu/clock.js";
import type { ScreenSize } from "../connection.js";
import { keysRow } from "./console-keys.js";
import { ConsoleState } from "./console-state.js";
import type { TerminalEmulator } from "./emulated-screen.js";
import { compose, type Frame } from "./frame.js";
import { panelAt } from "./input-panels.js";
import { arrange } from "./layout.js";
import { span } from "./text.js";
import { inOrderShown } from "./user-panels.js";
import type { ConsoleSystem } from "./view.js";

/** The shortest time between frames, in milliseconds. It keeps a flood of output cheap to show. */
const FRAME_INTERVAL = 25;

export interface Display {
  readonly size: ScreenSize;
  show(frame: Frame): void;
}

export class OperatorConsole {
  private readonly state: ConsoleState;
  /**
   * The last frame shown and the view that it was made from, as JSON so that they are easy to
   * compare.
   */
  private lastFrame = "";
  private lastView = "";
  private drawnAt = -Infinity;
  private cancelDrawing: Cancel | undefined;
  private cancelSampling: Cancel | undefined;
  private closed = false;

  constructor(
    private readonly system: ConsoleSystem,
    private readonly display: Display,
    emulator: TerminalEmulator,
  ) {
    this.state = new ConsoleState(system, emulator, () => this.drawSoon());
    this.sample();
  }

  type(bytes: Uint8Array): void {
    this.state.type(bytes);
  }

  /**
   * Adds a log message or a notice from the host. The supervisor may be in the middle of its work
   * when it calls this method, so the drawing is done later.
   */
  log(line: string): void {
    this.state.operatorLog.addMessage(line);
    this.drawSoon();
  }

  /**
   * Shows the next frame even if it is unchanged. Call this when the display is resized or cleared.
   */
  redraw(): void {
    this.lastFrame = "";
    this.drawSoon();
  }

  close(): void {
    this.closed = true;
    this.cancelDrawing?.();
    this.cancelSampling?.();
  }

  private sample(): void {
    const { observer, clock } = this.system;
    observer.sample();
    this.cancelSampling = clock.after(SECOND, () => this.sample());
    if (JSON.stringify(observer.view()) !== this.lastView) this.drawSoon();
  }

  private drawSoon(): void {
    if (this.closed) return;
    const { clock } = this.system;
    const delay = Math.max(0, this.drawnAt + FRAME_INTERVAL - clock.monotonic());
    this.cancelDrawing ??= clock.after(delay, () => {
      this.cancelDrawing = undefined;
      this.draw();
      this.drawnAt = clock.monotonic();
    });
  }

  private draw(): void {
    const frame = this.frame();
    const comparable = JSON.stringify(frame);
    if (comparable === this.lastFrame) return;
    this.lastFrame = comparable;
    this.display.show(frame);
  }

  private frame(): Frame {
    const { state } = this;
    const { observer, waysIn } = this.system;
    const { size } = this.display;
    state.places = arrange(size, state);
    for (const { name, width, height } of state.places) {
      if (typeof name === "number")
        state.terminal(name).resize({ columns: width, rows: height - 1 });
    }
    const seen = observer.view();
    this.lastView = JSON.stringify(seen);
    const view = { ...seen, users: inOrderShown(seen.users) };
    const panels = state.places.map((place) => ({
      ...place,
      ...panelAt(place, state, view, observer),
    }));
    const heading = [
      span(" mx645 ", "chosen"),
      span(` From another window: ${waysIn.join(", or ")}`, "bar"),
    ];
    return compose(size, heading, panels, keysRow(state.focus, size.columns));
  }
}
