import type { LayoutAxis } from "plotly.js";

import type { Figure } from "@/charts/Plot";
import { COLOURS } from "@/charts/theme";
import { dots, line } from "@/charts/traces";

export function againstFit(
  fitted: number[],
  observed: number[],
  axis: (title: string) => Partial<LayoutAxis>,
): Figure {
  const ends = [Math.min(...fitted), Math.max(...fitted)];
  return {
    data: [
      { ...line(ends, ends, COLOURS.history, 1), hovertemplate: "", hoverinfo: "skip" },
      dots(fitted, observed, COLOURS.story, 5),
    ],
    layout: { xaxis: axis("Fitted"), yaxis: axis("Observed") },
  };
}
