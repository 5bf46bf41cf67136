import type { Schemas } from "@/api/types";
import { Chart } from "@/charts/Chart";
import type { Figure } from "@/charts/Plot";
import { COLOURS } from "@/charts/theme";
import { DATE_AXIS, datedDots, datedLine } from "@/charts/traces";
import { Findings, P } from "@/features/evidence/Findings";
import { Notices } from "@/ui/Notice";
import { Select } from "@/ui/Select";
import { Table } from "@/ui/Table";
import { Term } from "@/ui/Term";
import { useUrlSetting } from "@/ui/useUrlSetting";
import { dateRange } from "@/words/dates";
import { amount, count, percent, significant } from "@/words/numbers";

type Score = Schemas["LevelScore"];
type Row = Score & { method: Schemas["MethodScore"] };

const STEPS = { daily: "day", weekly: "week", monthly: "month", quarterly: "quarter" };

export function Backtest({ result }: { result: Schemas["BacktestResult"] }) {
  const [wantedLevel, chooseLevel] = useUrlSetting("level");
  const [wantedMethod, chooseMethod] = useUrlSetting("method");
  const levels = result.levels.map(({ level }) => level);
  const level = levels.find((each) => String(each) === wantedLevel) ?? Math.max(...levels);
  const rows = result.methods.flatMap((method) =>
    method.levels.filter((score) => score.level === level).map((score) => ({ ...score, method })),
  );
  const shown = rows.find(({ method }) => method.method === wantedMethod) ?? rows[0];
  if (!shown) return null;
  const step = STEPS[result.frequency];
  return (
    <>
      <Findings
        findings={result.methods[0]?.findings ?? []}
        none={rows.length > 1 ? "No problem found with the first method below." : undefined}
      />
      <section className="card stack">
        <div className="row">
          <h2>Side by side</h2>
          <span className="muted">
            {count(shown.days, "forecast")} of {count(result.horizon, step)},{" "}
            {dateRange(result.first, result.last)}. Tests are <Term is="pValue">p-values</Term>.
          </span>
          <Select
            className="push"
            aria-label="Confidence level"
            value={String(level)}
            options={levels.map((each) => [String(each), percent(each, 6)])}
            onChange={chooseLevel}
          />
        </div>
        <Scores rows={rows} />
      </section>
      <section className="card stack" aria-label="One method through time">
        <div className="row">
          <Select
            aria-label="Method"
            value={shown.method.method}
            options={rows.map(({ method }) => [method.method, method.label])}
            onChange={chooseMethod}
          />
          <span className="muted small">
            {shown.method.description} Refitted every {count(shown.method.refit_every, step)}.
          </span>
        </div>
        {shown !== rows[0] && <Findings findings={shown.method.findings} />}
        <Chart
          title="Forecasts and losses"
          legend={[
            [COLOURS.unstressed, "Loss"],
            [COLOURS.story, `VaR ${percent(level, 6)}`],
            [COLOURS.history, "ES"],
            [COLOURS.actual, <Term is="violation">Violation</Term>],
          ]}
          figure={lossFigure(result.losses, shown)}
          height={300}
        />
        <Zones periods={shown.periods} />
      </section>
      <Notices messages={result.notes} />
    </>
  );
}

const lossFigure = (losses: Schemas["DatedSeries"], score: Score): Figure => ({
  data: [
    datedLine(losses, COLOURS.unstressed, 0.8),
    datedLine(score.es, COLOURS.history, 0.7),
    datedLine(score.var),
    datedDots(score.violating_losses, COLOURS.actual, 6),
  ],
  layout: { xaxis: DATE_AXIS, yaxis: { exponentformat: "B" } },
});

function Scores({ rows }: { rows: Row[] }) {
  const best = Math.min(...rows.map(({ score }) => score));
  return (
    <Table
      label="Backtests"
      rows={rows}
      columns={[
        { head: "Method", cell: ({ method }) => <span title={method.description}>{method.label}</span> },
        { head: <Term is="violation">Violations</Term>, cell: (row) => count(row.violations), numeric: true },
        { head: "Expected", cell: (row) => significant(row.expected, 3), numeric: true },
        { head: <Term is="binomial">Binomial</Term>, cell: (row) => <P of={row.binomial} />, numeric: true },
        { head: <Term is="kupiec">Kupiec</Term>, cell: (row) => <P of={row.kupiec} />, numeric: true },
        {
          head: <Term is="christoffersen">Christoffersen</Term>,
          cell: (row) => <P of={row.independence} />,
          numeric: true,
        },
        {
          head: <Term is="coverage">Both</Term>,
          cell: (row) => <P of={row.conditional_coverage} />,
          numeric: true,
        },
        { head: <Term is="esTest">ES test</Term>, cell: (row) => <P of={row.shortfall} />, numeric: true },
        {
          head: <Term is="pinball">Score</Term>,
          cell: ({ score }) => (score === best ? <strong>{amount(score)}</strong> : amount(score)),
          numeric: true,
        },
        {
          head: <Term is="trafficLight">Traffic light</Term>,
          cell: ({ traffic_light: { zone } }) => <span className={`zone ${zone}`}>{zone}</span>,
          numeric: true,
        },
      ]}
    />
  );
}

function Zones({ periods }: { periods: Schemas["Period"][] }) {
  return (
    <div className="stack tight">
      <h3>
        Traffic light through time{" "}
        <span className="muted">· violations in each 250 forecasts, by the year they end</span>
      </h3>
      <ul className="zones">
        {periods
          .toSorted((a, b) => a.first.localeCompare(b.first))
          .map(({ first, last, violations, zone }) => (
            <li key={first} title={`${dateRange(first, last)}: ${zone}`}>
              <span className={`zone ${zone}`}>
                {violations}
                <span className="visually-hidden">, {zone},</span>
              </span>
              {last.slice(0, 4)}
            </li>
          ))}
      </ul>
    </div>
  );
}
