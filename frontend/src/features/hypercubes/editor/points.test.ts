import { expect, test } from "vitest";

import type { Point } from "@/api/types";

import type { Path } from "../draft/story";
import { type Frame, snap, stepAt, valueAt, xOf, yOf } from "./frame";
import { freeStep, moveEdge, placePoint, reshape } from "./points";
import { inUnit } from "./units";

const path = (...points: Point[]): Path => ({ factor: "A", unit: "percent", between: "free", points });

test("a point stops short of its neighbours and the horizon", () => {
  const three = path({ step: 3, equals: -1 }, { step: 8, equals: -2 }, { step: 12, equals: -3 });
  const stepAfter = (index: number, step: number) =>
    moveEdge(three, index, "equals", { step, value: 0 }, 20).points[index]?.step;
  expect([stepAfter(1, 1), stepAfter(1, 30), stepAfter(0, -4), stepAfter(2, 30)]).toEqual([4, 11, 1, 20]);
});

test("a band's edges do not cross", () => {
  const band = path({ step: 5, at_least: -20, at_most: -10 });
  expect(moveEdge(band, 0, "at_least", { step: 5, value: 3 }, 20).points[0]).toMatchObject({
    at_least: -10,
    at_most: -10,
  });
});

test("a new band keeps the counted edge and stays above a price of zero", () => {
  const scale = { today: 0, width: 10, floor: -100 };
  expect(reshape({ step: 1, equals: -96 }, "band", scale)).toMatchObject({ at_least: -98, at_most: -96 });
  expect(reshape({ step: 1, at_least: 5, at_most: 9 }, "equals", scale)).toEqual({ step: 1, equals: 5 });
});

test("points are placed in order, one to a step", () => {
  const two = path({ step: 3, equals: -1 }, { step: 20, equals: -2 });
  expect(placePoint(two, { step: 7, equals: 0 }).path.points.map(({ step }) => step)).toEqual([3, 7, 20]);
  expect(placePoint(two, { step: 20, equals: 0 })).toEqual({ path: two, index: 1 });
  expect(freeStep(two, 20)).toBe(12);
  expect(freeStep(path({ step: 1, equals: 0 }), 1)).toBeUndefined();
});

test("changing the unit keeps the move", () => {
  const fall = path({ step: 1, at_most: -20 });
  expect(inUnit(fall, "level", 2500).points[0]?.at_most).toBe(2000);
  expect(inUnit(fall, "change", 2500).points[0]?.at_most).toBe(-500);
  expect(inUnit(inUnit(fall, "level", 2506.850098), "percent", 2506.850098).points[0]?.at_most).toBe(-20);
  expect(inUnit({ ...fall, unit: "bp" }, "level", 0.1).points[0]?.at_most).toBe(-0.1);
});

test("pixels and values are inverses, and a drag cannot take a price to zero", () => {
  const frame: Frame = { width: 600, height: 300, steps: [-10, 20], values: [-30, 25] };
  expect(stepAt(frame, xOf(frame, 7))).toBe(7);
  expect(valueAt(frame, yOf(frame, -12.5))).toBeCloseTo(-12.5);
  expect([snap(-19.8, 0.5, -100), snap(-140, 0.5, -100), snap(-140, 1, -Infinity)]).toEqual([
    -20, -99.5, -140,
  ]);
});
