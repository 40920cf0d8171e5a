// Tests an image that the first release wrote. Every later release must pass with that same file.

import { readFileSync } from "node:fs";
import { gunzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { hostCryptography } from "../../cli/host/host.js";
import { MemoryDisk, RECORD_BYTES } from "../../emu/disk/disk.js";
import { ENTRY } from "../../hierarchy/directories/directory-layout.js";
import { inferiors } from "../../hierarchy/directories/entry.js";
import { readContents } from "../../hierarchy/segments/contents.js";
import { Volume } from "../../images/volume.js";
import { SimulatedClock } from "../harness/simulated-host.js";
import { problemsOn, snapshot, TestSystem } from "../harness/test-system.js";
import { readImage } from "./plain-reader.js";

const HOME = ">udd>Engines>Ada";
const image = gunzipSync(readFileSync("test/data/version-1.img.gz"));
const stored = readImage(image);

const disk = () =>
  new MemoryDisk(
    Array.from({ length: image.length / RECORD_BYTES }, (_, record) =>
      Uint8Array.from(image.subarray(record * RECORD_BYTES, (record + 1) * RECORD_BYTES)),
    ),
  );

/** The image's passwords have real hashes, which the simulated clock must not run ahead of. */
async function boot() {
  const system = await TestSystem.boot(disk());
  let hashing = Promise.resolve();
  const turn = system.clock.turn.bind(system.clock);
  system.clock.turn = () => hashing.then(turn);
  system.cryptography.argon2id = (password, recipe) => {
    hashing = hostCryptography.argon2id(password, recipe);
    return hashing;
  };
  return system;
}

test("the image passes the check, and its free map lists just what its files reach", async () => {
  expect(await problemsOn(disk())).toEqual([]);
  expect(new Set(stored.listed)).toEqual(new Set(stored.reached));
});

test("the system reads every entry as a reader written from the manual does", async () => {
  const { hierarchy } = await Volume.open(snapshot(disk()), new SimulatedClock());
  const entries = [hierarchy.root, ...inferiors(hierarchy.root)];
  expect(new Set(entries.map((entry) => entry.pathname()))).toEqual(new Set(stored.entries.keys()));
  expect(entries).toHaveLength(328);

  for (const entry of entries) {
    const { records, modified, words, ...expected } = stored.entries.get(entry.pathname());
    const { kind, names } = entry;
    const found = Object.fromEntries(
      Object.keys(expected).map((field) => [field, field in ENTRY && entry.get(ENTRY[field])]),
    );
    const more =
      kind === "link"
        ? { target: entry.linkTarget }
        : { acl: entry.acl, brackets: Object.values(entry.brackets) };
    expect({ ...found, kind, names, ...more }).toEqual(expected);
    expect(entry.get(ENTRY.modified)).toBe(modified * 1000);
    if (kind === "segment")
      expect([...readContents(entry).words]).toEqual(
        words.slice(0, Math.ceil(expected.length / 4)),
      );
  }
});

test("its files, names, links, access, quota and programs are as they were left", async () => {
  const system = await boot();
  expect(system.get(`${HOME}>rhyme`)).toBe("Ünïcode → 36 bits\n");
  expect(system.get(`${HOME}>shortcut`)).toBe("Ünïcode → 36 bits\n");
  expect(system.get(`${HOME}>sparse`)).toBe(`a${"\0".repeat(9000)}z`);
  expect(system.get(`${HOME}>long`).split("\n")[1999]).toBe("line 1999");
  expect(system.get(`${HOME}>notes>n180`)).toBe("note 180\n");
  expect(system.get(`${HOME}>empty`)).toBe("");

  const ada = await system.login("Ada", "analytical");
  expect(await ada.run("list_acl poem")).toMatch(/r +Smith\.ProgLing.*null +\*\.Guest/s);
  expect(await ada.run("status poem")).toContain("(4,5,6)");
  expect(await ada.run("get_quota <account")).toContain("quota = 50; used = 1");
  expect(await ada.run("hello")).toBe("Hello from the GE-645.");
  expect(await ada.run("print <Engines.installed.pdt")).toContain("ring brackets (0,0,0)");
  expect(await ada.run("copy long notes>new")).toBe("");
  expect(await ada.run("add_user Smith Engines")).toContain("Added: Smith");
});

test("its tables admit the same users, and its log continues", async () => {
  const system = await boot();
  await system.login("Visitor.Engines", "passing through");
  expect(await (await system.connect()).attempt("enterp Anyone Engines", "open sesame")).toContain(
    "logged in",
  );
  expect(await (await system.login("Lee")).run("alm x")).toContain("is not available");
  expect((await system.tryLogin("Ada", "wrong")).answer).toContain("Login incorrect.");

  const admin = await system.login("Admin");
  expect(await admin.run("list_persons")).toMatch(/Visitor.*2030/);
  expect(await admin.run("print_sat -smf")).toMatch(/projectid: +Engines;.*quota: +500/s);
  expect(await admin.run("print_log -match Ada")).toMatch(/register.*Ada.*\(0,0,0\)/s);
});
