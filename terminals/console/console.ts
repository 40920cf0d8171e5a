// The operator's console: it looks at the system, makes a frame, and shows that if it is new.
//
// It looks once a second, and soon after a key, some output or a message of the log. A frame that
// is the same as the last is not shown, so an idle system writes nothing to its terminal.

import { type Cancel, SECOND } from "../../emu/clock.js";
import type { ScreenSize } from "../connection.js";
import { keysRow } from "./console-keys.js";
import { Desk } from "./desk.js";
import { panelAt } from "./desk-panels.js";
import { compose, type Frame } from "./frame.js";
import type { Emulator } from "./glass.js";
import { arrange } from "./layout.js";
import { span } from "./text.js";
import { inOrderShown } from "./user-panels.js";
import type { ConsoleSystem } from "./view.js";

/** The least time between frames, in milliseconds, so that a flood of output costs little. */
const FRAME_INTERVAL = 25;

export interface Display {
  readonly size: ScreenSize;
  show(frame: Frame): void;
}

export class OperatorConsole {
  private readonly desk: Desk;
  /** The last frame and the view that it was made from, in a form that can be compared. */
  private shown = "";
  private viewed = "";
  private drawnAt = -Infinity;
  private cancelDrawing: Cancel | undefined;
  private cancelSampling: Cancel | undefined;
  private closed = false;

  constructor(
    private readonly system: ConsoleSystem,
    private readonly display: Display,
    emulator: Emulator,
  ) {
    this.desk = new Desk(system, emulator, () => this.drawSoon());
    this.sample();
  }

  type(bytes: Uint8Array): void {
    this.desk.type(bytes);
  }

  /** A line of the log, or news from the host. It may come from within the supervisor. */
  log(line: string): void {
    this.desk.paper.log(line);
    this.drawSoon();
  }

  /** For when the display has changed its size, or has lost what it showed. */
  redraw(): void {
    this.shown = "";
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
    if (JSON.stringify(observer.view()) !== this.viewed) this.drawSoon();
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
    if (comparable === this.shown) return;
    this.shown = comparable;
    this.display.show(frame);
  }

  private frame(): Frame {
    const { desk } = this;
    const { observer, waysIn } = this.system;
    const { size } = this.display;
    desk.places = arrange(size, desk);
    for (const { name, width, height } of desk.places) {
      if (typeof name === "number")
        desk.terminal(name).resize({ columns: width, rows: height - 1 });
    }
    const seen = observer.view();
    this.viewed = JSON.stringify(seen);
    const view = { ...seen, users: inOrderShown(seen.users) };
    const panels = desk.places.map((place) => ({
      ...place,
      ...panelAt(place, desk, view, observer),
    }));
    const heading = [
      span(" mx645 ", "chosen"),
      span(` From another window: ${waysIn.join(", or ")}`, "bar"),
    ];
    return compose(size, heading, panels, keysRow(desk.focus, size.columns));
  }
}
