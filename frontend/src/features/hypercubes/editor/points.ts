import type { Point, Unit } from "@/api/types";

import type { Path } from "../draft/story";
import { tidy, valueWords } from "./units";

/** A number of a point that can be dragged. A band has two. */
export type Edge = "equals" | "at_least" | "at_most";
export type Shape = Edge | "band";

const EDGES: Edge[] = ["equals", "at_least", "at_most"];

export function edgesOf(point: Point): [Edge, number][] {
  return EDGES.flatMap((edge): [Edge, number][] => (point[edge] == null ? [] : [[edge, point[edge]]]));
}

export function shapeOf(point: Point): Shape {
  const [first, second] = edgesOf(point);
  return second ? "band" : (first?.[0] ?? "equals");
}

/** The value that stands for a point: of a band, the edge nearer to `today`, as the rarity takes it. */
export function anchorOf(point: Point, today: number): number {
  const values = edgesOf(point).map(([, value]) => value);
  return values.toSorted((a, b) => Math.abs(a - today) - Math.abs(b - today))[0] ?? today;
}

/** A new band starts at the old value and reaches `width` further from today, or half way to the `floor`. */
export function reshape(
  point: Point,
  shape: Shape,
  scale: { today: number; width: number; floor: number },
): Point {
  const value = anchorOf(point, scale.today);
  const kept = { step: point.step, counts: point.counts };
  if (shape !== "band") return { ...kept, [shape]: value };
  if (value >= scale.today) return { ...kept, at_least: value, at_most: tidy(value + scale.width) };
  return {
    ...kept,
    at_least: tidy(Math.max(value - scale.width, (value + scale.floor) / 2)),
    at_most: value,
  };
}

/** Points keep their order, so each is hemmed in by its neighbours. */
function stepLimits(path: Path, index: number, horizon: number): [number, number] {
  const step = path.points[index]?.step ?? 1;
  const earliest = (path.points[index - 1]?.step ?? 0) + 1;
  const latest = (path.points[index + 1]?.step ?? horizon + 1) - 1;
  return [Math.min(step, earliest), Math.max(step, latest)];
}

export const clamp = (value: number, low: number, high: number): number =>
  Math.min(Math.max(value, low), high);

export function withPoint(path: Path, index: number, point: Point): Path {
  return { ...path, points: path.points.with(index, point) };
}

export function withoutPoint(path: Path, index: number): Path {
  return { ...path, points: path.points.toSpliced(index, 1) };
}

/** Puts a point at a step, or, where one is already, returns that. */
export function placePoint(path: Path, point: Point): { path: Path; index: number } {
  const taken = path.points.findIndex(({ step }) => step === point.step);
  if (taken >= 0) return { path, index: taken };
  const index = path.points.filter(({ step }) => step < point.step).length;
  return { path: { ...path, points: path.points.toSpliced(index, 0, point) }, index };
}

/** Moves one edge as far as it can go towards a place. A band's edges cannot cross. */
export function moveEdge(
  path: Path,
  index: number,
  edge: Edge,
  to: { step: number; value: number },
  horizon: number,
): Path {
  const point = path.points[index];
  if (!point) return path;
  const low = edge === "at_most" ? (point.at_least ?? -Infinity) : -Infinity;
  const high = edge === "at_least" ? (point.at_most ?? Infinity) : Infinity;
  const step = clamp(to.step, ...stepLimits(path, index, horizon));
  return withPoint(path, index, { ...point, step, [edge]: clamp(to.value, low, high) });
}

/** Where "add a point" puts one: at the horizon, or else in the middle of the widest gap. */
export function freeStep(path: Path, horizon: number): number | undefined {
  const steps = path.points.map(({ step }) => step);
  if (!steps.includes(horizon)) return horizon;
  const gaps = steps.map((step, place) => ({ step, width: step - (steps[place - 1] ?? 0) }));
  const [widest] = gaps.sort((a, b) => b.width - a.width);
  return widest && widest.width > 1 ? widest.step - Math.floor(widest.width / 2) : undefined;
}

export function edgeWords(edge: Edge, value: number, unit: Unit): string {
  return valueWords(value, unit) + { equals: "", at_most: " or lower", at_least: " or higher" }[edge];
}

export function pointWords(point: Point, unit: Unit): string {
  const edges = edgesOf(point);
  return edges
    .map(([edge, value]) => (edges.length > 1 ? valueWords(value, unit) : edgeWords(edge, value, unit)))
    .join(" to ");
}
