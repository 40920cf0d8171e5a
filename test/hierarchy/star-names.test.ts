import { expect, test } from "vitest";
import { equalNameOf, starMatcher } from "../../hierarchy/names/star-names.js";
import { cases, FUZZ_TIME_LIMIT, randomFrom, SEED } from "../harness/fuzz.js";

const several = (random, most, make) => Array.from({ length: 1 + random.below(most) }, make);

/** States the matching rule as a regular expression, with a dot before every component. */
function statedMatch(starName, name) {
  const componentPattern = (one) =>
    one === "**" ? "(\\.[^.]*)*" : `\\.${one.replaceAll("*", "[^.]*").replaceAll("?", "[^.]")}`;
  return new RegExp(`^${starName.split(".").map(componentPattern).join("")}$`, "u").test(
    `.${name}`,
  );
}

test(
  "a star name matches what the stated rule does",
  () => {
    const random = randomFrom(SEED);
    const word = (letters) => several(random, 3, () => random.pick(letters)).join("");
    let matched = 0;
    for (let round = 0; round < cases(20_000); round++) {
      const starName = several(random, 4, () =>
        random.chance(0.3) ? "**" : word([..."ab🙂?**"]).replace(/\*+/g, "*"),
      ).join(".");
      if (Buffer.byteLength(starName) > 32) continue;
      const name = several(random, 4, () => word([..."aab🙂", ""])).join(".");
      const verdict = starMatcher(starName)(name);
      if (verdict !== statedMatch(starName, name)) expect.fail(`${starName} against ${name}`);
      if (verdict) matched++;
    }
    expect(matched).toBeGreaterThan(cases(1000));
  },
  FUZZ_TIME_LIMIT,
);

test("a star name on which a backtracking matcher would never finish is answered", () => {
  expect(starMatcher(`${"*a".repeat(15)}*b`)("a".repeat(2000))).toBe(false);
  expect(starMatcher(`${"**.a.".repeat(6)}b`)("a.".repeat(2000))).toBe(false);
});

test.each([
  ["a**", /whole component/],
  ["***", /whole component/],
  ["*".padEnd(33, "x"), /at most 32/],
])("the star name %s is refused", (starName, reason) => {
  expect(() => starMatcher(starName)).toThrow(reason);
});

test.each([
  ["a.b.c", "x", "x"],
  ["a.b.c", "=.x", "a.x"],
  ["a.b.c", "old_=.=", "old_a.b"],
  ["a.b.c", "==.x", "a.b.x"],
  ["a.b.c", "x.==", "x.b.c"],
  ["a.b.c", "===.x", "a.b.c.x"],
  ["a.b.c.d", "x.==.y.=", "x.b.y.d"],
  ["a", "==.x", "x"],
  ["abc.def", "%%x.y%", "abx.ye"],
  ["$&.b", "=x", "$&x"],
])("%s with the equal name %s is %s", (name, equalName, made) => {
  expect(equalNameOf(name, equalName)).toBe(made);
});

test.each([
  ["a", "=.=", /wants a component/],
  ["a", "%%", /wants a character/],
  ["a.b", "==.==", /at most one ==/],
  ["a", "x==", /one =/],
  ["a", "=%", /one =/],
])("%s with the equal name %s is refused", (name, equalName, reason) => {
  expect(() => equalNameOf(name, equalName)).toThrow(reason);
});

test(
  "an equal name that is written from an edit of a name makes that edit",
  () => {
    const random = randomFrom(SEED);
    const word = () => several(random, 3, () => random.pick([..."abé"])).join("");
    for (let round = 0; round < cases(3000); round++) {
      const old = several(random, 5, word);
      // For each component: its part of the equal name, and the result that the part must give.
      const edits = old.map((one) =>
        random.pick([
          ["=", one],
          ["x", "x"],
          ["<=>", `<${one}>`],
          ["%z", `${one[0]}z`],
          ["===", old.join(".")],
        ]),
      );
      if (random.chance(0.5)) {
        const from = random.below(old.length + 1);
        const kept = old.slice(from, from + random.below(old.length + 1));
        edits.splice(from, kept.length, ["==", kept]);
      } else edits.length = 1 + random.below(edits.length);
      const equalName = edits.map(([written]) => written).join(".");
      expect(equalNameOf(old.join("."), equalName)).toBe(
        edits.flatMap(([, made]) => made).join("."),
      );
    }
  },
  FUZZ_TIME_LIMIT,
);
