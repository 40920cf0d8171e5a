// Installs the package outside the checkout, as a user would, and tries its command and its library.
//
//     node scripts/try-package.mjs          from what `npm pack` makes
//     node scripts/try-package.mjs --git    from this repository's last commit, by a git URL
import { match, strictEqual } from "node:assert/strict";
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { connect } from "node:net";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";

/** How long to wait for a step, in milliseconds. The limit only ends a trial that hangs. */
const TIME_LIMIT = 300_000;

const PROGRAM = `import { boot, type Multics } from "mx645";
const multics: Multics = await boot();
const smith = await multics.login("Smith", "smith");
// @ts-expect-error: were the types missing, this would pass.
const wrong: number = await smith.run("pwd", { timeout: ${TIME_LIMIT} });
console.log(wrong);
await multics.shutdown();
`;

const folder = mkdtempSync(join(tmpdir(), "mx645-package-"));
const run = (command, words, cwd = folder) =>
  execFileSync(command, words, {
    cwd,
    encoding: "utf8",
    timeout: TIME_LIMIT,
    stdio: [0, "pipe", 2],
  });

function install() {
  let source = `git+${pathToFileURL(".")}`;
  if (!process.argv.includes("--git")) {
    run("npm", ["pack", "--silent", "--pack-destination", folder], ".");
    source = join(folder, readdirSync(folder)[0]);
  }
  writeFileSync(join(folder, "package.json"), '{ "private": true, "type": "module" }');
  run("npm", ["install", "--prefer-offline", "--no-audit", "--no-fund", source]);
}

async function readUntil(stream, pattern) {
  let text = "";
  for await (const chunk of stream.iterator({ destroyOnReturn: false })) {
    text += chunk;
    if (pattern.test(text)) return text;
  }
  throw new Error(`The output ended without ${pattern}, after: ${text}`);
}

async function tryCommand() {
  const system = spawn(join(folder, "node_modules/.bin/mx645"), ["boot", "--port", "0"], {
    cwd: folder,
    stdio: ["pipe", "pipe", "inherit"],
    timeout: TIME_LIMIT,
  });
  const exit = once(system, "exit");
  try {
    const heading = await readUntil(system.stdout, /^ready$/m);
    match(heading, /^pty: tty01 /m);
    const connection = connect(Number(/^telnet: \S+ (\d+)/m.exec(heading)[1]), "127.0.0.1");
    connection.write("login Smith\rsmith\ralm >samples>hello; hello\rlogout\r");
    match(await readUntil(connection, /logged out/), /Hello from the GE-645/);
    connection.destroy();
  } finally {
    system.kill();
  }
  strictEqual((await exit)[0], 0);
}

function tryLibrary() {
  writeFileSync(join(folder, "trial.ts"), PROGRAM);
  run(resolve("node_modules/.bin/tsc"), ["--strict", "--module", "nodenext", "trial.ts"]);
  strictEqual(run(process.execPath, ["trial.js"]), ">udd>ProgLing>Smith\n");
}

try {
  install();
  await tryCommand();
  tryLibrary();
  console.log("Installed elsewhere, the command boots and the library imports with its types.");
} finally {
  rmSync(folder, { recursive: true, force: true });
}
