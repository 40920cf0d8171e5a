// No two passwords open one account, and a password that is accepted can be typed at login.

import { describe, expect, test } from "vitest";
import { bareSite } from "../../images/bare-site.js";
import { compileSite } from "../../images/site.js";
import { projectAdmin, requestWords } from "../../sysctl/gates.js";
import { pmf, starterSite, testSite } from "../harness/sites.js";
import { bootSite } from "../harness/test-system.js";

const LATIN_1 = Uint8Array.of(0xe4, 0xf6, 0xfc, 0xdf, 0x0d);
const OTHER_LATIN_1 = Uint8Array.of(0xe9, 0xe8, 0xe0, 0xe7, 0x0d);

async function typeBytes(terminal, line, ...answers) {
  terminal.news();
  await terminal.type(line);
  for (const bytes of answers) terminal.listener.received(bytes);
  return terminal.expect(/logged in \d|Login (incorrect|refused).*\n|^r \d\d:/m);
}

const request = (system, words) =>
  system.clock.finish(system.system.control.request(words)).catch((error) => [error.message]);

describe("a password that is not UTF-8", () => {
  test.each([
    "register Ada",
    "register_temporary Ada Class 1d",
    "set_password Lee",
    "op set_password Lee",
  ])("is refused by %s", async (line) => {
    const system = await bootSite(starterSite());
    const admin = await system.login("Admin");
    expect(await typeBytes(admin, line, LATIN_1, OTHER_LATIN_1)).toMatch(/not UTF-8/);
    expect(await admin.run("list_persons")).not.toMatch(/Ada/);
    await system.login("Lee");
  });

  test("is refused by -change_password, which also names the limit for an endless line", async () => {
    const system = await bootSite(starterSite());
    const terminal = await system.connect();
    const old = new TextEncoder().encode("lee\r");
    const endless = new TextEncoder().encode(`${"x".repeat(5000)}\r`);
    expect(await typeBytes(terminal, "login Lee -cpw", old, LATIN_1, LATIN_1)).toMatch(
      /refused: .*not UTF-8.*unchanged/,
    );
    expect(await typeBytes(terminal, "login Lee -cpw", old, endless, endless)).toMatch(/128 bytes/);
    await system.login("Lee");
  });

  test("opens no account that was given one, and is answered alike for an unknown person", async () => {
    const system = await bootSite(starterSite());
    const { pnt } = system.system.control.context.tables;
    const lee = system.inRingZero(() => pnt.find("Lee"));
    const garbled = new TextEncoder().encode("\ufffd".repeat(4));
    const digest = await system.cryptography.argon2id(garbled, lee.password);
    system.inRingZero(() => pnt.store({ ...lee, password: { ...lee.password, digest } }));
    const outcomes = [];
    for (const person of ["Lee", "sesame"]) {
      const terminal = await system.connect();
      system.cryptography.hashes.length = 0;
      const answers = [];
      while (!terminal.hungUp && answers.length < 7) {
        answers.push(await typeBytes(terminal, `login ${person}`, OTHER_LATIN_1));
        await system.clock.settle();
      }
      outcomes.push({ answers, hashes: system.cryptography.hashes.length });
    }
    expect(outcomes[0]).toEqual(outcomes[1]);
    expect(outcomes[0].answers).toHaveLength(6);
    expect(outcomes[0].answers[0]).toMatch(/^Login refused: .*not UTF-8.*set a new one/m);
    expect(system.log.join()).not.toMatch(/sesame/);
  });

  test("is refused by enterp, and in a master file", async () => {
    const system = await bootSite(
      testSite({ Lab: 'personid: Green; personid: *; password: "x";' }),
    );
    expect(await typeBytes(await system.connect(), "enterp Lab", LATIN_1)).toMatch(/not UTF-8/);
    const green = await system.login("Green Lab");
    system.put(">udd>Lab>Green>Lab.pmf", pmf("Lab", 'personid: *; password: "a\ufffd";'));
    expect(await green.run("cv_pmf Lab")).toMatch(/error: .*not UTF-8.*UNSUCCESSFUL/s);
  });

  test.each(["a\ufffd", "a\ud800"])("is refused from a program: %j", async (password) => {
    const system = await bootSite(starterSite());
    expect(await request(system, ["set_password", "Lee", password])).toEqual([
      expect.stringMatching(/not UTF-8/),
    ]);
    expect(() => compileSite(bareSite(password))).toThrow(/not UTF-8/);
  });
});

test.each([
  ["a\ufffd", /not UTF-8/],
  ["", /empty/],
  ["a\0b", /control character/],
  ["x".repeat(129), /128 bytes/],
  ["\ufeffsecret", /byte-order mark/],
])("the gate that hashes an anonymous password refuses %j", async (password, cause) => {
  const system = await bootSite();
  system.addCommand("hash", function* (context) {
    yield* context.call(projectAdmin.hash_password, "Lab", password);
  });
  expect(await (await system.login("Green Lab")).run("hash")).toMatch(cause);
});

test("a password on the operator's own line keeps the blanks inside it", async () => {
  const system = await bootSite(starterSite());
  await request(system, requestWords("set_password Lee  a  b\u00a0c \n"));
  expect((await system.tryLogin("Lee", "a b c")).answer).toMatch(/Login incorrect/);
  await system.login("Lee", "a  b\u00a0c");
});
