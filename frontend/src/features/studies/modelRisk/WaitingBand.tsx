import type { Schemas } from "@/api/types";
import { Chart } from "@/charts/Chart";
import { logAxis } from "@/charts/logAxis";
import type { Figure } from "@/charts/Plot";
import { COLOURS } from "@/charts/theme";
import { dots, shade, titled, upright } from "@/charts/traces";
import { Findings } from "@/features/evidence/Findings";
import { count, percent } from "@/words/numbers";
import { duration, waitingWords } from "@/words/rarity";

type Result = Schemas["WaitingBandResult"];

/** The refits in order, each at the share of them that lie below it. */
function refitFigure({
  waiting_years: years,
  low_years: low,
  high_years: high,
  long_run: own,
  refits,
}: Result): Figure {
  const sorted = years.toSorted((a, b) => a - b);
  const band = shade(low, high ?? Math.max(low, ...years), COLOURS.storyBand);
  return {
    data: [
      {
        ...dots(
          sorted,
          sorted.map((_, place) => (place + 0.5) / refits),
          COLOURS.story,
          6,
        ),
        hovertemplate: "%{x:,.2r} years<extra></extra>",
      },
    ],
    layout: {
      xaxis: logAxis("Waiting time, in years", sorted),
      yaxis: { ...titled("Refits below"), tickformat: ".0%", range: [0, 1.02] },
      shapes: own.waiting_years === null ? [band] : [band, upright(own.waiting_years)],
    },
  };
}

export function WaitingBand({ result }: { result: Result }) {
  const { lead, time } = waitingWords(result.long_run);
  return (
    <>
      <Findings findings={result.findings} />
      <section className="card stack" aria-label="How rare">
        <p className="waiting-time">
          {lead} <strong>{time}</strong>
        </p>
        <p className="lead">
          {percent(result.coverage)} band: <strong>{duration(result.low_years)}</strong> to{" "}
          <strong>{result.high_years === null ? "beyond reach" : duration(result.high_years)}</strong>
        </p>
        <Chart
          title={count(result.refits, "refit")}
          caption="Each dot is one refit. The shade is the band, and the dotted line the model's own figure."
          figure={refitFigure(result)}
          height={240}
        />
        <p className="muted small">{result.method}</p>
      </section>
    </>
  );
}
