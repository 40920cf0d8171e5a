import { describe, expect, it } from "vitest";
import { finish } from "../../../base/work.js";
import { compilePmf, parsePmf } from "../../../sysctl/master-files/pmf.js";
import { Attribute, attributeNames } from "../../../sysctl/tables/attributes.js";
import { AS_INSTALLED } from "../../../sysctl/tables/definitions.js";
import { userNamed } from "../tables/arbitraries.js";
import { driving, just } from "./compiling.js";

const { compile, errors, warnings, table } = driving(compilePmf);
const pmf = (body) => `Projectid: Lab;\n${body}\nend;\n`;
const smith = (body) => pmf(`personid: Smith;\n${body}`);
const GUEST = "personid: *; homedir: [pd]>guest;";

describe("a PMF", () => {
  it("gives a user the standard terms when it says nothing", () => {
    expect(table(smith(""))).toEqual({ project: "Lab", entries: [userNamed("Smith")] });
    expect(warnings(smith(""))).toEqual([]);
  });

  it("starts each entry from the defaults then in force, and lets a later statement override", () => {
    const source = pmf(`Initproc: a; Homedir: >shared; Ring: 3, 6, 5;
      personid: A; Initproc: b; personid: B; homedir: >x; homedir: >y; ring: 7;`);
    const rings = (lowRing, highRing, startRing) => ({ lowRing, highRing, startRing });
    expect(table(source).entries).toEqual([
      userNamed("A", { initialProcedure: "a", homeDirectory: ">shared", ...rings(3, 6, 5) }),
      userNamed("B", { initialProcedure: "b", homeDirectory: ">y", ...rings(7, 7, 7) }),
    ]);
  });

  it.each([
    ["", "nobump brief"],
    ["attributes: multip, ^brief;", "nobump multip"],
    ["attributes: ^multip, multip;", "nobump brief"],
    ["attributes: multip; attributes: nolist;", "nobump nolist brief"],
    ["attributes: none;", "nobump brief"],
    ["attributes: ;", "nobump brief"],
    ["attributes: Party_Line, guar, ;", "primary_line nobump guaranteed_login brief"],
    ["Attributes: null; personid: B;", ""],
    ["Attributes: admin; personid: B;", "administrator"],
  ])("combines the default attributes with %j", (body, names) => {
    const { entries } = table(pmf(`Attributes: nobump, brief; personid: A; ${body}`));
    expect(attributeNames(entries.at(-1).attributes).join(" ")).toBe(names);
  });

  it("takes a keyword in any case where case means nothing", () => {
    expect(table("PROJECTID: Lab; Personid: Smith; END;")).toEqual(table(smith("")));
  });

  it("keeps the anonymous password as text, or the marker for the installed one", () => {
    const password = (text) => table(pmf(`${GUEST} password: ${text};`)).anonymousPassword;
    expect(password('"a ""b""; /* c"')).toBe('a "b"; /* c');
    expect(password("(as installed)")).toBe(AS_INSTALLED);
    expect(password('"(as installed)"')).toBe("(as installed)");
  });

  it("keeps Homedir from the anonymous entry, and warns of all that it leaves unsaid", () => {
    const source = pmf("Homedir: >shared; Initproc: x; Attributes: admin; personid: *;");
    expect(table(source).entries[0]).toMatchObject({ homeDirectory: "", initialProcedure: "x" });
    expect(warnings(source)).toEqual(
      just(/no password/, /no homedir/, /Initproc/, /administrator/),
    );
    expect(warnings(pmf(`${GUEST} password: x;`))).toEqual([]);
  });

  it("converts however a word processor has treated it", () => {
    const plain = pmf(`personid: O'Brien;\n${GUEST}\npassword: "it's ""x""";`);
    const treated =
      "\ufeffProjectid:\u00a0Lab;\r\n\tpersonid: O’Bri\u200ben; /* café */\r" +
      `\ufeff${GUEST}\f password:\u202f“it’s\u00a0“”x”””;\r\nend;\x1a`;
    expect(table(treated)).toEqual(table(plain));
  });

  it("gives an editor the place of each statement", () => {
    const source = "Projectid: Lab; /* c */ PERSONID:\n Smith ; end;";
    const { value } = finish(parsePmf(source));
    expect(value.map(({ keyword, start, end }) => [keyword, source.slice(start, end)])).toEqual([
      ["Projectid", "Projectid: Lab;"],
      ["personid", "PERSONID:\n Smith ;"],
      ["end", "end;"],
    ]);
  });

  it("holds 4,000 users, and gives one error for any more", () => {
    const users = (length) => pmf(Array.from({ length }, (_, n) => `personid: U${n};`).join("\n"));
    expect(table(users(4000)).entries).toHaveLength(4000);
    expect(errors(users(4005))).toEqual(just(/at most 4,000 users/));
  });
});

describe("what does nothing here", () => {
  it.each([
    ["accountid", "Lab$one", '""'],
    ["subsystem", ">udd>Lab>sub", ">udd>>sub"],
    ["grace", "2880", "soon"],
    ["group", "Other", "NineChars"],
    ["limit", "12.50", "$12"],
    ["shift_limit", "1, 2, 3, 4, 5, 6, open, .5", "1, 2, 3, 4, 5, 6, 7, 8, 9"],
    ["cutoff", "100, 12/31/79 0000.0 est, monthly", "100, 13/31/79"],
    ["cutoff", "open, never", "100, whenever"],
    ["cutoff", '5, "July 4, 1976 12:00", fyear', "100, now, hourly"],
    ["warn_days", "10", "1.5"],
    ["warn_percent", "10", "-1"],
    ["warn_dollars", "10.5", "ten"],
    ["user_warn_days", "10", "x"],
    ["user_warn_percent", "10", "x"],
    ["user_warn_dollars", "open", "x"],
    ["outer_module", "tty_", "x".repeat(33)],
    ["lot_size", "512, own", "512, mine"],
    ["cls_size", "512, stack", "own"],
    ["kst_size", "512", "512, own"],
    ["pdir_quota", "100", "x"],
    ["max_foreground", "1", "x"],
    ["max_background", "1", "x"],
    ["abs_foreground_cpu_limit", "60", "x"],
    ["authorization", '"system_low:secret,c1"', '"a:b:c"'],
  ])("%s: %s causes one warning a file, and has its form checked", (keyword, good, bad) => {
    const general = keyword[0].toUpperCase() + keyword.slice(1);
    const source = pmf(`${general}: ${good}; personid: Smith; ${keyword}: ${good};`);
    expect(table(source)).toEqual(table(smith("")));
    expect(warnings(source)).toEqual(just(`^${general} does nothing`));
    expect(compile(smith(`${keyword}: ${bad};`)).counts).toEqual({ error: 1, warning: 0 });
  });

  it("keeps an idle attribute as written, and warns of it once under any name", () => {
    const source = smith("attributes: dial, dialok, temp_persons;");
    expect(table(source).entries[0].attributes).toBe(Attribute.dialok | Attribute.temp_persons);
    expect(warnings(source)).toEqual(just(/dialok does nothing/, /temp_persons.*mask/));
  });

  it.each([
    ["initproc: x, direct; initproc: y, direct;", /direct does nothing/],
    ["password: a; personid: B; password: b;", /password does nothing/],
    ["personid: jones;", /capital/],
    ["/* open\npersonid: B;\n/* closed */", /runs on to line 5/],
  ])("warns once of %j", (body, warning) => {
    expect([errors(smith(body)), warnings(smith(body))]).toEqual([[], just(warning)]);
  });
});

describe("one mistake in a PMF gives one message", () => {
  it.each([
    ["ring: 4\nhomedir: >x;", /semicolon is missing/],
    ["ring: 4 homedir: >x;", /semicolon is missing/],
    ["ring: 4", /semicolon is missing/],
    ["ring: 4:", /semicolon is missing/],
    ["ring: 4, homedir: >x;", /semicolon is missing/],
    ["personid: Jones:\nring: 4;", /semicolon is missing/],
    ["attributes: brief,", /semicolon is missing/],
    ["ring: 4;;", /ends no statement/],
    ["ring: 4; 5;", /follows this semicolon/],
    ["ring 4, 5;", /colon is missing/],
    ["ring; 4, 5;", /colon is missing/],
    ["ring = 4;", /colon is missing/],
    ["ring=4;", /Did you mean "ring"/],
    ["ring:: 4;", /in quotes/],
    ["ring;", /no value/],
    ["ring:\nhomedir: >x;", /no value/],
    ["ring: ;", /value is missing/],
    [": 4;", /begins with a keyword/],
    ["home dir: >x;", /Did you mean "homedir"/],
    ["Intiproc: x;", /Did you mean "Initproc"/],
    ["colour: red;", /"colour" is not a keyword/],
    ["# a note: on the ring we use\nring: 4;", /comment goes between/],
    ["a note without its opening */\nring: 4;", /not a keyword/],
    ["RING: 4;", /"Ring" to speak for all, or "ring" for this entry/],
    ['homedir: ">x;\nring: 4;', /quote is never closed/],
    ['homedir: >x";\nring: 4;', /quote is never closed/],
    ['homedir: ">x; initproc: "y"; ring: 4;', /quote is never closed/],
    ['homedir: ">a;b;\nring: 4;', /quote is never closed/],
    ["/* a note\nover: two lines\nring: 4;", /comment is never closed/],
    ["ring: /* 4;\nhomedir: >x;", /comment is never closed/],
    ["personid: John Jones; ring: 4;", /more here than one value/],
    ["personid: Jones.Lab; ring: 4;", /holds only/],
    ["personid: A2345678901234567890123;", /at most 22/],
    ["personid: anonymous;", /kept for users/],
    ["personid: -brief;", /hyphen/],
    ["personid: Smith;", /already has an entry, on line 2/],
    [`${GUEST} password: a; ${GUEST}`, /\* already has an entry/],
    [`${GUEST} password: "";`, /cannot be empty/],
    [`${GUEST} password: ${"é".repeat(65)};`, /128 bytes/],
    [`${GUEST} password: "a\tb";`, /control character/],
    ["attributes: nobmup;", /Did you mean "nobump"/],
    ["attributes: brief nobump;", /separated by commas/],
    ["attributes: brief,, nobump;", /attribute is missing/],
    ["attributes: none, brief;", /only come last/],
    ["ring: 0, 0;", /from 1 to 63/],
    ["ring: 0x4;", /whole number/],
    ["ring: 5, 4;", /above the high ring/],
    ["ring: 4, 5, 6;", /outside the range/],
    ["ring: 4, 5, 4, 4;", /too many values/],
    ["homedir: udd>x;", /absolute/],
    ["homedir: >udd>;", /cannot be empty/],
    [`homedir: ${">abcdefg".repeat(8)}h;`, /at most 64/],
    ["initproc: x, indirect;", /only be direct/],
    [`Subsystem: ${">abcdefg".repeat(6)}; personid: B; personid: C;`, /between them, not 65/],
    ["Projectid: Other;", /named on line 1/],
    ["end;\npersonid: Jones;", /more statements after this end/],
  ])("%j", (body, message) => {
    expect(errors(smith(body))).toEqual(just(message));
    expect(compile(smith(body)).value).toBeUndefined();
  });

  it.each([
    ["", /no statements/],
    ["/* only a note", /never closed/],
    ["personid: A; end;", /begins by naming its project/],
    ["Ring: 4; Projectid: Lab; personid: A; end;", /begins by naming its project/],
    ["Projetcid: Lab; personid: A; end;", /Did you mean "Projectid"/],
    ["Projectid: lab; personid: A; end;", /capital letter or a digit/],
    ["Projectid: Laboratory; personid: A; end;", /at most 9/],
    ["Projectid: Lab; end;", /at least one user/],
    ["Projectid: Lab; ring: 4; personid: A; end;", /write "Ring" for all/],
    ["Projectid: Lab; persnid: A; ring: 4; homedir: >x; end;", /Did you mean "personid"/],
    ["Projectid: Lab; user: A; ring: 4; homedir: >x; end;", /not a keyword/],
    ["Projectid: Lab; personid: A;", /no end statement/],
    ["Projectid: Lab; personid: A; end", /semicolon is missing/],
    ["Projectid: Lab; personid: A; end.", /Did you mean "end"/],
    ["Projectid: Lab; personid: A; edn;", /Did you mean "end"/],
    ["Projectid: Lab; personid: A; end Lab;", /takes no value/],
    ["Projectid: Lab; personid: A; /* note end;", /never closed/],
    ["Projectid: Lab; personid: A; end; That is all; goodbye", /text after the end/],
    [smith(" ".repeat(2 ** 20)), /at most 1,048,576 bytes/],
  ])("in the frame of file %#", (source, message) => {
    expect(errors(source)).toEqual(just(message));
  });
});
