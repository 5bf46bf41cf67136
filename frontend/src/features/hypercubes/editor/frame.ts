import type { Size } from "@/charts/useSize";

import { tidy } from "./units";

export type Range = [low: number, high: number];

/** Plotly is given these margins and ranges as they are, so pixels follow from them with no look inside it. */
export const MARGIN = { l: 56, r: 24, t: 8, b: 24 };

export interface Frame extends Size {
  steps: Range;
  values: Range;
}

const across = (frame: Frame) => frame.width - MARGIN.l - MARGIN.r;
const down = (frame: Frame) => frame.height - MARGIN.t - MARGIN.b;
export const span = ([low, high]: Range): number => high - low;

export const xOf = (frame: Frame, step: number): number =>
  MARGIN.l + ((step - frame.steps[0]) / span(frame.steps)) * across(frame);

export const yOf = (frame: Frame, value: number): number =>
  MARGIN.t + ((frame.values[1] - value) / span(frame.values)) * down(frame);

export const stepAt = (frame: Frame, x: number): number =>
  Math.round(frame.steps[0] + ((x - MARGIN.l) / across(frame)) * span(frame.steps));

export const valueAt = (frame: Frame, y: number): number =>
  frame.values[1] - ((y - MARGIN.t) / down(frame)) * span(frame.values);

/** The largest of 1, 2 and 5 times a power of ten that is no more than `size`. */
export function roundSize(size: number): number {
  const power = 10 ** Math.floor(Math.log10(size));
  return power * ([5, 2].find((digit) => digit * power <= size) ?? 1);
}

/** What a drag snaps to and an arrow key moves by, so that a room gets round numbers. */
export const grainOf = (values: Range): number => roundSize(span(values) / 80);

/** Rounds to the grain, and stays above the `floor` at which a price would be gone. */
export function snap(value: number, grain: number, floor: number): number {
  return tidy(Math.max(Math.round(value / grain), Math.floor(tidy(floor / grain)) + 1) * grain);
}

/** A range with room around the values, its ends rounded so that it seldom moves. */
export function rangeAround(values: readonly number[]): Range {
  const low = Math.min(...values);
  const high = Math.max(...values);
  const width = high - low || Math.abs(high) || 1;
  const size = roundSize(width / 16);
  return [Math.floor((low - width * 0.07) / size) * size, Math.ceil((high + width * 0.07) / size) * size];
}
