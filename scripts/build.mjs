// Bundles the `mx645` command and the library into dist/, with the starter site beside them.
// Native packages stay outside the bundle and are loaded when first needed.
import { chmodSync, cpSync, rmSync } from "node:fs";
import { build } from "esbuild";

await build({
  entryPoints: { mx645: "cli/main.ts", library: "cli/library.ts" },
  outdir: "dist",
  bundle: true,
  platform: "node",
  format: "esm",
  target: "node20",
  external: ["node-pty", "@node-rs/argon2", "blessed", "@xterm/headless"],
  // commander is CommonJS, and asks for Node's own modules with `require`.
  banner: {
    js: `#!/usr/bin/env node
import { createRequire as requireFrom } from "node:module";
const require = requireFrom(import.meta.url);`,
  },
  logLevel: "warning",
});
chmodSync("dist/mx645.js", 0o755);
rmSync("dist/starter", { recursive: true, force: true });
cpSync("images/starter", "dist/starter", { recursive: true });
