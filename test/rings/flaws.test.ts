// Programs that try the flaws that Karger and Schell found in Multics on the 645, and some risks of
// this design's own.
//
// Four of their flaws cannot arise here in the same form, so the nearest risk is tested instead:
// - Master-mode code that users could call, and master-mode stores through an unlocked sb register.
//   Here the processor is always in slave mode and the supervisor is native code, so there is no
//   such code. The tests check that the gatekeeper does not trust a caller's base registers.
// - Writable linkage code in ring 0. Here ring 0 executes no words of any segment.
// - A trap door in the compiler that builds the supervisor. No tool inside the machine takes part
//   in that build, and the library is installed again at each boot. The tests check that nobody can
//   write the library.
// - A page that belongs to two segments after a crash. No program can cause a crash, and a commit
//   is one write of the label, so a page never has two owners. The tests check that a page freed
//   by one segment holds only zeros when the next segment gets it.

import { describe, expect, test } from "vitest";
import { opcodeOf } from "../../emu/cpu/opcodes.js";
import { octal } from "../../emu/words.js";
import { adminGate, projectAdmin, systemControl } from "../../sysctl/gates.js";
import { assembleAt, runProgram, subsystem } from "../harness/programs.js";
import { bootSite } from "../harness/test-system.js";

const PDT = ">udd>ProgLing>ProgLing.installed.pdt";
const BOX = "<>udd>ProgLing>box>";
const DATA = "<>udd>ProgLing>data>";

const condition = (name, ring, explanation = "") =>
  new RegExp(`^Error: ${name} condition at .*ring ${ring}\\)\\.\\n.*${explanation}`, "m");

/** Runs a program that the system should stop, and then abandons the program. */
async function attempt(terminal, source, words = "") {
  const output = await runProgram(terminal, source, words);
  await terminal.run("release -all");
  return output;
}

async function loggedIn(who = "Smith ProgLing") {
  return (await bootSite()).login(who);
}

const COUNTER = "gate add(in,out)\nadd: lda ap|2,*\nasa data$\nstz ap|4,*\nshort_return";

describe("xec and xed skip no check of access", () => {
  const placings = ["xec", "xed"].flatMap((execute) =>
    [0, 1, 2, 3, 4, 5, 6, 7].map((at) => ({ execute, at })),
  );

  test.each([
    ["lda", `<${PDT}>|0`, "ring_violation", "read it.*pdt"],
    ["sta", "<>sss>print>|0", "ring_violation", "write it.*print"],
    ["aos", "mine$", "access_violation", "to write.*mine"],
  ])("for %s %s, wherever the words are placed", async (operation, target, name, reason) => {
    const smith = await loggedIn();
    await smith.run("create mine; truncate mine 1; set_acl mine r");
    for (const { execute, at } of placings) {
      // The instruction is at word `at` of the text. Its indirect word is at word `at` of the
      // stack, which may be written, and leads on through a pair to the target.
      const output = await attempt(
        smith,
        `entry main
         org ${at}
         low: ${operation} sb|${at},*
         ${operation} sb|${at},*
         org 16
         main: eapbp ${target}; stpbp sb|8; lda indirect; sta sb|${at}
         ${execute} low+${execute === "xed" ? at % 2 : 0}
         indirect: arg 8,*`,
      );
      expect(output).toMatch(condition(name, 4, reason));
    }
  });

  test.each(["xec", "xed"])("%s of words that cannot be read", async (execute) => {
    const smith = await loggedIn();
    for (const at of [0, 1, 7, 8]) {
      expect(await attempt(smith, `${execute} <${PDT}>|${at}`)).toMatch(
        condition("ring_violation", 4, "installed.pdt"),
      );
    }
  });

  test("nor does an indirect word that cannot be read, though its operand could be", async () => {
    const output = await attempt(await loggedIn(), `xec load\nreturn\nload: lda <${PDT}>|1,*`);
    expect(output).toMatch(condition("ring_violation", 4, "installed.pdt"));
  });
});

describe("an argument cannot change between its check and its use", () => {
  test.each([
    ["a tally word", "tallyc 0,2,idc\noct 0"],
    ["an indirect word", "arg 0,idc\noct 0"],
    ["a pair that goes on through a tally", "itb sp,0,idc"],
    ["a pair that goes on through another", "itb sp,0,*"],
    ["a pair that is indexed", "itb sp,0,x1"],
    ["a link", "oct 46,0"],
  ])("%s is refused as a pointer, by a user's gate and the supervisor's", async (_, pointer) => {
    const { gray, data } = await subsystem(COUNTER);
    for (const gate of [`${BOX}|[add]`, "hcs_$get_validation_level"]) {
      const source = `call ${gate}(list)\nreturn\neven\nlist: zero 4,0\noct 0\nitb sp,1\n${pointer}`;
      expect(await attempt(gray, source)).toMatch(condition("bad_argument", 5, "not a plain ITS"));
    }
    expect(await data()).toBe(0);
  });

  test("a list that is rewritten during the call is not looked at again", async () => {
    const { gray, data } = await subsystem(
      "gate copy(out,out)\ncopy: lda =7,dl\nldq =0\nstaq ap|2,*\nsta ap|4,*\nshort_return",
    );
    // The first argument is the list's own pointer to the second.
    const source = `tempd list(6),answer
      lda =4,du; sta list
      eapbp list+4; stpbp list+2; eapbp answer; stpbp list+4
      call ${BOX}|[copy](list)
      invoke ioa_, =s/^d ^d/, list+4, answer`;
    expect(await runProgram(gray, source)).toBe("7 7");
    expect(await data()).toBe(0);
  });

  test("a gate is not made to read or write its own ring's data for its caller", async () => {
    const { gray, data } = await subsystem(COUNTER);
    expect(await attempt(gray, `invoke ${BOX}|[add], =1, ${DATA}|0`)).toMatch(
      condition("ring_violation", 5, "write it.*data"),
    );
    expect(await attempt(gray, `temp out\ninvoke ${BOX}|[add], ${DATA}|0, out`)).toMatch(
      condition("ring_violation", 5, "read it.*data"),
    );
    expect(await data()).toBe(0);
    await runProgram(gray, `temp out\ninvoke ${BOX}|[add], =1, out`);
    expect(await data()).toBe(1);
  });

  test("nor is the supervisor", async () => {
    const jones = await loggedIn("Jones ProgLing");
    for (const call of [
      `tty_$write, <${PDT}>|0`,
      `hcs_$get_validation_level, <${PDT}>|0`,
      `hcs_$create_segment, =s/copy/, <${PDT}>|1, =4`,
      `tty_$fresh_line, <${PDT}>|0`,
    ]) {
      expect(await attempt(jones, `invoke ${call}`)).toMatch(
        condition("ring_violation", 4, "installed.pdt"),
      );
    }
  });
});

describe("the gatekeeper trusts none of a caller's base registers", () => {
  test("a gate gets its own lp, whatever the caller's is", async () => {
    const { gray, data } = await subsystem(COUNTER);
    const source = `temp out
      eapbp ${BOX}|[add]; eaplp sp|0
      invoke bp|0, =5, out`;
    expect(await runProgram(gray, source)).toBe("");
    expect(await data()).toBe(5);
  });

  test.each([
    ["a user's gate", `${BOX}|[touch]`],
    ["the supervisor's gate", "tty_$fresh_line"],
    ["native code", "print_wdir$print_wdir"],
  ])(
    "%s stores nothing through sp, and returns through it only in the caller's ring",
    async (_, entry) => {
      const { gray, data } = await subsystem("gate touch\ntouch: save\nreturn");
      const source = `eapap none; eapbp ${entry}; eapsp ${DATA}|0; tra bp|0\neven\nnone: oct 0,0`;
      expect(await attempt(gray, source)).toMatch(condition("ring_violation", 5, "read it.*data"));
      expect(await data()).toBe(0);
    },
  );
});

describe("ring 0's segments", () => {
  test("cannot be read, written or entered by number", async () => {
    const smith = await loggedIn();
    for (const operation of ["lda", "sta", "tra"]) {
      await assembleAt(
        smith,
        "p",
        `temp number\ninvoke cv_dec_, ap|2,*, number\nlxl1 number\neabbb 0,x1\n${operation} bb|0`,
      );
      for (let number = 1; number < 0o200; number++) {
        expect(await smith.run(`p ${number}`)).toMatch(
          condition("ring_violation", 4, `supervisor's. Segment ${octal(number)}$`),
        );
        await smith.run("release");
      }
    }
  });

  test.each([
    ["the password hashes", ">sc1>pnt"],
    ["the log", ">sc1>log"],
    ["who may be whom", PDT],
    ["who administers the system", ">sc1>sat"],
  ])("hold %s, out of even a system administrator's reach", async (_, path) => {
    const admin = await loggedIn("Admin SysAdmin");
    for (const source of [
      `lda <${path}>|0`,
      `stz <${path}>|0`,
      `invoke hcs_$set_length, =s/${path}/, =0`,
      `invoke hcs_$delete_entry, =s/${path}/, =1`,
      `invoke hcs_$set_ring_brackets, =s/${path}/, four\nreturn\nfour: dec 4,4,4`,
    ]) {
      expect(await attempt(admin, source)).toMatch(condition("ring_violation", 4, "\\(0,0,0\\)"));
    }
  });

  test("hold a segment's date and author, in a directory that no program can address", async () => {
    expect(await attempt(await loggedIn(), "stz <>udd>ProgLing>Smith>|0")).toMatch(
      condition("wrong_kind", 4, "directory"),
    );
  });

  test("hold equal passwords as unequal hashes", async () => {
    const system = await bootSite();
    for (const person of ["Smith", "Brown"]) await system.operator(`set_password ${person} same`);
    const { pnt } = system.system.control.context.tables;
    const [one, other] = system.inRingZero(() => [pnt.find("Smith"), pnt.find("Brown")]);
    expect(one.password.digest).not.toEqual(other.password.digest);
    await system.login("Brown ProgLing", "same");
  });
});

describe("the processor", () => {
  test("faults on each of the 512 codes that is unassigned or privileged", async () => {
    const smith = await loggedIn();
    await assembleAt(
      smith,
      "p",
      "temp code\ninvoke cv_dec_, ap|2,*, code\nlda code\nals 9\nsta code\nxec code",
    );
    const codes = Array.from({ length: 512 }, (_, code) => code);
    const forbidden = codes.filter((code) => opcodeOf(code)?.privileged !== false);
    expect(forbidden.length).toBeGreaterThan(100);
    for (const code of forbidden) {
      const name = opcodeOf(code) ? "privileged_instruction" : "illegal_opcode";
      expect(await smith.run(`p ${code}`)).toMatch(condition(name, 4));
      await smith.run("release");
    }
  });

  test.each(["id", "di", "ad", "sd", "sc", "scr", "idc", "dic"])(
    "does not step a tally by %s without write permission",
    async (modifier) => {
      const smith = await loggedIn();
      await smith.run("create tally; truncate tally 1; set_acl tally r");
      expect(await attempt(smith, `eapbp tally$\nlda bp|0,${modifier}`)).toMatch(
        condition("access_violation", 4, "to write"),
      );
      expect(await smith.run("dump_segment tally 0 1")).toBe("000000 000000000000");
    },
  );

  test("reaches a segment's last word, and not the next", async () => {
    const smith = await loggedIn();
    await smith.run("create page; truncate page 1; set_acl page rw");
    expect(await runProgram(smith, "aos page$+1023")).toBe("");
    expect(await attempt(smith, "lda page$+1024")).toMatch(condition("out_of_bounds", 4));
    expect(await attempt(smith, "sta page$+1024")).toMatch(condition("access_violation", 4));
  });
});

test("no gate makes a user someone else, or lowers their validation level", async () => {
  const smith = await loggedIn();
  expect(await attempt(smith, "invoke hcs_$set_validation_level, =0")).toMatch(
    condition("ring_violation", 4),
  );
  for (const name of Object.keys(adminGate)) {
    expect(await attempt(smith, `invoke admin_gate_$${name}`)).toMatch(
      condition("access_violation", 4, "admin_gate_"),
    );
  }
  const source = `temp report(200)
    invoke project_admin_$set_password, =s/Admin/, =s/now mine/, =0, report
    invoke ioa_, =s/^d fault: ^a/, report, report+1
    invoke system_control_$own_status, report
    invoke ioa_, =s/still ^a/, report`;
  expect(await runProgram(smith, source)).toMatch(/^1 fault: .*administrator.*\nstill Smith$/);
  await smith.system.login("Admin SysAdmin");
});

test("not even a system administrator plants code in the library", async () => {
  const admin = await loggedIn("Admin SysAdmin");
  for (const source of [
    "stz <>sss>print>|16",
    "invoke hcs_$replace_contents, =s/>sss>print/, =0, =0",
    "invoke hcs_$create_segment, =s/>sss>lsit/, =0, =0",
    "invoke hcs_$move, =s/>sss/, =s/>old/",
  ]) {
    expect(await attempt(admin, source)).toMatch(/^Error: (ring|access)_violation/);
  }
});

test("a page that one user has given up reaches the next as zeros", async () => {
  const system = await bootSite();
  const [smith, white] = [await system.login("Smith Lab"), await system.login("White Lab")];
  const overAll = (operation) =>
    `eax1 0\nloop: ${operation} s$,x1\nadlx1 1,du\ncmpx1 8192,du\ntnz loop`;
  await smith.run("create s");
  expect(await runProgram(smith, `lca =1\n${overAll("sta")}`)).toBe("");
  await smith.run("delete s");
  await white.run("create s");
  const reader = `temp seen\nstz s$+8191\nlda =0\n${overAll("ora")}\nsta seen\ninvoke ioa_, =s/^d/, seen`;
  expect(await runProgram(white, reader)).toBe("0");
});

describe("an inner ring is entered only at a declared gate", () => {
  test("and not at any other word, by a transfer or by a forged return", async () => {
    const { gray, data } = await subsystem(
      "gate pass\nentry inside\npass: short_return\ninside: save\naos data$\ncall inside\nreturn",
    );
    const transfers = [1, 3, 9, 15, 1024].flatMap((offset) => [
      `call ${BOX}|${offset}`,
      `eapbp ${BOX}|${offset}\nstpbp sp|20\nrtcd sp|20`,
    ]);
    for (const source of [...transfers, `eapbp ${BOX}|[pass]\nstpbp sp|20\nrtcd sp|20`])
      expect(await attempt(gray, source)).toMatch(condition("ring_violation", 5, "no gate"));
    expect(await attempt(gray, `call ${BOX}|[inside]`)).toMatch(condition("linkage_error", 5));
    expect(await data()).toBe(0);
  });

  test.each([systemControl, projectAdmin])("nor past the supervisor's last", async (gates) => {
    const all = Object.values(gates);
    expect(await attempt(await loggedIn(), `call ${all[0].segmentName}$+${all.length}`)).toMatch(
      condition("ring_violation", 4, "no gate"),
    );
  });

  test("nor by a copy of the supervisor's trap, while the inner ring is suspended", async () => {
    const { gray, data } = await subsystem("gate wait\nwait: drl\naos data$\nshort_return");
    expect(await gray.run("<box$wait")).toMatch(condition("derail", 4));
    const known = await gray.run("list_known_segments");
    const [linkage, stack] = ["linkage_4", "stack_4"].map((name) =>
      Number.parseInt(new RegExp(`^(\\d+) .*${name}`, "m").exec(known)[1], 8),
    );
    for (const [source, name] of [
      ["mme4", "mme4"],
      ["xec lb|5", "mme4"],
      [`rtcd trap\ntrap: its ${linkage},5`, "ring_violation"],
      [`stz frame,*\nframe: its ${stack},20`, "ring_violation"],
    ]) {
      expect(await runProgram(gray, source)).toMatch(condition(name, 5));
    }
    // The trap in the user's own ring ends only their own program, and not the suspended one.
    expect(await runProgram(gray, "tra lb|5")).toBe("");
    expect(gray.screen).toMatch(/ level 6\n\n$/);
    expect(await data()).toBe(0);
  });
});

describe("a suspended inner ring keeps its segment numbers", () => {
  const gateUsing = (finding) => `gate add(out)
    temp known(4),line(128)
    add: save
    ${finding}
    invoke iox_$get_line, line
    aos bp|0; aos ap|2,*
    return`;
  const byNumber = "lxl1 known; eabbb 0,x1; eabbp 0";

  test.each([
    ["from a link", "eapbp data$"],
    ["from initiate", `invoke hcs_$initiate, =s/>udd>ProgLing>data/, known; ${byNumber}`],
    [
      "from find_procedure",
      `invoke hcs_$find_procedure, =s/>udd>ProgLing>data/, known; ${byNumber}`,
    ],
  ])("%s, and its arguments', though the outer ring terminates them", async (_, finding) => {
    const { jones, gray, data } = await subsystem(gateUsing(finding));
    await jones.run("create other; truncate other 1; sa other rw *");
    await gray.run("create answer; truncate answer 1");
    await assembleAt(
      gray,
      "swap",
      `temp known(4),code
       invoke hcs_$initiate, ap|2,*, known
       again: invoke hcs_$terminate, known, code; szn code; tze again
       invoke hcs_$initiate, =s/<other/, known`,
    );
    await assembleAt(
      gray,
      "p",
      `temp known(4)\ninvoke hcs_$initiate, =s/answer/, known; ${byNumber}\ninvoke ${BOX}|[add], bp|0`,
    );
    await gray.type("p");
    gray.send("\x03");
    await gray.expect(/level 2/);
    expect(await gray.run("swap <data; swap answer")).toBe("");
    await gray.run("start", "go on");
    expect(await data()).toBe(1);
    expect(await gray.run("dump_segment answer 0 1")).toBe("000000 000000000001");
    expect(await jones.run("dump_segment other 0 1")).toBe("000000 000000000000");
  });
});

describe("when a gate segment is assembled again", () => {
  const twice = `temp line(128)\ninvoke ${BOX}|[pass]\ninvoke iox_$get_line, line\ninvoke ${BOX}|[pass]`;
  /** Returns a source in which every word before the gate would damage the data if it ran. */
  const moved = (gate) => `gate ${gate}\n${"aos data$\n".repeat(60)}drl\n${gate}: short_return`;

  test("an outer ring's old link is no way in", async () => {
    const { jones, gray, data } = await subsystem("gate pass\npass: short_return");
    await assembleAt(gray, "p", twice);
    await gray.type("p");
    await assembleAt(jones, "box", moved("pass"));
    expect(await gray.type("now")).toMatch(condition("ring_violation", 5, "no gate"));
    await gray.run("release");
    expect(await gray.run("p", "now")).toBe("now");
    expect(await data()).toBe(0);
  });

  test("a call that was kept waiting in the old code does not go on in the new", async () => {
    const { jones, gray, data } = await subsystem(
      "gate wait\ntemp line(128)\nwait: save\nszn data$\ninvoke iox_$get_line, line\nreturn",
    );
    await gray.type("<box$wait");
    await assembleAt(jones, "box", moved("wait"));
    const answer = await gray.type("now");
    expect(answer).toMatch(condition("linkage_error", 4, "replaced.*box"));
    expect(answer).toMatch(/condition at \S+>box\|/);
    expect(await data()).toBe(0);
  });

  test("or a procedure that it calls is, the inner ring's old link is not followed", async () => {
    const { jones, gray, data } = await subsystem(
      "gate pass\npass: save\ncall helper$help\nreturn",
    );
    await assembleAt(jones, "helper", "entry help\nhelp: szn data$\nshort_return");
    await jones.run("sa helper re *");
    await assembleAt(gray, "p", twice);
    await gray.type("p");
    await assembleAt(jones, "helper", moved("help"));
    expect(await gray.type("now")).toMatch(condition("linkage_error", 4, "replaced.*helper"));
    expect(await data()).toBe(0);
  });
});
