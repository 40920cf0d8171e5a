import { expect, test } from "vitest";
import { HOME, outcomes, session } from "./session.js";

const FILES = { "a.x": "A", "b.x": "B\n", "c.y": "C\n", plain: "", "d>e": "" };

async function holds(table) {
  const { smith } = await session(FILES);
  expect(await outcomes(smith, table)).toEqual(table);
}

test("star names choose what is listed, printed and described", () =>
  holds([
    ["list *.x -long", /^Segments = 2, .*\n.* a\.x\n.* b\.x$/],
    ["list ? -pathname d", /^Segments = 1, .*\n.* e$/],
    ["list <Smith>?.y >ud?", /^>udd>ProgLing>Smith>\?\.y:\n.*\n.* c\.y\n>ud\?:\nDirectories = 1/],
    ["list <S*", /^Directories = 1\.\n.* Smith$/],
    ["print *.x", `${HOME}>a.x:\nA\n${HOME}>b.x:\nB`],
    ["status *.y", /^>udd>ProgLing>Smith>c\.y\n +type: +segment/],
    ["print *.z c.y", `print: No segment matches the star name. ${HOME}>*.z\nC`],
    ["unlink *", /No link matches the star name: \* matches only names with no dot/],
    ["list *>e*", /Only the last name/],
    ["list a**", /whole component/],
    ["list <Jones>**", /^list: No access to list/],
    ["list -pathname d <x", /one directory and only names/],
    ["create *.z", /cannot hold/],
  ]));

test("equal names give what is copied, moved, linked and renamed its new name", () =>
  holds([
    ["copy *.x =.bak; segs *.bak", "a.bak b.bak"],
    ["move *.bak d>old_=.=; copy *.y d; segs d>**", "c.y e old_a.bak old_b.bak"],
    ["link d>*.bak ==.l; links; print old_b.l", "old_a.l old_b.l\nB"],
    ["rename *.x ===.1; segs", "a.x.1 b.x.1 c.y plain"],
    ["rename *.x.1 same; segs", /^rename: There is already .*\nb\.x\.1 c\.y plain same$/],
    ["rename plain =.=", /wants a component that this name lacks\. plain$/],
    ["rename plain 5%=x -name; copy 5* d; segs 5* d>5*", "5%=x 5%=x"],
    ["copy c.y *.z", /cannot hold/],
  ]));

test("names are added and deleted, but an entry keeps its last name", () =>
  holds([
    ["add_name *.x =.z %1; list a.x", / a\.x {2}a\.z {2}a1$/],
    ["segs a*.**", "a.x"],
    ["rename a.* z.=; list a1", / z\.x {2}z\.z {2}a1$/],
    ["delete_name z.* b1; segs", "a1 b.x c.y plain"],
    ["delete_name a1", `delete_name: An entry's only name cannot be deleted. ${HOME}>a1`],
    ["add_name a1 plain", /already a segment/],
    ['add_name a1 ""', /new name is empty/],
    ["rename b.z x.==.y; rename x.y ==.==", /at most one ==/],
    ["link c.y l; unlink c.y l; links", `unlink: This is a segment, not a link. ${HOME}>c.y\n`],
    ["print c.y", "C"],
  ]));

test("the ACL commands take star names, and skip links", () =>
  holds([
    ["link d>e z.x; set_acl *.x r *.Lab e Jones.Lab; list_acl d>e .Lab", /Lab is not on the ACL/],
    ["list_acl a.x .Lab", /^e +Jones\.Lab\.\*\nr +\*\.Lab\.\*$/],
    ["delete_acl a.* Jones.Lab; list_acl *.x Jones", /a\.x:\n.*not on .*\n.*b\.x:\ne +Jones\S+$/],
    ["list_acl a.x a.b.c.d", /An access name is/],
    ["set_ring_brackets *.x 4 5; list b.x", /\(4,5,5\)/],
  ]));

test("a deletion that would empty a directory asks first, and takes only its own kind", async () => {
  const { smith } = await session(FILES);
  const left = () => smith.run("string [list -all]");
  await smith.run("link plain l; delete *.y");
  expect(await smith.run("delete **", "no")).toMatch(
    `delete: Do you want to delete 3 segments in ${HOME}?`,
  );
  expect(await left()).toBe("a.x b.x d l plain");
  await smith.run("delete **", "yes");
  expect(await left()).toBe("d l");
  expect(await smith.run("delete_dir **", "yes", "yes")).toMatch(/1 directory in.*all that is in/s);
  expect(await smith.run("unlink ** -force; list")).toBe("There are no entries.");
});
