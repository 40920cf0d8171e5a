import { expect, test } from "vitest";
import { quit, READY, student } from "./session.js";

const HOME = ">udd>Lab>Lee";

/** Opens a workspace. `ask` types lines, and returns the last answer without its echo or READY. */
async function workspace(files = {}) {
  const session = await student("Lee", files);
  const { terminal } = session;
  await terminal.type("basic");
  const ask = async (...lines) => {
    await terminal.type(...lines.slice(0, -1));
    return (await terminal.type(lines.at(-1))).replace(/^.*\n/, "").replace(/READY\n$/, "");
  };
  return { ...session, ask };
}

test("numbered lines are kept in order, replaced, deleted, listed and run", async () => {
  const { ask } = await workspace();
  expect(await ask("run")).toMatch(/There is no program/);
  await ask("30 print 3", "10 PRINT 0", "20PRINT2", " 10 PRINT 1", "40 X", "40", "50 END", "");
  expect(await ask("LIST")).toBe("10 PRINT 1\n20PRINT2\n30 print 3\n50 END\n");
  expect(await ask("Run")).toBe(" 1 \n 2 \n 3 \n");
  expect(await ask("list 20")).toBe("20PRINT2\n");
  expect(await ask("list -10, 45-")).toBe("10 PRINT 1\n50 END\n");
  expect(await ask("delete 15-30,50", "list")).toBe("10 PRINT 1\n");
  expect(await ask("delete 7")).toMatch(/There is no line/);
  const huge = "9".repeat(400);
  expect(await ask(`delete 70-${huge}`)).toMatch(/There is no line from 70 to 99999\./);
  expect(await ask(`delete ${huge}-`)).toMatch(/must be a number from 0 to 99999/);
  expect(await ask("delete")).toMatch(/Say which lines/);
  expect(await ask("delete 10, x")).toMatch(/Say which lines/);
  expect(await ask("123456 END")).toMatch(/at most 99999/);
  expect(await ask("20 GOTO 5", "run")).toMatch(/^error: Line 20: There is no line 5.\n/);
  expect(await ask("lsit")).toMatch(/Did you mean list/);
  expect(await ask("help")).toMatch(/resequence/);
});

test("resequence updates every reference, and nothing else", async () => {
  const { ask } = await workspace();
  const program = ([a, b, c, d]) => [
    `${a} if x=1 then ${c} 'goto 3`,
    `${b} ON X+1 GO TO ${c}, ${d},${a}`,
    `${c} PRINT "GOTO 1": IF X=2 THEN GOSUB${d}`,
    `${d} REM GOTO 2`,
  ];
  const listing = (numbers) => `${program(numbers).join("\n")}\n`;
  expect(await ask(...program([1, 2, 3, 4]), "resequence", "list")).toBe(
    listing([100, 110, 120, 130]),
  );
  expect(await ask("resequence 5 2", "list")).toBe(listing([5, 7, 9, 11]));
  expect(await ask("resequence 99990")).toMatch(/at most 99999/);
  expect(await ask("resequence 1 0")).toMatch(/a step of 1 or more/);
  expect(await ask("12 GOTO 100", "resequence")).toMatch(/no line 100.*Nothing was changed/s);
  expect(await ask("12", "list")).toBe(listing([5, 7, 9, 11]));
});

test("save and old keep a program, and the workspace asks before any work is lost", async () => {
  const { ask, system } = await workspace({ [`${HOME}>other.basic`]: "20 END\nTitle\n10 REM\n" });
  expect(await ask("10 PRINT 1", "save")).toMatch(/no name yet/);
  for (const request of ["new", "old other", "bye"]) {
    expect(await ask(request)).toMatch(/not saved/);
    expect(await ask("no", "list")).toBe("10 PRINT 1\n");
  }
  expect(await ask("old absent")).toMatch(/^basic: .*absent.basic/);
  expect(await ask("save other")).toMatch(/holds something else/);
  await ask("no", "save Mine", "20 PRINT 2", "save", "new");
  expect(system.get(`${HOME}>Mine.basic`)).toBe("10 PRINT 1\n20 PRINT 2\n");
  expect(await ask("old Mine.basic", "run")).toBe(" 1 \n 2 \n");
  system.put(`${HOME}>Mine.basic`, "10 REM changed elsewhere\n");
  expect(await ask("save")).toMatch(/holds something else/);
  expect(await ask("no", "old other")).toMatch(/1 line of .* left out/);
  expect(await ask("save")).toMatch(/holds something else/);
  await ask("no", "new fresh", "10 END", "save");
  expect(system.get(`${HOME}>fresh.basic`)).toBe("10 END\n");
  expect(await ask("bye")).toMatch(READY);
});

test("QUIT keeps the workspace and the run, and start resumes them", async () => {
  const { ask, terminal } = await workspace();
  await ask("10 A(1)=6", "20 INPUT B", "30 PRINT A(1)*B", "run");
  await quit(terminal);
  expect(await ask("start", "7")).toBe(" 42 \n");
  expect(await ask("list 10")).toBe("10 A(1)=6\n");
});

test("the workspace runs no command, and reads and writes only what its user may", async () => {
  const secret = ">udd>Lab>Smith>secret";
  const { ask, system } = await workspace({ [`${secret}.basic`]: "10 REM private\n" });
  for (const line of ["create x", "!create x", "e create x", "..create x", "[create x]", "system"])
    expect(await ask(line)).toMatch(/There is no request/);
  expect(await ask("run >sss>create")).toMatch(/run by itself/);
  expect(await ask(`old ${secret}`)).toMatch(/No access/);
  expect(await ask("10 END", `save ${secret}`)).toMatch(/No access/);
  expect(await ask("save >sss>planted")).toMatch(/ring brackets/);
  expect(system.get(`${secret}.basic`)).toBe("10 REM private\n");
});
