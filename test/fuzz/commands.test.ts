// Gives random arguments to every command, and randomly altered input to the listener and to
// subsystems such as the editor. The system must always answer, and must report no bug.

import { expect, test } from "vitest";
import { FAMILIES } from "../../commands/index.js";
import { EDGE_NUMBERS, mutateText, spoil, times } from "../harness/mutate.js";
import { EXEC_COM } from "./samples.js";
import { trials } from "./trials.js";

const COMMANDS = Object.values(FAMILIES).flat();

const PATHS = "t t d d>u k hello new *.* ** =.x < > >udd>ProgLing >sc1>motd ProgLing.pdt".split(
  " ",
);
const USERS = ["Smith", "Brown", "Newman", "Smith.ProgLing", "*.*.*", "*"];
const NUMBERS = ["0", "1", "2", "4", "5", "10", "63", "240"];
const OTHERS = [
  ..."rw re null true multip ^brief,nobump who maxunits bump warn list hello$main".split(" "),
  ...['""', '"a b"', "240|17"],
];
/** Suitable values for each operand, by its name in the command's declaration. */
const SUITED = [
  [/PATH|DIR|SEG|NAME|STAR|OLD|NEW/, PATHS],
  [/PERSON|USER/, USERS],
  [/PROJ/, ["ProgLing", "Class", "Guest", "Fresh"]],
  [/MODE/, ["r", "rw", "rewa", "null"]],
  [/^(N|[A-Z]|FIRST|LAST|COUNT)$|RING|NUMBER|RECORDS/, NUMBERS],
];
const ANY = [PATHS, USERS, NUMBERS, OTHERS, EDGE_NUMBERS];

/** Returns a random command line that roughly follows the command's declaration. */
function lineFor(random, { names, operands = "", controls = {} }) {
  const { chance, pick } = random;
  function value(name) {
    const suited = SUITED.find(([pattern]) => pattern.test(name))?.[1];
    const word = pick(suited !== undefined && chance(0.8) ? suited : pick(ANY));
    return chance(0.2) ? mutateText(random, word, 1000) : word;
  }
  const given = (operands.match(/\{?[A-Z_]+/g) ?? [])
    .filter((name) => chance(name.startsWith("{") ? 0.6 : 0.97))
    .map((name) => value(name.replace("{", "")));
  const options = Object.keys(controls)
    .filter((_, __, all) => chance(0.8 / (all.length + 1)))
    .map((declared) => declared.split(" "))
    .map((words) =>
      words.at(-1).startsWith("-") ? words[0] : `${words[0]} ${value(words.at(-1))}`,
    );
  return [pick(names), ...given, ...(chance(0.1) ? [value("")] : []), ...options].join(" ");
}

async function prepareSite(trial) {
  trial.put("t", "one\ntwo é\nthree two\n\nfour");
  await trial.type("create_dir d; copy t d>u; link t k; alm >samples>hello");
  await trial.type("cv_pmf >udd>ProgLing>ProgLing.pmf");
}

test.each(["Jones", "Admin"])("every command answers %s, whatever its arguments", (person) =>
  trials(
    person,
    5 * COMMANDS.length,
    (trial, random, index) => {
      const command = COMMANDS[index % COMMANDS.length];
      const line = lineFor(random, command);
      const isFunction = command.evaluate !== undefined && random.chance(0.5);
      return trial.type(isFunction ? `string [${line}]` : line);
    },
    prepareSite,
  ),
);

const LINES = [
  'string (a b)x "q ""r"" s" [plus 1 [times 2 3]]; pwd',
  "print (t k) 1 2; list h* d>**",
  "string [minus 5 2] ([segments **]) [divide 7 2]",
];

test("the seeds run to their ends without a complaint", () =>
  trials(
    "Smith",
    1,
    async (trial) => {
      trial.put("x.ec", EXEC_COM);
      const printed = await trial.terminal.run([...LINES, "exec_com x b c"].join("; "));
      // A command or an active function complains on a line that begins with its name and a colon.
      expect(printed).not.toMatch(/^\S+: /m);
      expect(printed).toMatch(/^3 hello 3$/m);
      expect(printed).toMatch(/\ndeep$/);
    },
    prepareSite,
  ));

test("the listener answers a mutated command line", () =>
  trials(
    "Smith",
    200,
    (trial, random) => trial.type(spoil(random, random.pick(LINES), 1300)),
    prepareSite,
  ));

test("a mutated exec_com runs, or is refused", async () => {
  const verdicts = new Set();
  await trials("Smith", 200, async (trial, random) => {
    trial.put("x.ec", spoil(random, EXEC_COM, random.pick([1300, 20_000])));
    const words = random.pick(["", "a b", '"(" """" ]', "&1 [ ;"]);
    verdicts.add(/Line \d+: /.test(await trial.type(`exec_com x ${words}`)));
  });
  expect(verdicts.size).toBe(2);
});

test.each([
  ["edm t", "n 2~- 1~t~b~p 3~=~l two~f t~c 9 /two/2/~s //x/~i new~r old~d 2~v~k~w u~."],
  [
    "debug hello",
    "b main+2~b~d main+2~s 3~l main 4~r~x sp|40 2~x 241|17~t~set a 7~set x1 7~set ic 2~set sp|6 1",
  ],
  [
    "basic",
    "10 PRINT 1~20 IF A=1 THEN 10~30 INPUT A,B$~1,x~list 10-50~delete 10,20-~resequence 100 10~run~save p~old p~new q",
  ],
])("%s answers mutated requests, and leaves other segments alone", (command, requests) =>
  trials(
    "Smith",
    80,
    async (trial, random) => {
      const typed = times(8, () => random.pick(requests.split("~")));
      const before = trial.system.get(`${trial.home}>d>u`);
      await trial.type(
        command,
        ...typed.map((line) => (random.chance(0.5) ? mutateText(random, line, 1300) : line)),
      );
      expect(trial.system.get(`${trial.home}>d>u`)).toBe(before);
    },
    prepareSite,
  ),
);
