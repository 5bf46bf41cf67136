import type { Data } from "plotly.js";

import { Chart } from "@/charts/Chart";
import type { LegendEntry } from "@/charts/Legend";
import { COLOURS } from "@/charts/theme";
import { titled } from "@/charts/traces";
import { type Figures, lossWords, type Measure, onceIn } from "@/features/review/figures";
import { roughly } from "@/words/numbers";

interface Mapped {
  /** What the tables beside the chart call it. Names never go into a figure. */
  number: number;
  approved: boolean;
  figures: Figures;
  before: Figures | null;
}

function placeOf(figures: Figures | null, measure: Measure) {
  const chance = figures?.rarity?.long_run;
  const [x, y] = [chance?.waiting_years ?? chance?.waiting_years_above, measure.of(figures)];
  return x == null || y == null ? undefined : { x, y, bound: chance?.waiting_years == null };
}

function tracesOf({ number, approved, figures, before }: Mapped, measure: Measure): Data[] {
  const [now, then] = [placeOf(figures, measure), placeOf(before, measure)];
  if (!now) return [];
  const colour = approved ? COLOURS.story : COLOURS.actual;
  const mark: Data = {
    type: "scatter",
    mode: "text+markers",
    x: [now.x],
    y: [now.y],
    text: [String(number)],
    textfont: { color: approved ? "#fff" : colour },
    marker: {
      size: now.bound ? 28 : 22,
      symbol: now.bound ? "triangle-right" : "circle",
      color: approved ? colour : "#fff",
      line: { color: approved ? "#fff" : colour, width: 1.5 },
    },
    cliponaxis: false,
    hovertemplate: `${number}: once in ${onceIn(figures)}, ${lossWords(now.y)}<extra></extra>`,
  };
  if (!then) return [mark];
  const grey = { color: COLOURS.unstressed };
  return [
    {
      type: "scatter",
      mode: "lines+markers",
      x: [then.x, now.x],
      y: [then.y, now.y],
      line: grey,
      marker: { ...grey, size: 8 },
      hoverinfo: "skip",
    },
    mark,
  ];
}

/** Whole powers of ten around the waiting times, a few of them labelled. */
function yearsAxis(years: number[]) {
  const powers = years.map(Math.log10);
  const [low, high] = [Math.floor(Math.min(...powers) - 0.1), Math.ceil(Math.max(...powers) + 0.1)];
  const stride = Math.ceil((high - low) / 5);
  const tens = Array.from(
    { length: Math.floor((high - low) / stride) + 1 },
    (_, place) => 10 ** (low + place * stride),
  );
  const ticks = high - low > 3 ? tens : tens.flatMap((ten) => [ten, 2 * ten, 5 * ten]);
  return {
    type: "log" as const,
    range: [low, high],
    tickvals: ticks,
    ticktext: ticks.map(roughly),
    showgrid: true,
  };
}

export function ScenarioMap({ scenarios, measure }: { scenarios: Mapped[]; measure: Measure }) {
  const places = scenarios.flatMap(({ figures, before }) =>
    [figures, before].flatMap((each) => placeOf(each, measure) ?? []),
  );
  const numbers = (which: (place: ReturnType<typeof placeOf>) => boolean | undefined) =>
    scenarios
      .filter(({ figures }) => which(placeOf(figures, measure)))
      .map(({ number }) => number)
      .join(", ");
  const [missing, bounded] = [numbers((place) => !place), numbers((place) => place?.bound)];
  if (places.length === 0)
    return <p className="muted">No scenario has both a waiting time and this loss to chart.</p>;
  const losses = [0, ...places.map(({ y }) => y)];
  const figure = {
    data: scenarios.flatMap((scenario) => tracesOf(scenario, measure)),
    layout: {
      hovermode: "closest" as const,
      xaxis: { ...titled("Once in so many years"), ...yearsAxis(places.map(({ x }) => x)) },
      yaxis: {
        ...titled(measure.name),
        ticklabelstandoff: 10,
        range: [1.15 * Math.min(...losses), 1.15 * Math.max(...losses)],
      },
      margin: { l: 8, r: 24, t: 6, b: 8 },
    },
  };
  const legend: LegendEntry[] = [[COLOURS.story, "Approved"]];
  if (scenarios.some(({ approved }) => !approved)) legend.push([COLOURS.actual, "Awaiting"]);
  if (scenarios.some(({ before }) => before)) legend.push([COLOURS.unstressed, "At the meeting"]);
  const caption = [
    "Top left is the worry: likely and costly.",
    bounded && `Rarer than shown: ${bounded}.`,
    missing && `Not shown, for want of a figure: ${missing}.`,
  ];
  return (
    <Chart
      title="Waiting time against loss"
      caption={caption.join(" ")}
      legend={legend}
      figure={figure}
      height={290}
    />
  );
}
