// Tests the built library, including the example in docs/scripting.md.

import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { expect, onTestFinished, test, vi } from "vitest";
import { digestOf, mx645, scratchFolder, writeFiles } from "../harness/program.js";
import { testSite } from "../harness/sites.js";

const { boot, NotSeen } = await import(pathToFileURL(resolve("dist/library.mjs")).href);
const PATIENT = { timeout: 200_000 };

async function booted(options?) {
  const multics = await boot(options);
  onTestFinished(() => multics.shutdown());
  return multics;
}

test("the manual's example prints what the manual says, and then lets its process end", () => {
  const [, program, output] = /```js\n([\s\S]*?)```\n\n```text\n([\s\S]*?)```/.exec(
    readFileSync("docs/scripting.md", "utf8"),
  );
  const run = spawnSync(process.execPath, ["--input-type=module", "--eval", program], {
    encoding: "utf8",
  });
  expect(run).toMatchObject({ status: 0, stderr: "", stdout: output });
});

test("an image is locked and written, and a copy of one is neither", async () => {
  const folder = scratchFolder();
  const image = join(folder, "a.img");
  mx645(folder, ["image", "create", "a.img"]);
  const first = await boot({ image });
  await expect(boot({ image })).rejects.toThrow(`in use by process ${process.pid}`);
  first.put(">udd>ProgLing>Smith>answer", "42\n");
  await first.shutdown();
  expect(() => first.openTerminal()).toThrow(/shut down/);

  const digest = digestOf(image);
  const copy = await boot({ image, copy: true });
  expect(copy.get(">udd>ProgLing>Smith>answer")).toBe("42\n");
  await (await copy.login("Smith", "smith")).run("delete answer", PATIENT);
  await copy.shutdown();
  expect(digestOf(image)).toBe(digest);
  await booted({ image });
});

test("a site folder boots in memory, and terminals send and expect", async () => {
  const multics = await booted({
    site: writeFiles(scratchFolder(), testSite().masterFiles),
    coreKwords: 16,
  });
  await expect(multics.login("Green Lab", "wrong")).rejects.toThrow("Login incorrect.");
  await expect(multics.login("Green ProgLing", "green")).rejects.toThrow(
    /^Login refused: .*does not list Green/,
  );
  const terminal = multics.openTerminal();
  expect(await terminal.expect(/^Load = \d+/m, PATIENT)).toMatch(/line api\d+\nLoad = 0$/);
  terminal.send("login Green Lab\rgreen\r");
  await terminal.expect("logged in", PATIENT);
  expect(await multics.operator("bump Green")).toBe("Green.Lab is bumped.");
  const failure = await terminal.expect("never", PATIENT).catch((error) => error);
  expect([failure instanceof NotSeen, terminal.connected]).toEqual([true, false]);
  expect(failure.output).toMatch(/Automatic logout/);
  expect(multics.log.join("\n")).toMatch(/login: Green\.Lab/);
});

test("long output is not searched again at each of its writes", async () => {
  const multics = await booted();
  multics.put(
    ">udd>ProgLing>Smith>long.basic",
    "1 FOR I = 1 TO 3000\n2 PRINT I,2,3,4\n3 NEXT I\n4 END\n",
  );
  const smith = await multics.login("Smith", "smith");
  const timers = vi.spyOn(globalThis, "setTimeout");
  const searches = vi.spyOn(String.prototype, "includes");
  smith.type("basic long");
  await smith.expect(" 3000 ", PATIENT);
  const long = searches.mock.contexts.filter((text) => text.length > 5000).length;
  const pauses = timers.mock.calls.length;
  vi.restoreAllMocks();
  expect(long).toBeLessThanOrEqual(pauses);
});

test.each([
  [{ image: "absent.img" }, /no image absent\.img/],
  [{ image: "package.json", copy: true }, /not an mx645 disk image/],
  [{ site: "docs" }, /site\.smf is missing/],
  [{ image: "a", site: "b" }, /not both/],
  [{ coreKwords: 3 }, /from 16 to/],
])("boot(%j) is refused", (options, reason) => expect(boot(options)).rejects.toThrow(reason));
