// Spoiling valid samples. Each function draws on a `randomFrom`, so a seed gives the same cases.

/** Numbers at the edges of the machine's fields, and of the host's. */
export const EDGE_NUMBERS = [
  ..."0 1 -1 -0 7 8 63 64 255 4096 262143 262144 777777 1000000 4294967296".split(" "),
  ..."34359738368 68719476736 9007199254740993 1e38 1e999 1e-999 0.5 0x10 007".split(" "),
  "9".repeat(400),
];

/** What a JavaScript object or `replace` would take for more than text. */
const HOST_WORDS = ["__proto__", "constructor", "toString", "$&", "$'"];
const MARKS = [..."()[]{}<>\"';:,.*=|$^&%#@!?/\\+-_ \t", "/*", "*/", "**", "é", "語", "😀", "İ"];
const UNSEEN = [..."\0\b\r\n\f\x1b\x7f\x9b\u00a0\u0301\u200b\u2028\u202e\ufeff", "\ud800"];
const NESTINGS = [
  ["(", ")"],
  ["[", "]"],
  ["-(", ")"],
  ['"', '"'],
  ["-", ""],
  ["1+", ""],
  ["1^", ""],
  ["<", ""],
  ["a>", ""],
];

export const times = (count, make) => Array.from({ length: count }, make);

const tokensOf = (text) => text.match(/\w+|\s+|./gsu) ?? [];

/**
 * A text with a few tokens dropped, moved, replaced, stretched or nested.
 * @param longest The most repeats in a stretch, and the deepest nesting.
 */
export function mutateText({ below, chance, pick }, text, longest = 300) {
  const tokens = tokensOf(text);
  const repeats = () => pick([2, 33, 65, 169, longest]);
  const edits = [
    () => "",
    () => pick(tokens) ?? "",
    () => pick(EDGE_NUMBERS),
    () => pick(HOST_WORDS),
    () => pick(MARKS),
    (token) => token + pick(MARKS),
    (token) => token + pick(UNSEEN),
    (token) => token.slice(0, below(token.length)),
    (token) => token.toUpperCase(),
    (token) => token.slice(0, 8).repeat(repeats()),
    (token) => {
      const [[open, close], depth] = [pick(NESTINGS), repeats()];
      return open.repeat(depth) + token + close.repeat(chance(0.8) ? depth : 0);
    },
  ];
  do {
    const at = below(tokens.length);
    const token = tokens[at] ?? "";
    tokens[at] = /^\d+$/.test(token) && chance(0.5) ? pick(EDGE_NUMBERS) : pick(edits)(token);
  } while (chance(0.4));
  return tokens.slice(0, chance(0.03) ? below(tokens.length) : undefined).join("");
}

/** The tokens of a sample in no order, among marks of every kind. */
export function noiseLike({ below, pick }, text) {
  const tokens = tokensOf(text);
  return times(below(40), () => pick(pick([tokens, tokens, tokens, MARKS, UNSEEN]))).join("");
}

/** Mostly a mutation, since that gets further into a parser than noise does. */
export const spoil = (random, text, longest?) =>
  random.chance(0.1) ? noiseLike(random, text) : mutateText(random, text, longest);

/** A copy of some 36-bit words, with a few of those from `first` on changed. */
export function mutateWords({ below, chance, pick }, words, first = 0) {
  const copy = Float64Array.from(words);
  const edits = [
    (word) => Number(BigInt(word) ^ (1n << BigInt(below(36)))),
    (word) => (word + pick([1, 2 ** 36 - 1])) % 2 ** 36,
    () => pick([0, 1, 2, 3, 63, 64, 2 ** 18 - 1, 2 ** 18, 2 ** 35, 2 ** 36 - 1]),
    () => below(2 ** 18) * 2 ** 18 + below(2 ** 18),
    () => pick(copy),
  ];
  do {
    const at = first + below(copy.length - first);
    copy[at] = pick(edits)(copy[at]);
  } while (chance(0.4));
  return copy;
}
