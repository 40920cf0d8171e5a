// The supervisor confines the special listener, even when an approved command checks nothing.

import { expect, test } from "vitest";
import { executeLine } from "../../commands/listener/command-processor.js";
import { Shell } from "../../commands/shell.js";
import { hcs } from "../../hierarchy/gates.js";
import { assembleAt } from "../harness/programs.js";
import { testSite } from "../harness/sites.js";
import { bootSite } from "../harness/test-system.js";

const TOOLS = ">udd>Lab>Smith";
const UNAVAILABLE = /not available in the special listener/;

function* numberOf(context, path) {
  return (yield* context.call(hcs.initiate, path)).segment;
}

/** The ways in which the command `careless WAY WORD` tries to run something. */
const WAYS = {
  *name(context, name) {
    yield* context.run(yield* context.call(hcs.find_command, name), ["ran"]);
  },
  *searched(context, name) {
    yield* context.run(yield* context.call(hcs.find_procedure, name), ["ran"]);
  },
  *number(context, path) {
    yield* context.run(yield* numberOf(context, path), ["ran"]);
  },
  *entry(context, name) {
    yield* context.run(yield* context.call(hcs.find_command, name), [], { entry: "other" });
  },
  *generated(context, path) {
    yield* context.run(yield* numberOf(context, path), ["ran"], { generated: true });
  },
  line: (context, line) => executeLine(Shell.of(context), line),
  *reconfine(context, name) {
    context.confine(new Map([[name, `>sss>${name}`]]));
    yield* WAYS.name(context, name);
  },
  *rules(context, name) {
    yield* context.call(hcs.set_search_rules, ["working_dir", ">system_library_standard"]);
    yield* WAYS.name(context, name);
  },
};

const SAYS_RAN = "invoke ioa_$ioa_, =s/ran/";
const transferTo = (path) => `tempd pointer; temp known(4)
  invoke hcs_$initiate, =s/${path}/, known
  lda known; als 18; ora =o43,dl; sta pointer; stz pointer+1; tra pointer,*`;

const UNAPPROVED = { mine: SAYS_RAN, helper: SAYS_RAN, uses_mine: "invoke mine$main" };
const APPROVED = {
  two_entries: `entry main,other\nmain: short_return\nother: save\n${SAYS_RAN}\nreturn`,
  uses_helper: "invoke helper$main",
  looks_up: `temp found\ninvoke hcs_$find_procedure, =s/ioa_/, found\n${SAYS_RAN}`,
  links_string: "invoke string$string, =s/ran/",
  links_ec: `invoke exec_com$exec_com, =s/${TOOLS}>script/`,
  transfers: transferTo(`${TOOLS}>mine`),
};

/** Smith is a full user and owns the programs. Lee is in the special listener. */
async function boot() {
  const system = await bootSite(
    testSite({ Lab: "personid: Smith;\npersonid: Lee; initproc: special_listener;" }),
  );
  system.addCommand("careless", (context, [way, word]) => WAYS[way](context, word));
  const smith = await system.login("Smith Lab");
  for (const [name, source] of Object.entries({ ...UNAPPROVED, ...APPROVED }))
    await assembleAt(smith, name, source);
  system.put(`${TOOLS}>note`, "ran\n");
  system.put(`${TOOLS}>script.ec`, "&command_line off\nstring ran\n");
  await smith.run("copy >sss>string copied; link >sss>string linked");
  await smith.run(
    `set_acl (${[...Object.keys({ ...UNAPPROVED, ...APPROVED }), "note script.ec copied"].join(" ")}) re *`,
  );
  system.inRingZero((hierarchy) => {
    const tools = hierarchy.walk().branch(TOOLS);
    tools.acl = [...tools.acl, { name: "Lee.Lab.*", mode: 0o14 }];
  });
  const statements = [
    ..."careless exec_com print release".split(" ").map((name) => `command: ${name};`),
    ...Object.keys(APPROVED).map((name) => `command: ${name}; path: ${TOOLS}>${name};`),
  ];
  system.put(">udd>SysAdmin>Admin>approved_commands.ct", `${statements.join("\n")}\nend;\n`);
  const admin = await system.login("Admin SysAdmin");
  const made = await admin.run("cwd >sc1; make_commands [home_dir]>approved_commands");
  expect(made).toMatch(/ SUCCESSFUL/);
  return { smith, lee: await system.login("Lee Lab") };
}

const ATTEMPTS = [
  "careless name string",
  "careless name >sss>string",
  "careless searched string",
  "careless number >sss>string",
  `careless number ${TOOLS}>mine`,
  `careless number ${TOOLS}>copied`,
  `careless number ${TOOLS}>linked`,
  "careless entry two_entries",
  "careless generated >sss>string",
  `careless generated ${TOOLS}>uses_mine`,
  'careless line "string ran"',
  'careless line "print [string note]"',
  `careless line "exec_com ${TOOLS}>script"`,
  "careless rules string",
  "two_entries$other",
  "transfers",
];

test("each way to run something works for a full user, and is refused to a confined one", async () => {
  const { smith, lee } = await boot();
  for (const line of ATTEMPTS) {
    // A bare transfer sets up no linkage, so the program starts, and then stops at its first link.
    const started = line === "transfers" ? />mine\|/ : /^ran$/;
    expect.soft(await smith.run(line), line).toMatch(started);
    const answer = await lee.run(line);
    expect.soft(answer, line).toMatch(UNAVAILABLE);
    expect.soft(answer, line).not.toMatch(started);
    await lee.run("release -all");
  }
});

test("a command cannot replace the approved list", async () => {
  const { lee } = await boot();
  expect(await lee.run("careless reconfine string")).toMatch(UNAVAILABLE);
});

test("an approved program can link to a command, which is then approved for nothing else", async () => {
  const { lee } = await boot();
  expect(await lee.run("links_string")).toBe("ran");
  for (const line of ["string ran", "careless number >sss>string", "links_ec"])
    expect(await lee.run(line)).toMatch(UNAVAILABLE);
});

test("an approved program can look up a segment that is not approved", async () => {
  expect(await (await boot()).lee.run("looks_up")).toBe("ran");
});

test("a program's helpers and generated code can be executed only while they run", async () => {
  const { lee } = await boot();
  expect(await lee.run("uses_helper")).toBe("ran");
  expect(await lee.run(`careless number ${TOOLS}>helper`)).toMatch(UNAVAILABLE);
  expect(await lee.run(`careless generated ${TOOLS}>mine`)).toBe("ran");
  expect(await lee.run(`careless number ${TOOLS}>mine`)).toMatch(UNAVAILABLE);
});
