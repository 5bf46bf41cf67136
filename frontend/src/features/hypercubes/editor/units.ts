import type { Kind, Point, Unit } from "@/api/types";
import { signed, significant } from "@/words/numbers";

import type { Path } from "../draft/story";

/** What is needed to turn one unit into another. */
export interface Basis {
  kind: Kind;
  level: number;
}

export const UNIT_NAMES: Record<Unit, string> = {
  percent: "per cent",
  bp: "bp",
  change: "change",
  level: "level",
};

/** The unit that results are stated in. */
export const naturalUnit = (kind: Kind): "percent" | "bp" => (kind === "price" ? "percent" : "bp");

export function fromLevel(level: number, unit: Unit, today: number): number {
  if (unit === "level") return level;
  const change = level - today;
  return { change, percent: (change / today) * 100, bp: change * 100 }[unit];
}

function toLevel(value: number, unit: Unit, today: number): number {
  return { level: value, change: today + value, percent: today * (1 + value / 100), bp: today + value / 100 }[
    unit
  ];
}

export function convert(value: number, from: Unit, to: Unit, today: number): number {
  return from === to ? value : fromLevel(toLevel(value, from, today), to, today);
}

/** Drops the dust that binary fractions leave, such as the end of 19.999999999999996. */
export const tidy = (value: number): number => Number(Number(value.toFixed(10)).toPrecision(12)) + 0;

function mapValues(point: Point, change: (value: number) => number): Point {
  const apply = (value: number | null | undefined) => (value == null ? undefined : tidy(change(value)));
  return {
    ...point,
    equals: apply(point.equals),
    at_least: apply(point.at_least),
    at_most: apply(point.at_most),
  };
}

/** The same path, stated in another unit. */
export function inUnit(path: Path, unit: Unit, today: number): Path {
  const points = path.points.map((point) =>
    mapValues(point, (value) => convert(value, path.unit, unit, today)),
  );
  return { ...path, unit, points };
}

/** The value at which a price would reach zero. */
export function floorOf(unit: Unit, basis: Basis | undefined): number {
  if (unit === "percent") return -100;
  return basis?.kind === "price" ? fromLevel(0, unit, basis.level) : -Infinity;
}

export const SUFFIXES: Record<Unit, string> = { percent: "%", bp: " bp", change: "", level: "" };

export function valueWords(value: number, unit: Unit): string {
  if (unit === "level") return significant(value, 5);
  return signed(value, { maximumSignificantDigits: unit === "change" ? 4 : 3 }) + SUFFIXES[unit];
}
