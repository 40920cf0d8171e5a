import { expect, test } from "vitest";
import { testSite } from "../../harness/sites.js";
import { bootSite } from "../../harness/test-system.js";

const HOME = ">udd>Lab>Smith";
const HELLO = "entry main\nmain: save\ninvoke ioa_, =s/Hello/\nreturn\nend\n";

async function loggedIn(files) {
  const placed = Object.entries(files).map(([name, text]) => [`${HOME}>${name}`, text]);
  const system = await bootSite(testSite({ files: Object.fromEntries(placed) }));
  return { system, smith: await system.login("Smith Lab") };
}

test("alm writes the object, and a listing only if it is asked to", async () => {
  const { system, smith } = await loggedIn({ "hello.alm": HELLO });
  expect(await smith.type("alm hello")).toContain("ASSEMBLY SUCCESSFUL. Wrote hello.\n");
  expect(await smith.type("list")).not.toContain("hello.list");
  expect(await smith.type("alm hello.alm -list")).toContain("Wrote hello and hello.list.\n");
  const files = await system.afterPowerCut();
  expect(await (await files.login("Smith Lab")).run("hello")).toMatch(/Hello/i);
  expect(files.get(`${HOME}>hello.list`)).toMatch(/^000000 .* main: save$/m);
});

test("after an error, the old object stays and no listing is written", async () => {
  const misspelled = HELLO.replace("return", "retrun");
  const { system, smith } = await loggedIn({ "hello.alm": misspelled, hello: "old\n" });
  expect(await smith.type("alm hello -list")).toContain(
    'hello.alm:4:1: error: "retrun" is not an operation.\n    retrun\n    ^\n' +
      '  Did you mean "return"?\nASSEMBLY UNSUCCESSFUL. 1 error; nothing written.\n',
  );
  const files = await system.afterPowerCut();
  expect(files.get(`${HOME}>hello`)).toBe("old\n");
  expect(await smith.type("list")).not.toContain("hello.list");
});

test("a source or a listing that cannot be named is refused, with a verdict", async () => {
  const long = "x".repeat(28);
  const { smith } = await loggedIn({ ".alm": HELLO, [`${long}.alm`]: HELLO });
  for (const line of ["alm missing", "alm .alm", `alm ${long} -list`])
    expect(await smith.type(line)).toMatch(/^alm: .*\nASSEMBLY UNSUCCESSFUL\.$/m);
  expect(await smith.type("list")).not.toMatch(/x{28}(?!\.alm)/);
});
