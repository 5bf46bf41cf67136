import type { Annotations, Data, Shape } from "plotly.js";
import { type ReactNode, useMemo } from "react";

import type { Histogram, Losses } from "@/api/types";
import { Legend } from "@/charts/Legend";
import { type Figure, Plot } from "@/charts/Plot";
import { COLOURS } from "@/charts/theme";
import { Term } from "@/ui/Term";
import { amount, percent } from "@/words/numbers";

import { riskAt } from "./losses";

/** The two histograms have bins of their own, so heights are densities and equal areas are equal chances. */
function bars({ edges, shares }: Histogram, colour: string): Data {
  const bins = shares.map((share, place) => ({ share, low: edges[place] ?? 0, high: edges[place + 1] ?? 0 }));
  return {
    type: "bar",
    x: bins.map(({ low, high }) => (low + high) / 2),
    y: bins.map(({ share, low, high }) => share / (high - low)),
    width: bins.map(({ low, high }) => high - low),
    marker: { color: colour },
    hovertext: bins.map(
      ({ share, low, high }) => `${percent(share)} of paths lose ${amount(low)} to ${amount(high)}`,
    ),
    hoverinfo: "text",
  };
}

function lossFigure(stressed: Losses, unstressed: Losses | null, level: number): Figure {
  const risk = riskAt(stressed, level);
  const wanted: [string, number | null | undefined][] = [
    ["Median", stressed.median_loss],
    [`VaR ${percent(level, 6)}`, risk?.var],
    [`ES ${percent(level, 6)}`, risk?.es],
  ];
  const marks = wanted.flatMap(([name, x], place) =>
    x == null ? [] : [{ x, y: 1 - place * 0.09, text: `${name}: ${amount(x)}` }],
  );
  const line = { color: COLOURS.history, width: 1, dash: "dot" } as const;
  return {
    data: [
      ...(unstressed ? [bars(unstressed.histogram, COLOURS.unstressed)] : []),
      bars(stressed.histogram, COLOURS.storyBar),
    ],
    layout: {
      barmode: "overlay",
      xaxis: {
        title: { text: "Loss (a gain is negative)" },
        showline: true,
        zeroline: true,
        exponentformat: "B",
      },
      yaxis: { visible: false },
      shapes: marks.map(({ x, y }): Partial<Shape> => ({
        type: "line",
        yref: "paper",
        x0: x,
        x1: x,
        y0: 0,
        y1: y,
        line,
      })),
      annotations: marks.map((mark): Partial<Annotations> => ({
        ...mark,
        yref: "paper",
        xanchor: "left",
        yanchor: "top",
        showarrow: false,
        bgcolor: "#ffffffd9",
      })),
    },
  };
}

export function LossDistribution({
  stressed,
  unstressed,
  level,
  names = ["This story", <Term is="unstressed">Unstressed</Term>],
}: {
  stressed: Losses;
  unstressed: Losses | null;
  level: number;
  /** Of the two distributions. */
  names?: [ReactNode, ReactNode];
}) {
  const figure = useMemo(() => lossFigure(stressed, unstressed, level), [stressed, unstressed, level]);
  const { below, above } = stressed.histogram;
  return (
    <div className="stack">
      <div className="row">
        <Legend
          entries={[
            [COLOURS.storyBar, names[0]],
            [COLOURS.unstressed, names[1]],
          ]}
        />
        {below + above > 0 && (
          <span className="muted small push">
            Beyond the bars: {percent(below)} of the story's paths to the left, and {percent(above)} to the
            right
          </span>
        )}
      </div>
      <Plot figure={figure} label="Distribution of the loss at the horizon" height={310} />
    </div>
  );
}
