import type { Schemas } from "@/api/types";
import type { Figure } from "@/charts/Plot";
import { COLOURS } from "@/charts/theme";
import {
  axes,
  DATE_AXIS,
  datedLine,
  dots,
  level,
  line,
  ribbon,
  shade,
  titled,
  upright,
} from "@/charts/traces";
import { SUFFIXES } from "@/features/hypercubes/editor/units";

type Evidence = Schemas["FactorEvidence"];

export function volatilityFigure({ shocks, volatility, unit }: Evidence): Figure {
  const times = (multiple: number) => ({
    ...volatility,
    values: volatility.values.map((size) => multiple * size),
  });
  return {
    data: [datedLine(shocks, COLOURS.unstressed, 0.8), datedLine(times(2)), datedLine(times(-2))],
    layout: { xaxis: DATE_AXIS, yaxis: { ticksuffix: SUFFIXES[unit] } },
  };
}

export const residualFigure = ({ residuals }: Evidence): Figure => ({
  data: [datedLine(residuals, COLOURS.storyBar, 0.8)],
  layout: { xaxis: DATE_AXIS },
});

function diagonal(values: number[]) {
  const ends = [Math.min(...values), Math.max(...values)];
  return { ...line(ends, ends, COLOURS.history, 1), hovertemplate: "", hoverinfo: "skip" as const };
}

export const quantileFigure = ({ observed, model, low, high, normal }: Schemas["QuantilePlot"]): Figure => ({
  data: [
    ribbon(model, low, high),
    diagonal(model),
    dots(normal, observed, COLOURS.unstressed),
    dots(model, observed),
  ],
  layout: axes("Expected", "Observed"),
});

export const autocorrelationFigure = (values: number[], bound: number): Figure => ({
  data: [
    {
      type: "bar",
      x: values.map((_, place) => place + 1),
      y: values,
      marker: { color: COLOURS.storyBar },
      hovertemplate: "lag %{x}: %{y:.3f}<extra></extra>",
    },
  ],
  layout: { xaxis: titled("Lag, in steps"), shapes: [level(bound), level(-bound)] },
});

export function bandFigure(
  { x, y, low, high }: Schemas["Band"],
  threshold: number | null,
  fitted: number | null = null,
): Figure {
  const shapes = [
    ...(threshold === null ? [] : [upright(threshold)]),
    ...(fitted === null ? [] : [level(fitted)]),
  ];
  return {
    data: [ribbon(x, low, high), line(x, y)],
    layout: { xaxis: titled("Threshold, in volatilities"), shapes },
  };
}

export function dofFigure({
  dof,
  log_likelihood: likelihood,
  low,
  high,
  used,
  fitted,
  gaussian,
}: Schemas["DofLikelihood"]): Figure {
  // The far left would flatten the peak, which is what matters.
  const floor = Math.max(Math.min(...likelihood), Math.min(1.5 * gaussian, -20));
  const interval = shade(low ?? Math.min(...dof), high ?? Math.max(...dof), COLOURS.storyBand);
  return {
    data: [line(dof, likelihood), dots([fitted], [0], COLOURS.story, 8)],
    layout: {
      xaxis: { ...titled("Degrees of freedom"), type: "log", tickvals: [2, 3, 5, 10, 20, 50, 100] },
      yaxis: { ...titled("Log-likelihood, less its best"), range: [floor, -0.05 * floor] },
      shapes: used === null ? [interval] : [interval, upright(used)],
    },
  };
}

export const normalityFigure = ({ observed, expected }: Schemas["JointNormality"]): Figure => ({
  data: [diagonal(expected), dots(expected, observed)],
  layout: {
    xaxis: { ...titled("Squared distance, if jointly normal"), type: "log", tickformat: "~g", dtick: "D2" },
    yaxis: { ...titled("Observed"), type: "log", dtick: 1 },
  },
});
