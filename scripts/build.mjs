// Builds the `mx645` command and the library into dist/, and copies the starter site there. To
// bundle a program is to join all of its modules into one file.
import { chmodSync, cpSync, mkdirSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { setFlagsFromString } from "node:v8";
import { Script } from "node:vm";
import { build } from "esbuild";
import { AS_COMMON_JS, buildHashWorker, EXTERNAL } from "./bundling.mjs";

/**
 * Leaves iconv-lite's code pages out of the program. They are half a megabyte that every start would
 * have to read, and only `image put --encoding` uses them. iconv-lite asks for them when it first
 * needs one, and this plugin makes it load them from dist/code-pages.cjs.
 */
const separateCodePages = {
  name: "separate code pages",
  setup: (hooks) =>
    hooks.onResolve({ filter: /^\.\.\/encodings$/ }, ({ importer }) =>
      importer.includes("iconv-lite") ? { path: "./code-pages.cjs", external: true } : undefined,
    ),
};

/** Node loads ASCII source faster. The bundler escapes other characters, except in regular expressions. */
const inAscii = (source) =>
  source.replace(
    /[\x80-\uffff]/g,
    (one) => `\\u${one.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );

const [{ outputFiles }] = await Promise.all([
  build({
    ...AS_COMMON_JS,
    entryPoints: ["cli/main.ts"],
    write: false,
    minifyWhitespace: true,
    lineLimit: 200,
    plugins: [separateCodePages],
  }),
  build({
    ...AS_COMMON_JS,
    entryPoints: ["iconv-lite/encodings/index.js"],
    outfile: "dist/code-pages.cjs",
  }),
  build({
    entryPoints: ["cli/library.ts"],
    outfile: "dist/library.mjs",
    bundle: true,
    platform: "node",
    format: "esm",
    target: "node20",
    external: EXTERNAL,
    logLevel: "warning",
  }),
  buildHashWorker("dist"),
]);

if (!outputFiles[0].text.includes('require("./code-pages.cjs")'))
  throw new Error("iconv-lite loads its code pages in a new way. Update separateCodePages.");

// The launcher runs the program as one function, from saved bytecode. V8, Node's JavaScript engine,
// normally compiles a function at its first call. With --no-lazy it compiles them all now.
const program = `(function (require, __filename) {${inAscii(outputFiles[0].text)}})`;
setFlagsFromString("--no-lazy");
const script = new Script(program);
setFlagsFromString("--lazy");
writeFileSync("dist/program.js", program);
for (const name of readdirSync("dist")) if (name.endsWith(".bytecode")) rmSync(`dist/${name}`);
writeFileSync(
  `dist/${process.version}-${process.platform}-${process.arch}.bytecode`,
  script.createCachedData(),
);
cpSync("scripts/launcher.cjs", "dist/mx645.js");
chmodSync("dist/mx645.js", 0o755);

// The command is a CommonJS module, but the library's declarations describe an ES module. These two
// small files tell Node and TypeScript which kind each folder holds.
mkdirSync("dist/types", { recursive: true });
writeFileSync("dist/package.json", '{ "type": "commonjs" }\n');
writeFileSync("dist/types/package.json", '{ "type": "module" }\n');

rmSync("dist/starter", { recursive: true, force: true });
cpSync("images/starter", "dist/starter", { recursive: true });
