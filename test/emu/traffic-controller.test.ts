import { expect, test } from "vitest";
import { EventChannel } from "../../emu/scheduler/event-channel.js";
import { LEVELS, TrafficController } from "../../emu/scheduler/traffic-controller.js";
import { SimulatedClock } from "../harness/simulated-host.js";

function controller() {
  const clock = new SimulatedClock();
  const traffic = new TrafficController(clock);
  const start = (code) => traffic.start({ step: () => code.next() });
  const hog = () =>
    start(
      (function* () {
        for (;;) yield;
      })(),
    );
  return { clock, traffic, start, hog };
}

test("hogs sink to the lowest level and share the processor equally", async () => {
  const { clock, hog } = controller();
  const hogs = [hog(), hog(), hog()];
  await clock.advance(2000);
  const times = hogs.map((task) => task.processorTime);
  expect(hogs.map((task) => task.level)).toEqual([LEVELS - 1, LEVELS - 1, LEVELS - 1]);
  expect(Math.max(...times) - Math.min(...times)).toBeLessThan(33);
});

test("a process woken by its terminal runs before any hog takes another step", async () => {
  const { clock, traffic, start, hog } = controller();
  const channel = new EventChannel("input");
  let ranAt = 0;
  start(
    (function* () {
      yield channel;
      ranAt = traffic.meters.dispatches;
    })(),
  );
  for (let count = 0; count < 10; count++) hog();
  await clock.advance(500);
  const before = traffic.meters.dispatches;
  channel.notify();
  await clock.turn();
  expect(ranAt).toBe(before + 1);
});

test("no level is starved by a task that stays at the top", async () => {
  const { clock, hog } = controller();
  const server = Object.assign(hog(), { lowestLevel: 0 });
  const others = [1, 2, 3, 4].map((lowestLevel) => Object.assign(hog(), { lowestLevel }));
  await clock.advance(2000);
  for (const { processorTime } of others)
    expect(processorTime).toBeGreaterThan(server.processorTime / 8);
  expect(server.processorTime).toBeGreaterThan(4 * others[3].processorTime);
});

test("a hog gains nothing on a higher level by taking long steps", async () => {
  const { clock, start, hog } = controller();
  const server = Object.assign(hog(), { lowestLevel: 0 });
  const slow = start({
    next() {
      clock.time += 50;
      return { done: false };
    },
  });
  await clock.advance(20_000);
  expect(slow.processorTime).toBeLessThan(server.processorTime / 6);
});

test("with every process blocked, nothing is asked of the host", async () => {
  const { clock, start } = controller();
  const task = start([new EventChannel()].values());
  await clock.settle();
  expect([task.state, clock.pending.length, clock.timers.size]).toEqual(["blocked", 0, 0]);
});

test("a stopped process never runs again, and a cancelled timer never fires", async () => {
  const { clock, traffic, hog } = controller();
  const task = hog();
  const fired: number[] = [];
  traffic.after(30, () => fired.push(30));
  traffic.after(20, () => fired.push(20))();
  traffic.after(10, () => traffic.stop(task));
  await clock.advance(100);
  expect(task.processorTime).toBeLessThan(12);
  expect([fired, traffic.timerCount]).toEqual([[30], 0]);
});
