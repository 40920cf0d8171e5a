#!/usr/bin/env node
// Starts the bundled program from the bytecode that the build saved, which spares compiling a
// megabyte of source. V8 sets the bytecode aside if it is another version's, and compiles as usual.
const { existsSync, readFileSync } = require("node:fs");
const { join } = require("node:path");
const { Script } = require("node:vm");

const [filename, bytecode] = ["program.js", "program.bytecode"].map((name) =>
  join(__dirname, name),
);
const cachedData = existsSync(bytecode) ? readFileSync(bytecode) : undefined;
new Script(readFileSync(filename, "utf8"), { filename, cachedData }).runInThisContext()(
  require,
  filename,
);
