// Runs a file of test vectors on the emulated processor, and exits with status 1 unless all pass. A
// vector records the state before an instruction runs, and the state that must follow.
//
//   npm run vectors -- [FILE]
import { resolve } from "node:path";
import { build } from "esbuild";

// npm runs a script in the project's folder, and puts the user's own folder in INIT_CWD.
const [given] = process.argv.slice(2);
const file = given ? resolve(process.env.INIT_CWD ?? ".", given) : "test/data/vectors.jsonl.gz";

const { outputFiles } = await build({
  entryPoints: ["test/emu/cpu/recordings.ts"],
  bundle: true,
  format: "esm",
  platform: "node",
  write: false,
});
const { readText, runVectors } = await import(
  `data:text/javascript;base64,${Buffer.from(outputFiles[0].contents).toString("base64")}`
);

function readVectors() {
  try {
    return readText(file);
  } catch (error) {
    console.error(`Cannot read ${file}: ${error.message}`);
    process.exit(1);
  }
}

const { passed, failures } = runVectors(readVectors());
for (const failure of failures) console.log(failure);
if (passed + failures.length === 0) console.log(`${file} holds no vectors.`);
console.log(`${passed} passed, ${failures.length} failed`);
process.exitCode = passed > 0 && failures.length === 0 ? 0 : 1;
