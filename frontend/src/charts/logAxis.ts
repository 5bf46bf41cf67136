import type { LayoutAxis } from "plotly.js";

import { amount } from "@/words/numbers";

import { titled } from "./traces";

const POWERS = Array.from({ length: 30 }, (_, place) => 10 ** (place - 10));

/** Ticks at 1, 2 and 5 while there is room, where Plotly would label every digit. */
export function logAxis(title: string, values: readonly number[]): Partial<LayoutAxis> {
  const positive = values.filter((value) => value > 0);
  const steps = Math.max(...positive) / Math.min(...positive) > 3000 ? [1] : [1, 2, 5];
  const tickvals = POWERS.flatMap((power) => steps.map((step) => step * power));
  const ticktext = tickvals.map((value) => amount(value, 1));
  return { ...titled(title), type: "log", tickvals, ticktext, hoverformat: ",.4~r" };
}
