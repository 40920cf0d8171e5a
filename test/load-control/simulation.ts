// Drives the whole system and the model through the same random events, and compares them after
// each.
//
// Everything goes through terminals and the operator's console: logins are typed, tables are
// converted and installed by an administrator, and the state is read from `who`.

import { randomFrom } from "../harness/fuzz.js";
import { pmf, testSite } from "../harness/sites.js";
import { bootSite } from "../harness/test-system.js";
import { Model } from "./model.js";

const PROJECTS = ["Alpha", "Beta", "Gamma"];
const PERSONS = ["Jones", "Smith", "Brown", "Green", "White"];
const ATTRIBUTES = { primary_line: 0.65, nobump: 0.15, multip: 0.6, guaranteed_login: 0.3 };
const PROCEDURES = ["process_overseer_", "special_listener"];
/** The message that tells a user of each change that the model predicts. */
const TOLD = {
  promoted: /You now hold a primary line/g,
  demoted: /You are now a standby user/g,
  preempted: /You will be logged out in|Automatic logout: Preempted/g,
};

function randomSat({ below, chance, pick }, whole = false) {
  const projects = { SysAdmin: { lines: 0, mask: ["nobump"] } };
  for (const name of PROJECTS.filter(() => whole || chance(0.93))) {
    projects[name] = { lines: below(3), mask: Object.keys(ATTRIBUTES).filter(() => chance(0.8)) };
  }
  const maxPrimary = Object.values(projects).reduce((sum, { lines }) => sum + lines, 0);
  return {
    maxPrimary,
    maxUnits: 2 * maxPrimary + 3 + below(6),
    maxUsers: maxPrimary + 2 + below(6),
    warning: pick([0, 10, 60]),
    weights: { special_listener: pick([1, 1, 3]), ...(chance(0.2) && { process_overseer_: 3 }) },
    projects,
  };
}

const smfOf = (sat) =>
  [
    `Maxunits: ${sat.maxUnits}; Maxusers: ${sat.maxUsers}; Maxprim: ${sat.maxPrimary}; Warning: ${sat.warning};`,
    ...Object.entries(sat.weights).map(([procedure, weight]) => `Uwt: ${procedure}, ${weight};`),
    "Administrator: *.SysAdmin;",
    ...Object.entries(sat.projects).map(
      ([name, { lines, mask }]) => `projectid: ${name}; maxprim: ${lines}; attributes: ${mask};`,
    ),
    "end;",
  ].join("\n");

function randomPdt({ chance, pick }) {
  const listed = PERSONS.filter((_, index) => index === 0 || chance(0.85));
  const entry = () => ({
    attributes: Object.keys(ATTRIBUTES).filter((name) => chance(ATTRIBUTES[name])),
    procedure: pick(PROCEDURES),
  });
  return Object.fromEntries(listed.map((person) => [person, entry()]));
}

const bodyOf = (pdt) =>
  Object.entries(pdt)
    .map(
      ([person, { attributes, procedure }]) =>
        `personid: ${person}; attributes: ${attributes}; initproc: ${procedure};`,
    )
    .join("\n");

/** Returns how often each event and outcome happened, or throws at the first disagreement. */
export async function simulate(seed, events, ModelClass = Model) {
  const random = randomFrom(seed);
  const pdts = Object.fromEntries(PROJECTS.map((name) => [name, randomPdt(random)]));
  const model = new ModelClass(randomSat(random, true), {
    ...pdts,
    SysAdmin: { Admin: { attributes: ["nobump"] } },
  });
  const bodies = Object.fromEntries(PROJECTS.map((name) => [name, bodyOf(pdts[name])]));
  const system = await bootSite(
    testSite({
      smf: smfOf(model.sat),
      ProgLing: null,
      Lab: null,
      SysAdmin: "personid: Admin; attributes: nobump;",
      ...bodies,
    }),
  );
  Object.assign(system.clock, { tick: 0, time: 0 });
  const admin = await system.login("Admin SysAdmin");
  model.login({ person: "Admin", project: "SysAdmin", terminal: admin, told: [] });

  const counts = {};
  const count = (what) => {
    counts[what] = (counts[what] ?? 0) + 1;
  };
  let step = 0;
  const agree = (what, actual, expected) => {
    if (actual !== expected)
      throw new Error(
        `Seed ${seed}, event ${step}: ${what} is\n${actual}\nbut the model says\n${expected}`,
      );
  };

  async function install(language, table, text) {
    system.put(`>udd>SysAdmin>Admin>x.${language}`, text);
    const said = await admin.run(`cv_${language} x; install x.${table}`);
    Object.assign(admin, { screen: "", seen: 0 });
    return said.includes(`x.${table} installed.`);
  }

  const EVENTS = {
    async login() {
      const user = {
        person: random.pick(PERSONS),
        project: random.pick(PROJECTS),
        terminal: await system.connect(),
        told: [],
      };
      const argument = random.pick(["", "", "", "", "", "", "-force", "-no_preempt"]);
      const answer = await user.terminal.attempt(
        `login ${user.person} ${user.project} ${argument}`,
        user.person.toLowerCase(),
      );
      const verdict = model.login(user, argument);
      agree("the verdict", /\((primary|standby),/.exec(answer)?.[1] ?? "refused", verdict);
      count(verdict);
      if (verdict === "refused") await user.terminal.drop();
    },
    async logout(hangUp = false) {
      const user = random.pick(model.users.slice(1));
      if (!user) return;
      user.left = true;
      model.leave(user);
      await (hangUp ? user.terminal.drop() : user.terminal.type("logout"));
    },
    hangup: () => EVENTS.logout(true),
    async time() {
      const seconds = random.pick([1, 9, 10, 50]);
      model.pass(seconds);
      await system.clock.advance(seconds * 1000);
    },
    async pdt() {
      const [project, pdt] = [random.pick(PROJECTS), randomPdt(random)];
      const known = project in model.sat.projects;
      agree("the install", await install("pmf", "pdt", pmf(project, bodyOf(pdt))), known);
      if (known) model.installPdt(project, pdt);
    },
    async sat() {
      const sat = randomSat(random);
      agree("the install", await install("smf", "sat", smfOf(sat)), true);
      model.installSat(sat);
    },
    async maxunits() {
      const units = 3 + random.below(18);
      agree(
        "the request",
        !/refused/.test(await system.operator(`maxunits ${units}`)),
        model.setMaxUnits(units),
      );
    },
  };
  const ODDS = { login: 56, logout: 10, hangup: 10, time: 14, pdt: 4, sat: 2, maxunits: 4 };
  const deck = Object.entries(ODDS).flatMap(([name, odds]) => Array(odds).fill(name));

  for (; step < events; step++) {
    const before = [...model.users];
    const event = random.pick(deck);
    await EVENTS[event]();
    count(event);

    const [load, ...rows] = (await system.operator("who")).split("\n");
    const shown = rows.map((row) =>
      row
        .replace(/ +\d{4}-\S+ \S+ +/, " ")
        .replace(/ +/g, " ")
        .replace(/ units?| seconds? left|,/g, ""),
    );
    const rowOf = (user) =>
      [
        `${user.person}.${user.project} ${user.terminal.name} ${user.weight} ${user.primary ? "primary" : "standby"}`,
        ...(model.has(user, "nobump") ? ["nobump"] : []),
        ...(user.deadline === undefined ? [] : [`under notice ${user.deadline - model.now}`]),
      ].join(" ");
    agree("who", shown.join("\n"), model.users.map(rowOf).join("\n"));
    const maxUnits = model.operatorLimit ?? model.sat.maxUnits;
    agree(
      "the load",
      load,
      `Load = ${model.units()} out of ${maxUnits} units: users = ${model.counted().length} out of ${model.sat.maxUsers}`,
    );

    for (const user of before.slice(1)) {
      const [news, stays] = [user.terminal.news(), model.users.includes(user)];
      agree("the hangup", user.terminal.hungUp, !stays);
      agree("the automatic logout", /Automatic logout/.test(news), !stays && !user.left);
      if (!stays && !user.left) count(user.deadline <= model.now ? "notice ran out" : "voided");
      const told = user.told.splice(0);
      told.forEach(count);
      if (event === "time") continue;
      for (const [what, pattern] of Object.entries(TOLD)) {
        agree(
          `being told "${what}"`,
          news.match(pattern)?.length ?? 0,
          told.filter((one) => one === what).length,
        );
      }
    }
    system.log = system.log.filter((line) => line.includes("  bug: "));
    system.cryptography.hashes = [];
  }
  return counts;
}
