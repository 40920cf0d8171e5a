import { expect, onTestFinished, test, vi } from "vitest";
import { InputPacer } from "../../../terminals/host/input-pacer.js";

/** Makes connections whose pieces of input each take a given time on a fake clock. */
function lines() {
  const [pacer, served] = [new InputPacer(), [] as string[]];
  let now = 0;
  vi.useFakeTimers({ toFake: ["setImmediate"] });
  vi.spyOn(performance, "now").mockImplementation(() => now);
  onTestFinished(() => void [vi.useRealTimers(), vi.restoreAllMocks()]);
  function offer(name, pieces, cost) {
    let left = pieces;
    pacer.offer(() => {
      served.push(name);
      now += cost;
      return --left > 0;
    });
  }
  /** Returns what is served in each of the next turns, with a bar after each turn. */
  function turns(count) {
    for (let turn = 0; turn < count; turn++) {
      served.push("|");
      vi.runOnlyPendingTimers();
    }
    return served.splice(0).join("");
  }
  return { offer, turns };
}

test("a key is served at once, and an idle pacer asks nothing of the host", () => {
  const { offer, turns } = lines();
  offer("k", 1, 0.125);
  expect(turns(1)).toBe("k|");
  expect(vi.getTimerCount()).toBe(0);
});

test("floods take a millisecond a turn, in rotation with everyone else", () => {
  const { offer, turns } = lines();
  offer("a", 5, 0.5);
  offer("b", 2, 0.5);
  offer("k", 1, 0.5);
  expect(turns(3)).toBe("aa|ab|ka|ba");
});

test("a slow piece is paid for in the turns that follow", () => {
  const { offer, turns } = lines();
  offer("a", 2, 3);
  expect(turns(3)).toBe("a|||a");
});
