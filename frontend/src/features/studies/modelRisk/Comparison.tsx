import type { Schemas } from "@/api/types";
import { fivePoints, interval, Intervals } from "@/charts/Bars";
import { Legend } from "@/charts/Legend";
import { COLOURS } from "@/charts/theme";
import { Findings } from "@/features/evidence/Findings";
import { lossColumns } from "@/features/results/LossTable";
import { Notices } from "@/ui/Notice";
import { type Column, Table } from "@/ui/Table";
import { Term } from "@/ui/Term";
import { useSearch } from "@/ui/useSearch";
import { move } from "@/words/numbers";
import { chanceWords, relativeError, waitingTime } from "@/words/rarity";

type Result = Schemas["ComparisonResult"];

/** Okabe and Ito's colours, which colour-blind readers tell apart. The bars also keep the legend's order. */
const MODEL_COLOURS = [
  COLOURS.story,
  "#e69f00",
  "#009e73",
  "#cc79a7",
  "#56b4e9",
  "#d55e00",
  "#3b4656",
  "#9aa4b5",
];

const colourAt = (place: number) => MODEL_COLOURS[place % MODEL_COLOURS.length] ?? COLOURS.story;

const RARITY: Column<Result["models"][number]>[] = [
  {
    head: <Term is="waitingTime">Once in</Term>,
    numeric: true,
    cell: ({ rarity }) =>
      rarity ? (
        <>
          <strong>{waitingTime(rarity.long_run)}</strong>{" "}
          <span className="muted small">{relativeError(rarity.long_run)}</span>
        </>
      ) : (
        "–"
      ),
  },
  {
    head: <Term is="today">Chance now</Term>,
    cell: ({ rarity }) => (rarity ? chanceWords(rarity.today) : "–"),
    numeric: true,
  },
];

export function Comparison({ result }: { result: Result }) {
  const { models } = result;
  const level = models[0]?.losses && Math.max(...models[0].losses.risk.map((risk) => risk.level));
  return (
    <>
      <Findings findings={result.findings} none="The models broadly agree." />
      <section className="card stack">
        <h2>Side by side</h2>
        <Table
          label="Models"
          rows={models}
          columns={[
            { head: "Model", cell: ({ name }) => name },
            ...(models.some(({ rarity }) => rarity) ? RARITY : []),
            ...(level ? lossColumns(level) : []),
          ]}
        />
        <Notices
          tone="warning"
          messages={models.flatMap(({ name, warnings }) => warnings.map((warning) => `${name}: ${warning}`))}
        />
      </section>
      {result.factors.length > 0 && <Factors result={result} />}
    </>
  );
}

function Factors({ result: { models, factors, quantiles: levels } }: { result: Result }) {
  const search = useSearch(factors, ({ factor }) => factor, 15);
  const rows = search.shown.map(({ factor, unit, quantiles }) => {
    const intervals = quantiles.flatMap((values, place) =>
      values ? interval(models[place]?.name ?? "", colourAt(place), fivePoints(levels, values), unit) : [],
    );
    const medians = intervals.map(({ points }) => points[2] ?? NaN);
    const ends = new Set([move(Math.min(...medians), unit), move(Math.max(...medians), unit)]);
    return {
      factor,
      intervals,
      medians: [...ends].join(" to "),
    };
  });
  return (
    <section className="card stack forecasts">
      <div className="row">
        <h2>What they fill in, most disagreement first</h2>
        <span className="push">{search.box}</span>
      </div>
      <Legend entries={models.map(({ name }, place) => [colourAt(place), name])} />
      <Table
        label="Moves at the horizon"
        rows={rows}
        columns={[
          { head: "Factor", cell: ({ factor }) => factor },
          { head: "Medians", cell: ({ medians }) => medians, numeric: true },
          {
            head: "Median, 50% and 90% bands. The upright line is no move.",
            cell: ({ intervals }) => <Intervals intervals={intervals} />,
          },
        ]}
      />
      {search.footer}
    </section>
  );
}
