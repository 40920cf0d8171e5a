#!/usr/bin/env node
// Starts the bundled program from the bytecode that the build saved, which spares compiling a
// megabyte of source. It first refuses a Node that is too old, so it uses only old JavaScript.

// biome-ignore-all lint/style/useNodejsImportProtocol: an old Node does not know the node: prefix.
const [major, minor] = process.versions.node.split(".").map(Number);
if (major < 20 || (major === 20 && minor < 8)) {
  console.error(`mx645 needs Node 20.8 or later, and this is Node ${process.versions.node}.`);
  process.exit(1);
}

const { existsSync, readFileSync } = require("fs");
const { join } = require("path");
const { Script } = require("vm");

// V8 checks only its own version number, which several releases of Node share. So the bytecode is
// named for the exact Node that made it. Any other Node compiles the source as usual.
const filename = join(__dirname, "program.js");
const bytecode = join(__dirname, `${process.version}-${process.platform}-${process.arch}.bytecode`);
const cachedData = existsSync(bytecode) ? readFileSync(bytecode) : undefined;
new Script(readFileSync(filename, "utf8"), { filename, cachedData }).runInThisContext()(
  require,
  filename,
);
