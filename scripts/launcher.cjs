#!/usr/bin/env node
// Starts the bundled program from the bytecode that the build saved, which avoids compiling a
// megabyte of source at every start. The build copies this file to dist/mx645.js. An old Node must
// be able to run the version check below, so this file uses only old JavaScript.

// biome-ignore-all lint/style/useNodejsImportProtocol: an old Node does not know the node: prefix.
const [major, minor] = process.versions.node.split(".").map(Number);
if (major < 20 || (major === 20 && minor < 8)) {
  console.error(`mx645 needs Node 20.8 or later, and this is Node ${process.versions.node}.`);
  process.exit(1);
}

const { existsSync, readFileSync } = require("fs");
const { join } = require("path");
const { Script } = require("vm");

// Bytecode is safe only in the release of Node that made it, but V8 checks just its own version
// number, which several releases share. The bytecode file is therefore named after the exact
// release. Any other release finds no such file, and compiles the source as usual.
const filename = join(__dirname, "program.js");
const bytecode = join(__dirname, `${process.version}-${process.platform}-${process.arch}.bytecode`);
const cachedData = existsSync(bytecode) ? readFileSync(bytecode) : undefined;
new Script(readFileSync(filename, "latin1"), { filename, cachedData }).runInThisContext()(
  require,
  filename,
);
