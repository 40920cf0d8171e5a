// The one table of what each key sends, for all the terminals that people use.
//
// A spelling is a control code, written as ^A, or the characters that follow ESC. A terminal does
// not say what kind it is, so the table holds the spellings of all kinds together.

export type EditingKey =
  | ("left" | "right" | "word left" | "word right" | "home" | "end" | "up" | "down")
  | ("erase" | "delete" | "erase word" | "delete word" | "kill" | "kill rest" | "clear");

export type KeyName =
  EditingKey | ("enter" | "page back" | "page forward" | "paste begins" | "paste ends");

/**
 * xterm sends `[D`, or `OD` in its application mode. PuTTY and the Linux console send `[1~` and
 * `[4~`, and PuTTY can be set to send `Ow`. rxvt sends `[7~`, `[8~` and the small letters. BBS
 * terminals such as SyncTERM send `[K`, `[V` and `[U`. A single character is that key with Alt.
 */
const SPELLINGS: Record<KeyName, string> = {
  left: "^B [D OD [d",
  right: "^F [C OC [c",
  up: "^P [A OA [a Oa",
  down: "^N [B OB [b Ob",
  home: "^A [H OH [1~ [7~",
  end: "^E [F OF [4~ [8~ [K Ow",
  "word left": "Od b",
  "word right": "Oc f",
  erase: "^H ^?",
  delete: "[3~",
  "erase word": "^W",
  "delete word": "d",
  kill: "^U",
  "kill rest": "^K",
  clear: "^L",
  enter: "^M ^J OM",
  "page back": "[5~ [V",
  "page forward": "[6~ [U",
  "paste begins": "[200~",
  "paste ends": "[201~",
};

export const spellingsOf = (name: KeyName): string[] => SPELLINGS[name].split(" ");

const KEYS = new Map(
  (Object.keys(SPELLINGS) as KeyName[]).flatMap((name) =>
    spellingsOf(name).map((spelling) => [spelling, name]),
  ),
);

/** With Ctrl or Alt, these keys act on a word. */
const BY_WORDS: Partial<Record<KeyName, KeyName>> = {
  left: "word left",
  right: "word right",
  erase: "erase word",
};

/** xterm reports Shift, Alt, Ctrl and Meta as one more than the sum of 1, 2, 4 and 8. */
const ALT_CTRL_OR_META = 2 | 4 | 8;

/** Keys and reports that mean nothing here: the function keys, Insert, Shift-Tab and so on. */
const UNUSED = /^(\[[?>=<]?\d[\d;]*([~$^@PQRScnt]|\$y)|\[\[[A-E]|\[[@EGILOZ]|O[\d;]*[EPQRS])$/;

export const isUnusedKey = (spelling: string): boolean => UNUSED.test(spelling);

/** The key with this spelling. `alt` tells that an ESC came just before it. */
export function keyForSpelling(spelling: string, alt = false): KeyName | undefined {
  // xterm puts the modifiers in a number, as in `[1;5D` or `[3;5~`. Older terminals omit the `1;`.
  const [, start, modifiers = "1", end] =
    /^([[O])(?:1?;)?(\d+)([A-DFH])$/.exec(spelling) ?? /^(\[\d+);(\d+)(~)$/.exec(spelling) ?? [];
  // rxvt shows the modifiers by ending with `$`, `^` or `@` in place of `~`.
  const plain = start ? start + end : spelling.replace(/(?<=^\[\d+)[$^@]$/, "~");
  const name = KEYS.get(plain);
  const byWord = alt || ((Number(modifiers) - 1) & ALT_CTRL_OR_META) !== 0;
  return (byWord && name && BY_WORDS[name]) || name;
}
