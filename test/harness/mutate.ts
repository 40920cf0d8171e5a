// Makes bad input by damaging valid samples. Each function takes its random choices from a
// `randomFrom` (see fuzz.ts), so the same seed produces the same cases.

/** Numbers at or near the limits of the machine's fields and of JavaScript's numbers. */
export const EDGE_NUMBERS = [
  ..."0 1 -1 -0 7 8 63 64 255 4096 262143 262144 777777 1000000 4294967296".split(" "),
  ..."34359738368 68719476736 9007199254740993 1e38 1e999 1e-999 0.5 0x10 007".split(" "),
  "9".repeat(400),
];

/** Words that have a special meaning as the key of a JavaScript object, or to `replace`. */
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
 * Returns the text with a few tokens dropped, replaced, repeated or nested in brackets.
 * @param longest The most times that a token is repeated, and the deepest nesting.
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

/**
 * Returns tokens of the sample in random order, mixed with punctuation and invisible characters.
 */
export function noiseLike({ below, pick }, text) {
  const tokens = tokensOf(text);
  return times(below(40), () => pick(pick([tokens, tokens, tokens, MARKS, UNSEEN]))).join("");
}

/** Returns a damaged text: usually a mutation, which gets further into a parser than noise does. */
export const spoil = (random, text, longest?) =>
  random.chance(0.1) ? noiseLike(random, text) : mutateText(random, text, longest);

/**
 * Returns a copy of some 36-bit words, in which a few words at or after index `first` are changed.
 */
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
