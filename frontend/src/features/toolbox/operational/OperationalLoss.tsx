import type { Schemas } from "@/api/types";
import { Chart } from "@/charts/Chart";
import { logAxis } from "@/charts/logAxis";
import { COLOURS } from "@/charts/theme";
import { line } from "@/charts/traces";
import { Facts } from "@/ui/Page";
import { Panel } from "@/ui/Panel";
import { Select } from "@/ui/Select";
import { Table } from "@/ui/Table";
import { Term } from "@/ui/Term";
import { useUrlSetting } from "@/ui/useUrlSetting";
import { amount, count, fixed, percent, significant } from "@/words/numbers";

import { againstFit } from "../figures";
import { NO_ES, RiskTable, WithError } from "../RiskTable";
import { JOININGS } from "./words";

type Result = Schemas["OperationalLossResult"];

export function OperationalLoss({
  request,
  result,
}: {
  request: Schemas["OperationalLossRequest"];
  result: Result;
}) {
  const { total, by_line: byLine, observed_years: observed } = result;
  const several = byLine.length > 1;
  const summed = (level: number) =>
    byLine.reduce((sum, { risk }) => sum + (risk.find((own) => own.level === level)?.var ?? 0), 0);
  return (
    <>
      <Facts
        facts={[
          ["A year's median loss", amount(total.median)],
          ["Its mean", total.mean === null ? NO_ES : amount(total.mean)],
          ...(several ? [["Lines are joined by", JOININGS[request.dependence?.family ?? "t"]] as const] : []),
          ...(observed === null ? [] : [["Years observed", significant(observed, 3)] as const]),
          ["Years simulated", count(request.years ?? 0)],
        ]}
      />
      <Panel title="A year's total loss">
        <RiskTable
          label="Total"
          risks={total.risk}
          more={
            several
              ? [{ head: "Sum of the lines' VaR", cell: ({ level }) => amount(summed(level)), numeric: true }]
              : []
          }
        />
      </Panel>
      <OneLine result={result} />
      <Parameters result={result} />
    </>
  );
}

function OneLine({ result }: { result: Result }) {
  const { lines, by_line: byLine, total, curve_years: years } = result;
  const [wanted, choose] = useUrlSetting("line");
  const place = byLine[Number(wanted)] ? Number(wanted) : 0;
  const [own, evidence, name] = [byLine[place], result.evidence[place], lines[place]?.name];
  if (!own) return null;
  const several = lines.length > 1;
  const curves = {
    data: [
      ...(several ? [line(years, total.curve, COLOURS.unstressed, 2)] : []),
      line(years, own.curve, COLOURS.story, 2),
    ],
    layout: {
      xaxis: logAxis("Once in so many years", years),
      yaxis: logAxis("Loss", [...own.curve, ...total.curve]),
    },
  };
  const picker = (
    <Select
      aria-label="Business line"
      value={String(place)}
      options={lines.map((each, index) => [String(index), each.name])}
      onChange={choose}
    />
  );
  return (
    <Panel title={several ? "By business line" : "The loss in detail"} actions={several && picker}>
      {several && <RiskTable label={`Risk of ${name}`} risks={own.risk} />}
      <div className="columns">
        <Chart
          title="A year's loss by waiting time"
          legend={
            several
              ? [
                  [COLOURS.story, name],
                  [COLOURS.unstressed, "Total"],
                ]
              : undefined
          }
          figure={curves}
          height={250}
        />
        {evidence && (
          <Chart
            title="Events against their fitted sizes"
            figure={againstFit(evidence.fitted, evidence.observed, (title) =>
              logAxis(title, evidence.observed),
            )}
            height={250}
          />
        )}
      </div>
      {evidence && evidence.yearly_counts.length > 0 && (
        <p className="muted small">
          {count(evidence.events, "event")}. By whole year: {evidence.yearly_counts.join(", ")}.
        </p>
      )}
    </Panel>
  );
}

function Parameters({ result: { lines, evidence, correlation } }: { result: Result }) {
  const rows = lines.map(({ name, counts, severity }, place) => ({ name, place, ...counts, ...severity }));
  type Row = (typeof rows)[number];
  const ofTail =
    (words: (tail: Schemas["SeverityTail"]) => string) =>
    ({ tail }: Row) =>
      tail ? words(tail) : "–";
  const shape = (row: Row) => {
    const error = evidence[row.place]?.shape_error;
    return (
      <WithError error={error ? fixed(error, 2) : undefined}>
        {ofTail((tail) => fixed(tail.shape, 2))(row)}
      </WithError>
    );
  };
  return (
    <Panel title={evidence.length > 0 ? "Fitted parameters" : "Stated parameters"}>
      <Table
        label="Parameters"
        rows={rows}
        columns={[
          { head: "Business line", cell: ({ name }) => name },
          {
            head: "Counts",
            cell: ({ size }) => (size ? `Negative binomial, size ${significant(size, 3)}` : "Poisson"),
          },
          { head: "Events a year", cell: ({ mean }) => significant(mean, 3), numeric: true },
          { head: "Mean log loss", cell: ({ mu }) => fixed(mu, 2), numeric: true },
          { head: "Its deviation", cell: ({ sigma }) => fixed(sigma, 2), numeric: true },
          {
            head: "Tail from",
            cell: ofTail(
              ({ threshold, probability }) =>
                amount(threshold) + (probability ? ` (${percent(probability)})` : ""),
            ),
            numeric: true,
          },
          { head: "Tail scale", cell: ofTail(({ scale }) => amount(scale)), numeric: true },
          { head: <Term is="shape">Tail shape</Term>, cell: shape, numeric: true },
        ]}
      />
      {correlation && (
        <details>
          <summary>The correlation between lines</summary>
          <Table
            label="Correlation"
            rows={rows}
            columns={[
              { head: "Business line", cell: ({ name }) => name },
              ...rows.map(({ name, place }) => ({
                head: name,
                cell: (row: Row) => fixed(correlation[row.place]?.[place] ?? NaN, 2),
                numeric: true,
              })),
            ]}
          />
        </details>
      )}
    </Panel>
  );
}
