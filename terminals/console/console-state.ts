// The state of the console, and what each key does to it. The state includes the built-in
// terminals, the operator's log, the chosen user and the "focus", which is the part of the console
// that receives the keys. This file draws nothing.

import { CONTROL_C, type Key, KeyDecoder } from "../keys.js";
import { BuiltInTerminal } from "./built-in-terminal.js";
import { type Command, splitCommands } from "./console-keys.js";
import { EmulatedScreen, type TerminalEmulator } from "./emulated-screen.js";
import type { Focus, LayoutState, PanelName, Place } from "./layout.js";
import { OperatorLog } from "./operator-log.js";
import { RequestLine } from "./request-line.js";
import { inOrderShown } from "./user-panels.js";
import type { ConsoleSystem, UserView } from "./view.js";

/**
 * The most built-in terminals that can be open. More would be tedious to step through with one key,
 * and holding down ^T must not open terminals without end.
 */
export const TERMINAL_LIMIT = 16;

export class ConsoleState implements LayoutState {
  focus: Focus = "terminal";
  zoomed = false;
  /** Where the panels were last drawn. Paging uses a panel's height as the length of a page. */
  places: readonly Place[] = [];
  segmentPage = 0;
  readonly operatorLog = new OperatorLog();
  readonly requestLine: RequestLine;
  /** The terminal that receives the keys when the focus is on the terminals. */
  current: BuiltInTerminal;
  /** The terminals other than `current`, most recently used first. */
  private others: BuiltInTerminal[] = [];
  private chosenTerminalName: string | undefined;
  private readonly userKeys = new KeyDecoder((key) => this.pressInUsersPanel(key));

  constructor(
    private readonly system: ConsoleSystem,
    private readonly emulator: TerminalEmulator,
    private readonly onChange: () => void,
  ) {
    this.requestLine = new RequestLine(
      new EmulatedScreen(emulator),
      system.requests,
      this.operatorLog,
      onChange,
    );
    this.current = this.newTerminal(1);
  }

  get terminals(): number[] {
    return [this.current, ...this.others].map(({ number }) => number);
  }

  terminal(number: number): BuiltInTerminal {
    return this.others.find((terminal) => terminal.number === number) ?? this.current;
  }

  /**
   * Returns the user whose address space is shown. This is the user that the operator chose, or
   * else the user at the current terminal, or else the first user.
   */
  chosenAmong(users: readonly UserView[]): UserView | undefined {
    const on = (name: string | undefined): UserView | undefined =>
      users.find(({ terminalName }) => terminalName === name);
    return on(this.chosenTerminalName) ?? on(this.current.name) ?? users[0];
  }

  type(bytes: Uint8Array): void {
    for (const input of splitCommands(bytes)) {
      if (typeof input === "string") this.commands[input]();
      else if (this.focus === "terminal") this.current.type(input);
      else if (this.focus === "operator") this.requestLine.type(input);
      else for (const byte of input) this.userKeys.take(byte);
    }
    this.onChange();
  }

  private readonly commands: Record<Command, () => void> = {
    "new terminal": () => this.openTerminal(),
    "next terminal": () => this.switchTo(this.focus === "terminal" ? this.next() : this.current),
    "close terminal": () => this.closeTerminal(),
    users: () => this.toggle("users"),
    operator: () => this.toggle("operator"),
    zoom: () => {
      this.zoomed = !this.zoomed;
    },
    interrupt: () => this.interrupt(),
    "page back": () => this.page(1),
    "page forward": () => this.page(-1),
  };

  private toggle(focus: Focus): void {
    this.focus = this.focus === focus ? "terminal" : focus;
  }

  private newTerminal(number: number): BuiltInTerminal {
    return new BuiltInTerminal(
      number,
      new EmulatedScreen(this.emulator),
      this.system.answer,
      this.onChange,
    );
  }

  private switchTo(terminal: BuiltInTerminal): void {
    this.others = [this.current, ...this.others].filter((other) => other !== terminal);
    this.current = terminal;
    this.focus = "terminal";
    this.choose(undefined);
  }

  private next(): BuiltInTerminal {
    const later = this.terminals.filter((number) => number > this.current.number);
    return this.terminal(Math.min(...(later.length > 0 ? later : this.terminals)));
  }

  private openTerminal(): void {
    let number = 1;
    while (this.terminals.includes(number)) number++;
    if (number <= TERMINAL_LIMIT) this.switchTo(this.newTerminal(number));
    else {
      const advice = "Close one with ^], or use telnet.";
      this.operatorLog.print(
        `There can be only ${TERMINAL_LIMIT} terminals here. ${advice}`,
        "alarm",
      );
    }
  }

  /**
   * Hangs up the current terminal and removes it. The only remaining terminal is hung up but kept,
   * so that there is always somewhere to log in.
   */
  private closeTerminal(): void {
    if (this.focus !== "terminal") return;
    this.current.close();
    this.current = this.others.shift() ?? this.current;
  }

  /**
   * Handles ^C. In a terminal, ^C is QUIT. At the request line, it abandons a half-typed request.
   * In every other case it shuts the system down.
   */
  private interrupt(): void {
    if (this.focus === "terminal") this.current.type(Uint8Array.of(CONTROL_C));
    else if (this.focus === "users" || !this.requestLine.abandon()) this.system.shutDown();
  }

  private page(pagesBack: 1 | -1): void {
    const name: PanelName = this.focus === "terminal" ? this.current.number : this.focus;
    const { width = 1, height = 1 } = this.places.find((place) => place.name === name) ?? {};
    const rows = Math.max(1, height - 1);
    if (this.focus === "terminal") this.current.screen.scrollBack(pagesBack * rows);
    else if (this.focus === "operator") this.operatorLog.scrollPage(pagesBack, width, rows - 1);
    else this.moveChoice(-pagesBack * rows);
  }

  private pressInUsersPanel({ kind }: Key): void {
    if (kind === "up") this.moveChoice(-1);
    else if (kind === "down") this.moveChoice(1);
    else if (kind === "home") this.moveChoice(-Infinity);
    else if (kind === "end") this.moveChoice(Infinity);
    else if (kind === "left") this.segmentPage--;
    else if (kind === "right") this.segmentPage++;
  }

  private moveChoice(by: number): void {
    const users = inOrderShown(this.system.observer.view().users);
    const chosen = this.chosenAmong(users);
    if (chosen === undefined) return;
    this.choose(
      users[Math.max(0, Math.min(users.indexOf(chosen) + by, users.length - 1))]?.terminalName,
    );
  }

  private choose(terminalName: string | undefined): void {
    this.chosenTerminalName = terminalName;
    this.segmentPage = 0;
  }
}
