import { afterEach, beforeEach, expect, test, vi } from "vitest";

import { Lane, REFINE_DELAY_MS } from "./lane";

/** A server that answers when told to, and ignores aborts as a slow network might. */
function setUp() {
  const calls: {
    asked: string;
    signal: AbortSignal;
    reply: (answer: string) => void;
    fail: (error: Error) => void;
  }[] = [];
  const lane = new Lane<string, string>(
    (question, refined, signal) =>
      new Promise((reply, fail) =>
        calls.push({ asked: `${question} ${refined ? "refined" : "quick"}`, signal, reply, fail }),
      ),
  );
  async function answer(text: string) {
    calls.at(-1)?.reply(text);
    await vi.advanceTimersByTimeAsync(REFINE_DELAY_MS);
  }
  return { lane, calls, answer, asked: () => calls.map((call) => call.asked) };
}

beforeEach(() => vi.useFakeTimers());
afterEach(() => vi.useRealTimers());

test("a drag sends one request at a time, skips to the newest, and refines only that", async () => {
  const { lane, answer, asked } = setUp();
  for (const question of ["a", "b", "c"]) lane.ask(question);
  expect(asked()).toEqual(["a quick"]);
  await answer("A");
  expect(lane.snapshot().reply?.answer).toBe("A");
  await answer("C");
  await answer("C, refined");
  expect(asked()).toEqual(["a quick", "c quick", "c refined"]);
  expect(lane.snapshot().reply).toEqual({ question: "c", answer: "C, refined", refined: true });
});

test("a new question abandons a refinement, whose late reply is ignored", async () => {
  const { lane, calls, answer, asked } = setUp();
  lane.ask("a");
  await answer("A");
  lane.ask("b");
  expect(calls[1]?.signal.aborted).toBe(true);
  await answer("A, refined");
  expect(lane.snapshot().reply?.answer).toBe("A");
  expect(asked().at(-1)).toBe("b quick");
});

test("a failure keeps the old answer and is not refined", async () => {
  const { lane, calls, answer, asked } = setUp();
  lane.ask("a");
  lane.ask("b");
  await answer("A");
  calls[1]?.fail(new Error("No"));
  await vi.advanceTimersByTimeAsync(5000);
  expect(lane.snapshot()).toMatchObject({ reply: { answer: "A" }, failure: { question: "b" } });
  expect(asked()).toHaveLength(2);
});
