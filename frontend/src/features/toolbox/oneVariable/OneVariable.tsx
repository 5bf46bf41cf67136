import type { ReactNode } from "react";

import type { Schemas } from "@/api/types";
import { Chart } from "@/charts/Chart";
import { logAxis } from "@/charts/logAxis";
import { COLOURS } from "@/charts/theme";
import { dots, line, ribbon, titled } from "@/charts/traces";
import { bandFigure } from "@/features/evidence/figures";
import { SUFFIXES } from "@/features/hypercubes/editor/units";
import { Facts } from "@/ui/Page";
import { Panel } from "@/ui/Panel";
import { type Column, Table } from "@/ui/Table";
import { Term } from "@/ui/Term";
import { amount, count, fixed, percent, significant } from "@/words/numbers";

import { blockName } from "../fields";
import { againstFit } from "../figures";
import { NO_ES } from "../RiskTable";

type Result = Schemas["ThresholdResult" | "BlockMaximaResult"];
type Estimate = Schemas["ProfiledEstimate"];
type Words = (value: number, digits?: number) => string;

const suffixOf = ({ unit }: Result) => (unit ? SUFFIXES[unit] : "");

const sizeIn =
  (result: Result): Words =>
  (value, digits) =>
    amount(value, digits) + suffixOf(result);

const interval = ({ low, high }: Estimate, words: Words) =>
  high === null ? `${words(low)} or more` : `${words(low)} to ${words(high)}`;

const INTERVAL = <Term is="profileInterval">95% interval</Term>;

export function Peaks({
  request,
  result,
}: {
  request: Schemas["ThresholdRequest"];
  result: Schemas["ThresholdResult"];
}) {
  const size = sizeIn(result);
  const facts: [ReactNode, ReactNode][] = [
    ["Threshold", size(result.threshold)],
    ["Above it", `${count(result.exceedances)} of ${count(result.observations)}`],
  ];
  if (request.decluster) {
    facts.push(
      ["Clusters", count(result.peaks)],
      [<Term is="extremalIndex">Extremal index</Term>, fixed(result.peaks / result.exceedances, 2)],
    );
  }
  const byThreshold = (band: Schemas["Band"], fitted?: number) => {
    const { data, layout } = bandFigure(band, result.threshold, fitted);
    return { data, layout: { ...layout, xaxis: { ...titled("Threshold"), ticksuffix: suffixOf(result) } } };
  };
  const span = (estimate: Estimate | null) => (estimate ? interval(estimate, size) : "–");
  return (
    <>
      <Facts facts={facts} />
      <RiskScale result={result} direction={request.direction} />
      <Panel title="The risk of one step">
        <Table
          label="VaR and ES"
          rows={result.risk}
          columns={[
            { head: "Level", cell: ({ level }) => percent(level, 5) },
            { head: <Term is="var">VaR</Term>, cell: (risk) => size(risk.var), numeric: true },
            { head: INTERVAL, cell: (risk) => span(risk.var_estimate), numeric: true },
            {
              head: <Term is="es">ES</Term>,
              cell: ({ es }) => (es === null ? NO_ES : size(es)),
              numeric: true,
            },
            { head: INTERVAL, cell: (risk) => span(risk.es_estimate), numeric: true },
            {
              head: <Term is="medianShortfall">Median shortfall</Term>,
              cell: (risk) => size(risk.median_shortfall),
              numeric: true,
            },
          ]}
        />
      </Panel>
      <Fit title="The generalised Pareto fit" result={result} />
      {result.shapes.shape.x.length > 0 && (
        <Panel title="Is the threshold high enough?">
          <div className="columns">
            <Chart
              title="Mean excess"
              heading={<Term is="meanExcess">Mean excess</Term>}
              caption="It should be straight beyond the dotted threshold."
              figure={byThreshold(result.mean_excess)}
            />
            <Chart
              title="Shape by threshold"
              caption="It should be steady beyond it. Clusters are not merged here."
              figure={byThreshold(result.shapes.shape, result.shape)}
            />
          </div>
        </Panel>
      )}
    </>
  );
}

export function BlockMaxima({
  request,
  result,
}: {
  request: Schemas["BlockMaximaRequest"];
  result: Schemas["BlockMaximaResult"];
}) {
  const block = blockName(request.blocks_per_year ?? 1);
  return (
    <>
      <Facts
        facts={[
          ["Maxima of", count(result.blocks, block)],
          [result.unit ? "The record for one step" : "The record", sizeIn(result)(result.record)],
          [`Chance of a new record in the next ${block}`, percent(result.record_probability)],
        ]}
      />
      <RiskScale result={result} direction={request.direction} />
      <Fit title="The generalised extreme value fit" result={result} />
    </>
  );
}

function estimateColumns<T extends Estimate>(head: string, words: (row: T) => Words): Column<T>[] {
  return [
    { head, cell: (row) => <strong>{words(row)(row.value)}</strong>, numeric: true },
    {
      head: <Term is="standardError">Standard error</Term>,
      cell: (row) => (row.error === null ? "–" : words(row)(row.error, 2)),
      numeric: true,
    },
    { head: INTERVAL, cell: (row) => interval(row, words(row)), numeric: true },
  ];
}

function RiskScale({ result, direction }: { result: Result; direction?: "fall" | "rise" | null }) {
  const { curve, years, observed } = result.plots;
  if (!years) return null;
  const what = !result.unit ? "Value" : direction === "rise" ? "One-step rise" : "One-step fall";
  const waits = curve.map((level) => level.years);
  const values = curve.map(({ value }) => value);
  // A band with no upper end, or a far one, would flatten the rest.
  const top = 2 * Math.max(...values, ...observed) - Math.min(...values);
  const highs = curve.map(({ high }) => high ?? 2 * top);
  const figure = {
    data: [
      ribbon(
        waits,
        curve.map(({ low }) => low),
        highs,
      ),
      line(waits, values),
      dots(years, observed, COLOURS.actual, 5),
    ],
    layout: {
      xaxis: logAxis("Once in so many years", waits),
      yaxis: {
        ticksuffix: suffixOf(result),
        ...(Math.max(...highs) > top && { range: [Math.min(0, ...observed), top] }),
      },
    },
  };
  return (
    <div className="card columns apart">
      <section className="stack">
        <h2>
          <Term is="riskScale">Risk scale</Term>
        </h2>
        <Table
          label="Risk scale"
          rows={result.return_levels}
          columns={[
            { head: "Once in", cell: (level) => `${significant(level.years, 7)} years` },
            ...estimateColumns(what, () => sizeIn(result)),
          ]}
        />
      </section>
      <Chart
        title={`${what} by waiting time`}
        legend={[
          [COLOURS.story, "Fitted"],
          [COLOURS.actual, "Observed"],
        ]}
        figure={figure}
      />
    </div>
  );
}

const PARAMETERS: Record<string, ReactNode> = {
  shape: <Term is="shape">Shape</Term>,
  scale: "Scale",
  location: "Location",
};

function Fit({ title, result }: { title: string; result: Result }) {
  const rows = Object.entries(result.estimates).map(([name, estimate]) => ({ name, ...estimate }));
  const axis = (text: string) => ({ ...titled(text), ticksuffix: suffixOf(result) });
  return (
    <div className="card columns apart">
      <section className="stack">
        <h2>{title}</h2>
        <Table
          label="Parameters"
          rows={rows}
          columns={[
            { head: "Parameter", cell: ({ name }) => PARAMETERS[name] },
            ...estimateColumns<(typeof rows)[number]>("Estimate", ({ name }) =>
              name === "shape" ? (value) => fixed(value, 3) : sizeIn(result),
            ),
          ]}
        />
      </section>
      <Chart
        title="Observed against fitted quantiles"
        caption="The fit is good where the points keep to the line."
        figure={againstFit(result.plots.fitted, result.plots.observed, axis)}
      />
    </div>
  );
}
