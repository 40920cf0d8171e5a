// Checks the architecture's rules on imports, and exits with 1 if any is broken.
//
//   node scripts/check-layers.mjs [FOLDER]
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join, posix } from "node:path";

/** Each may import only from itself and those before it. */
const LAYERS = [
  "base",
  "emu",
  "rings",
  "hierarchy",
  "terminals",
  "sysctl",
  "commands",
  "images",
  "cli",
];

/** The only code that may know the host. */
const HOST_FOLDERS = /^(cli|terminals\/host|terminals\/console)\//;
const HOST_GLOBALS =
  /(?<![\w.$#])(process\.(?:env|exit|argv|std\w+|on\(|pid|hrtime|nextTick)|Buffer\.|console\.\w+\(|set(?:Timeout|Interval|Immediate)\(|Date\.now|new Date\(\)|performance\.now|Math\.random|crypto\.|globalThis)/;

/** What runs in a user's ring may import these and no more: none of them is a supervisor object. */
const OPEN_TO_COMMANDS = [
  /^commands\//,
  /\/gates\.ts$/,
  /^base\//,
  /^emu\/(words|layout|clock)\.ts$/,
  /^emu\/memory\/descriptors\.ts$/,
  /^emu\/scheduler\/event-channel\.ts$/,
  /^emu\/cpu\/(opcodes|instruction|disassembler|registers|floating-format)\.ts$/,
  /^rings\/machine-code\/(object-segment|stored-values|calling-sequence|sequences)\.ts$/,
  /^rings\/(native|native-segments|brackets|user)\.ts$/,
  /^hierarchy\/(names\/(pathname|star-names)|access\/acl|segments\/text|directories\/listing)\.ts$/,
  /^sysctl\/(tables|master-files)\//,
  /^sysctl\/sessions\/who\.ts$/,
];

const root = process.argv[2] ?? ".";
const files = LAYERS.filter((layer) => existsSync(join(root, layer))).flatMap((layer) =>
  readdirSync(join(root, layer), { recursive: true })
    .filter((name) => name.endsWith(".ts"))
    .map((name) => `${layer}/${name.replaceAll("\\", "/")}`),
);
const rankOf = (file) => LAYERS.indexOf(file.split("/")[0]);
const problems = [];
const imports = new Map();

for (const file of files) {
  const source = readFileSync(join(root, file), "utf8").replace(
    /\/\*[\s\S]*?\*\/|^\s*\/\/.*$/gm,
    "",
  );
  const named = [...source.matchAll(/(?:\bfrom |^import |\bimport\(|\brequire\()"([^"]+)"/gm)].map(
    (match) => match[1],
  );
  const own = named
    .filter((name) => name.startsWith(".") && name.endsWith(".js"))
    .map((name) => posix.join(posix.dirname(file), name).replace(/\.js$/, ".ts"));
  imports.set(file, own);

  for (const target of own) {
    if (rankOf(target) > rankOf(file) || rankOf(target) < 0)
      problems.push(`${file} imports ${target}, from a later layer`);
    else if (HOST_FOLDERS.test(target) && !HOST_FOLDERS.test(file))
      problems.push(`${file} imports ${target}, which is the host's`);
    else if (file.startsWith("commands/") && !OPEN_TO_COMMANDS.some((open) => open.test(target))) {
      problems.push(`${file} imports ${target}, which is the supervisor's`);
    }
  }
  if (HOST_FOLDERS.test(file)) continue;
  const host = named.find((name) => !name.startsWith(".")) ?? HOST_GLOBALS.exec(source)?.[1];
  if (host !== undefined) problems.push(`${file} uses ${host}, which is the host's`);
}

const finished = new Set();
function findCycles(file, path) {
  if (path.includes(file))
    problems.push(`a cycle: ${[...path.slice(path.indexOf(file)), file].join(" -> ")}`);
  else if (!finished.has(file)) {
    for (const target of imports.get(file) ?? []) findCycles(target, [...path, file]);
    finished.add(file);
  }
}
for (const file of files) findCycles(file, []);

console.log(
  problems.length > 0 ? problems.join("\n") : `The layers of ${files.length} files are in order.`,
);
process.exitCode = problems.length > 0 ? 1 : 0;
