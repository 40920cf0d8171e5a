// Parsing of the `login`, `enter` and `enterp` requests.
//
// This module checks only the form of the typed words. Whether the names exist, and whether the
// user may give each control argument (option), is decided after the password.

import { type ControlArgument, separateArguments } from "../../base/control-arguments.js";
import { nearest, printable } from "../../base/phrases.js";
import { Refusal } from "../../base/refusal.js";

/**
 * `login` is for a registered person. `enter` is anonymous, and `enterp` adds a project's password.
 */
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
  /** The person's name. An anonymous user may give any name here, or none. */
  readonly name: string;
  /** The project's name, or an empty string if the user named none. */
  readonly project: string;
  readonly options: LoginOptions;
}

interface LoginArgument extends ControlArgument {
  /** The field of `LoginOptions` that this control argument sets. */
  readonly option: keyof LoginOptions;
  /** The text that `help` shows. */
  readonly meaning: string;
}

export const LOGIN_ARGUMENTS: readonly LoginArgument[] = [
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
    valueName: "PATH",
    meaning: "start in another directory (needs vhomedir)",
  },
  {
    names: ["-process_overseer", "-po"],
    option: "procedure",
    valueName: "PATH",
    meaning: "start in another procedure (needs vinitproc)",
  },
  {
    names: ["-ring", "-rg"],
    option: "ring",
    valueName: "N",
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

/** The most characters kept of a typed name. Other users may see the name, as in the log. */
const SHOWN_NAME_LIMIT = 32;
/**
 * Returns a typed word, made short and printable. The result is a copy, because a slice of a string
 * would keep the whole typed line in memory for as long as the name is remembered.
 */
const safeName = (word: string): string => [...printable(word).slice(0, SHOWN_NAME_LIMIT)].join("");

const refuse = (reason: string): never => {
  throw new Refusal("bad_argument", reason);
};

/** Parses the words that follow a login request, and throws a refusal if their form is wrong. */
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
    refuse("An anonymous user has no password or default project to change");
  }
  // A single word is the project for an anonymous user, and the person for anyone else.
  const parts = anonymous && names.length === 1 ? ["", ...names] : names;
  const [name = "", project = ""] = parts.map(safeName);
  return { name, project, options };
}

function separateOptions(words: readonly string[]): [string[], LoginOptions] {
  const { operands, given } = separateArguments(words, {
    controls: LOGIN_ARGUMENTS,
    isOperand: (word) => !word.startsWith("-"),
    unknownReason,
    refuse,
  });
  const options: Record<string, string | boolean> = {};
  for (const [{ option, valueName }, value] of given)
    options[option] = valueName === undefined ? true : value;
  return [operands, options];
}

function unknownReason(word: string): string {
  const near = nearest(
    word,
    LOGIN_ARGUMENTS.flatMap(({ names }) => names),
  );
  const advice = near === undefined ? "Type help for the list" : `Perhaps you meant ${near}`;
  return `There is no login argument ${safeName(word)}. ${advice}`;
}
