// The `login`, `enter` and `enterp` requests, from words to a value.

import { nearest, printable } from "../../base/phrases.js";
import { Refusal } from "../../base/refusal.js";

/** `login` is for a registered person. `enter` is anonymous, and `enterp` adds a project's password. */
export type LoginRequest = "login" | "enter" | "enterp";

export interface LoginOptions {
  readonly brief?: boolean;
  readonly long?: boolean;
  readonly changePassword?: boolean;
  readonly changeDefaultProject?: boolean;
  readonly force?: boolean;
  readonly noPreempt?: boolean;
  readonly noStartUp?: boolean;
  readonly homeDirectory?: string;
  readonly procedure?: string;
  readonly ring?: string;
}

export interface LoginLine {
  /** The person; or, for an anonymous user, whatever he chose to be called. */
  readonly name: string;
  /** Empty if he named none. */
  readonly project: string;
  readonly options: LoginOptions;
}

interface ControlArgument {
  readonly names: readonly [string, string];
  readonly option: keyof LoginOptions;
  /** What its value is called, if it takes one. */
  readonly value?: string;
  readonly meaning: string;
}

export const LOGIN_ARGUMENTS: readonly ControlArgument[] = [
  { names: ["-brief", "-bf"], option: "brief", meaning: "print only the line that admits you" },
  {
    names: ["-long", "-lg"],
    option: "long",
    meaning: "print everything, in spite of the brief attribute",
  },
  {
    names: ["-change_password", "-cpw"],
    option: "changePassword",
    meaning: "ask for a new password",
  },
  {
    names: ["-change_default_project", "-cdp"],
    option: "changeDefaultProject",
    meaning: "make this project your default",
  },
  {
    names: ["-home_dir", "-hd"],
    option: "homeDirectory",
    value: "PATH",
    meaning: "start in another directory (needs vhomedir)",
  },
  {
    names: ["-process_overseer", "-po"],
    option: "procedure",
    value: "PATH",
    meaning: "start in another procedure (needs vinitproc)",
  },
  {
    names: ["-ring", "-rg"],
    option: "ring",
    value: "N",
    meaning: "start in another ring of your range",
  },
  {
    names: ["-no_start_up", "-ns"],
    option: "noStartUp",
    meaning: "skip start_up.ec (needs nostartup)",
  },
  {
    names: ["-force", "-fc"],
    option: "force",
    meaning: "enter a full system (needs guaranteed_login)",
  },
  {
    names: ["-no_preempt", "-np"],
    option: "noPreempt",
    meaning: "be refused rather than preempt anyone",
  },
];

/** A name may be echoed to other users, so it is kept short and plain. */
const SHOWN_NAME_LIMIT = 32;
/** It is a copy, since a slice would keep the whole typed line for as long as the name is remembered. */
const shown = (word: string): string => [...printable(word).slice(0, SHOWN_NAME_LIMIT)].join("");

const refuse = (reason: string): never => {
  throw new Refusal("bad_argument", reason);
};

export function parseLoginLine(request: LoginRequest, words: readonly string[]): LoginLine {
  const anonymous = request !== "login";
  const [operands, options] = separateOptions(words);
  const names = operands.length === 1 ? (operands[0] ?? "").split(".") : operands;
  if (names.length < 1 || names.length > 2 || names.includes("")) {
    refuse(
      anonymous ? "Type enter Name Project" : "Type login Person Project, or login Person.Project",
    );
  }
  if (anonymous && (options.changePassword || options.changeDefaultProject)) {
    refuse("An anonymous user has no password or default project of his own to change");
  }
  // An anonymous user may leave out his name, and anyone else his project.
  const parts = anonymous && names.length === 1 ? ["", ...names] : names;
  const [name = "", project = ""] = parts.map(shown);
  return { name, project, options };
}

function separateOptions(words: readonly string[]): [string[], LoginOptions] {
  const operands: string[] = [];
  const options: Record<string, string | boolean> = {};
  const rest = [...words];
  for (let word = rest.shift(); word !== undefined; word = rest.shift()) {
    if (!word.startsWith("-")) {
      operands.push(word);
      continue;
    }
    const { option, value } = controlArgument(word);
    if (value === undefined) options[option] = true;
    else options[option] = rest.shift() ?? refuse(`${word} must be followed by ${value}`);
  }
  return [operands, options];
}

function controlArgument(word: string): ControlArgument {
  const known = LOGIN_ARGUMENTS.find(({ names }) => names.includes(word));
  if (known !== undefined) return known;
  const near = nearest(
    word,
    LOGIN_ARGUMENTS.flatMap(({ names }) => names),
  );
  const mend = near === undefined ? "Type help for the list" : `Perhaps you meant ${near}`;
  return refuse(`There is no login argument ${shown(word)}. ${mend}`);
}
