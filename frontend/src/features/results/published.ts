import type { Data } from "plotly.js";

import type { CoreFactor, Model } from "@/api/types";
import { COLOURS } from "@/charts/theme";
import { line } from "@/charts/traces";
import { convert } from "@/features/hypercubes/editor/units";
import { move } from "@/words/numbers";

/** Moves since today, in the unit of the factor's fan. */
export interface PublishedPath {
  steps: number[];
  moves: number[];
}

export function publishedPaths(reference: readonly CoreFactor[], model: Model): Map<string, PublishedPath> {
  const paths = new Map<string, PublishedPath>();
  for (const { factor, unit, points } of reference) {
    const known = model.factors.find(({ name }) => name === factor);
    if (!known) continue;
    const exact = points.flatMap(({ step, equals }) => (equals == null ? [] : { step, equals }));
    paths.set(factor, {
      steps: exact.map(({ step }) => step),
      moves: exact.map(({ equals }) => convert(equals, unit, known.unit, known.level)),
    });
  }
  return paths;
}

export function publishedTrace({ steps, moves }: PublishedPath, unit: "percent" | "bp"): Data {
  const y = [0, ...moves];
  return {
    ...line([0, ...steps], y, COLOURS.actual, 1.8),
    text: y.map((value) => `published ${move(value, unit)}`),
    hovertemplate: "%{text}<extra></extra>",
  };
}
