import { expect, test } from "vitest";

import type { HypercubeBody } from "@/api/types";

import { combine } from "./combine";
import { toStory } from "./story";

const path = (factor: string, equals: number, step = 10) => ({
  factor,
  unit: "percent" as const,
  points: [{ step, equals }],
});
const story = (changes: Partial<HypercubeBody> = {}) =>
  toStory({ name: "Crash", horizon: 20, core: [path("A", -5), path("B", 3)], ...changes });

test("changes to different fields and factors are all kept", () => {
  const mine = story({ story: "Mine", core: [path("A", -9), path("B", 3), path("C", 1)] });
  const theirs = story({ probability: 0.02, core: [path("A", -5)] });
  expect(combine(story(), mine, theirs)).toEqual(
    story({ story: "Mine", probability: 0.02, core: [path("A", -9), path("C", 1)] }),
  );
});

test("two changes to one thing are not combined", () => {
  expect(combine(story(), story({ name: "Mine" }), story({ name: "Theirs" }))).toBeNull();
  expect(
    combine(story(), story({ core: [path("A", -9), path("B", 3)] }), story({ core: [path("B", 3)] })),
  ).toBeNull();
});

test("a point beyond the other's shorter horizon is a clash", () => {
  expect(
    combine(story(), story({ core: [path("A", -5, 18), path("B", 3)] }), story({ horizon: 12 })),
  ).toBeNull();
});
