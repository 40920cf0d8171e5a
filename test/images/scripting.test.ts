// Tests the library's core on a host that has no files and no real timers.

import { expect, test } from "vitest";
import { encodeText } from "../../base/utf8.js";
import { scriptedSystem } from "../../images/scripted-system.js";
import { NotSeen, ScriptedTerminal } from "../../images/scripted-terminal.js";
import { readSite, UnusableFile } from "../../images/site-reader.js";
import { System } from "../../images/system.js";
import { CheapCryptography, SimulatedClock } from "../harness/simulated-host.js";
import { testSite } from "../harness/sites.js";
import { buildDisk } from "../harness/test-system.js";

/** A path is a list of names in `tree`, where an object is a folder and a string is a file. */
function filesIn(tree) {
  const at = (path) => path.split("/").reduce((folder, name) => folder[name], tree);
  return {
    list: (folder) => Object.keys(at(folder)),
    read: (file) => encodeText(at(file)),
    kindOf: (path) => (typeof at(path) === "string" ? "file" : "folder"),
    join: (folder, name) => `${folder}/${name}`,
    realPath: (folder) => folder,
  };
}

test("a site that is read from memory boots, and a wait runs out by the host's clock", async () => {
  const files = { udd: { Lab: { Green: { note: "hello\n", ".hidden": "" } } } };
  const site = readSite(
    filesIn({ site: { ...Object.fromEntries(testSite().masterFiles), files } }),
    "site",
  );
  expect([...site.files.keys()]).toEqual([
    ">udd",
    ">udd>Lab",
    ">udd>Lab>Green",
    ">udd>Lab>Green>note",
  ]);

  const clock = new SimulatedClock();
  const host = { disk: await buildDisk(site), clock, cryptography: new CheapCryptography() };
  const system = await clock.finish(System.boot(host));
  const multics = scriptedSystem(system, {
    newTerminal: (name, answer) => new ScriptedTerminal(name, answer, clock, (keys) => keys),
    ended: () => system.control.stopped,
  });
  const green = await clock.finish(multics.login("Green Lab", "green"));
  expect(await clock.finish(green.run("print note"))).toBe("hello");

  const start = clock.monotonic();
  const error = await clock.finish(green.expect("never", { timeout: 30_000 }).catch((e) => e));
  expect(error).toBeInstanceOf(NotSeen);
  expect(clock.monotonic() - start).toBeGreaterThanOrEqual(30_000);
  await clock.finish(multics.shutdown());
});

test("a file whose name cannot be an entry name is refused by its path", () => {
  const read = () => readSite(filesIn({ site: { files: { "a>b": "" } } }), "site");
  expect(read).toThrow(UnusableFile);
  expect(read).toThrow("site/files/a>b cannot be copied in");
});
