import { afterEach, beforeEach, expect, test, vi } from "vitest";

import { ApiError } from "@/api/errors";

import { Draft, type Keeper, RETRY_DELAY_MS, type Revision, SAVE_DELAY_MS } from "./draft";
import { type Story, toStory } from "./story";

const named = (name: string): Story => toStory({ name, horizon: 20, core: [] });

class FakeKeeper implements Keeper {
  server: Revision = { revision: 1, story: named("first") };
  local: Revision | null = null;
  failure: ApiError | null = null;
  attempts = 0;

  async save(story: Story, base: number) {
    this.attempts += 1;
    await new Promise((resolve) => setTimeout(resolve, 100));
    if (this.failure) throw this.failure;
    if (base !== this.server.revision) throw new ApiError(412, "Stale");
    this.server = { revision: base + 1, story };
    return this.server;
  }
  latest = () => Promise.resolve(this.server);
  readLocal = () => this.local;
  writeLocal(copy: Revision | null) {
    this.local = copy;
  }
}

function open(keeper = new FakeKeeper()) {
  const draft = new Draft(keeper.server, keeper);
  const rename = (name: string, gesture?: string) => draft.edit(() => named(name), gesture);
  return { keeper, draft, rename, name: () => draft.snapshot().story.name };
}

const settle = () => vi.advanceTimersByTimeAsync(3 * SAVE_DELAY_MS);

beforeEach(() => vi.useFakeTimers());
afterEach(() => vi.useRealTimers());

test("a burst of edits makes one revision", async () => {
  const { keeper, rename } = open();
  for (const name of ["a", "ab", "abc"]) rename(name);
  await settle();
  expect(keeper.server).toEqual({ revision: 2, story: named("abc") });
  expect(keeper.local).toBeNull();
});

test("one gesture is one undo", () => {
  const { draft, rename, name } = open();
  rename("a", "drag");
  rename("b", "drag");
  rename("c");
  draft.undo();
  expect(name()).toBe("b");
  draft.undo();
  expect(name()).toBe("first");
  draft.redo();
  expect(name()).toBe("b");
});

test("an undo made while a save is in flight is saved after it", async () => {
  const { keeper, draft, rename } = open();
  rename("a");
  await vi.advanceTimersByTimeAsync(SAVE_DELAY_MS + 50);
  draft.undo();
  expect(keeper.local?.story.name).toBe("first");
  await settle();
  expect(keeper.server).toEqual({ revision: 3, story: named("first") });
});

test("work survives a dead server and a reload", async () => {
  const { keeper, draft, rename } = open();
  keeper.failure = new ApiError(0, "No answer");
  rename("mine");
  await settle();
  expect(draft.snapshot().error?.message).toBe("No answer");
  vi.clearAllTimers();
  expect(open(keeper).name()).toBe("mine");
  await settle();
  keeper.failure = null;
  await vi.advanceTimersByTimeAsync(2 * RETRY_DELAY_MS);
  expect(keeper.server.story.name).toBe("mine");
});

test("a refused story is not sent again until it changes", async () => {
  const { keeper, rename } = open();
  keeper.failure = new ApiError(422, "Too long");
  rename("mine");
  await vi.advanceTimersByTimeAsync(60_000);
  expect(keeper.attempts).toBe(1);
  expect(keeper.local?.story.name).toBe("mine");
});

test("a conflict overwrites nobody, across a reload, until the user chooses", async () => {
  const { keeper, rename } = open();
  keeper.server = { revision: 2, story: named("theirs") };
  rename("mine");
  await settle();
  open(keeper).rename("mine, later");
  const { draft, name } = open(keeper);
  await settle();
  expect([name(), keeper.server.story.name]).toEqual(["mine, later", "theirs"]);
  await expect(draft.flush()).rejects.toThrow("Someone else");
  draft.keepMine();
  await settle();
  expect(keeper.server).toEqual({ revision: 3, story: named("mine, later") });
});

test("taking their version can be undone", async () => {
  const { keeper, draft, rename, name } = open();
  keeper.server = { revision: 2, story: named("theirs") };
  rename("mine");
  await settle();
  draft.takeTheirs();
  expect(name()).toBe("theirs");
  draft.undo();
  expect(name()).toBe("mine");
});

test("a save whose reply was lost is no conflict", async () => {
  const { keeper, draft, rename } = open();
  keeper.server = { revision: 2, story: named("mine") };
  rename("mine");
  await settle();
  expect(draft.snapshot()).toMatchObject({ saved: true, revision: 2, conflict: null });
});

test("an undo never takes back someone else's revision", async () => {
  const { keeper, draft, rename, name } = open();
  rename("mine");
  await settle();
  keeper.server = { revision: 3, story: named("theirs") };
  draft.receive(keeper.server);
  draft.undo();
  await settle();
  expect([name(), keeper.server.revision]).toEqual(["theirs", 3]);
});

test("work on a hypercube in review waits, unsent, until it is tried again", async () => {
  const { keeper, draft, rename } = open();
  keeper.failure = new ApiError(409, "In review");
  rename("mine");
  await vi.advanceTimersByTimeAsync(5 * RETRY_DELAY_MS);
  expect([keeper.attempts, keeper.local?.story.name]).toEqual([1, "mine"]);
  keeper.failure = null;
  draft.retry();
  await settle();
  expect(keeper.server.story.name).toBe("mine");
});
