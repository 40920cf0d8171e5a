// The table of what each editing key sends, for all the common kinds of terminal.
//
// What a key sends is called its "spelling". A spelling is either a control code, written like ^A,
// or the characters that follow the code ESC. The system does not know which kind of terminal a
// client has, so the table holds the spellings of all kinds together.

/** "erase" removes the character before the cursor, and "kill" removes the whole line. */
export type EditingKey =
  | ("left" | "right" | "word left" | "word right" | "home" | "end" | "up" | "down")
  | ("erase" | "delete" | "erase word" | "delete word" | "kill" | "kill rest" | "clear");

export type KeyName =
  EditingKey | ("enter" | "page back" | "page forward" | "paste begins" | "paste ends");

/**
 * The spellings of each key, separated by spaces. For left, xterm sends `[D`, or `OD` in its
 * application mode. For Home and End, PuTTY and the Linux console send `[1~` and `[4~`, and PuTTY
 * can be set to send `Ow`. rxvt sends `[7~`, `[8~` and the forms that end in a small letter.
 * Bulletin-board terminals such as SyncTERM send `[K`, `[V` and `[U`. A spelling of one letter
 * means that letter with Alt held down.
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

/** What these keys become when Ctrl or Alt is held down: they then act on a whole word. */
const BY_WORDS: Partial<Record<KeyName, KeyName>> = {
  left: "word left",
  right: "word right",
  erase: "erase word",
};

/**
 * The bits for Alt, Ctrl and Meta. xterm reports the modifier keys as one number: 1 plus the sum of
 * Shift (1), Alt (2), Ctrl (4) and Meta (8).
 */
const ALT_CTRL_OR_META = 2 | 4 | 8;

/** Matches the keys and terminal reports that are ignored, such as F1, Insert and Shift-Tab. */
const UNUSED = /^(\[[?>=<]?\d[\d;]*([~$^@PQRScnt]|\$y)|\[\[[A-E]|\[[@EGILOZ]|O[\d;]*[EPQRS])$/;

export const isUnusedKey = (spelling: string): boolean => UNUSED.test(spelling);

/**
 * Returns the key that has this spelling, if any. `alt` is true if an extra ESC came just before
 * the spelling, which means that Alt was held down.
 */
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
