import "./committee.css";

import { useQuery } from "@tanstack/react-query";
import type { CSSProperties, ReactNode } from "react";
import { Link, useSearchParams } from "react-router";

import type { Schemas } from "@/api/types";
import { Plot } from "@/charts/Plot";
import { COLOURS } from "@/charts/theme";
import { StorySummary } from "@/features/hypercubes/StorySummary";
import { RunLimits } from "@/features/limits/Usage";
import { modelQuery } from "@/features/models/api";
import { comparisonQuery } from "@/features/review/api";
import { chanceOrDash, lossWords, measuresIn, onceIn } from "@/features/review/figures";
import { SOURCE_FACTS } from "@/features/review/Source";
import { Notices } from "@/ui/Notice";
import { Empty, Loaded, Page } from "@/ui/Page";
import { Panel, Unseen } from "@/ui/Panel";
import { Table } from "@/ui/Table";
import { Term } from "@/ui/Term";
import { useSearch } from "@/ui/useSearch";
import { stepName } from "@/words/dates";
import { count, move } from "@/words/numbers";

type Compared = Schemas["Compared"];
type Line = [label: ReactNode, cell: (one: Compared) => ReactNode];

function Paths({ one: { hypercube, figures } }: { one: Compared }) {
  const step = stepName(useQuery(modelQuery(figures.source.model_id)).data?.steps_per_year ?? 0);
  return (
    <div className="stack tight">
      <StorySummary hypercube={hypercube} stepName={step} />
      <small>Horizon: {count(hypercube.horizon, step)}</small>
    </div>
  );
}

function Shape({ one: { histogram, hypercube }, range }: { one: Compared; range: number[] }) {
  if (!histogram) return "–";
  const { edges, shares } = histogram;
  const figure = {
    data: [
      {
        type: "scatter" as const,
        mode: "none" as const,
        x: edges,
        y: [...shares, 0],
        line: { shape: "hv" as const },
        fill: "tozeroy" as const,
        fillcolor: COLOURS.storyBar,
      },
    ],
    layout: { xaxis: { range, nticks: 4 }, yaxis: { visible: false } },
  };
  return <Plot figure={figure} label={`Loss distribution of ${hypercube.name}`} height={90} still />;
}

function Grid({ label, all, lines }: { label: string; all: Compared[]; lines: Line[] }) {
  const head = ({ hypercube }: Compared) => (
    <>
      <strong>{hypercube.name}</strong> r{hypercube.revision}
    </>
  );
  return (
    <div className="side-by-side noted" style={{ "--count": all.length } as CSSProperties}>
      <Table
        label={label}
        rows={lines}
        columns={[
          { head: <Unseen>{label}</Unseen>, cell: ([name]) => name },
          ...all.map((one) => ({ head: head(one), cell: ([, cell]: Line) => cell(one) })),
        ]}
      />
    </div>
  );
}

function Moves({ all }: { all: Compared[] }) {
  const names = [
    ...new Set([
      ...all.flatMap(({ hypercube }) => hypercube.core.map(({ factor }) => factor)),
      ...all.flatMap(({ moves }) => Object.keys(moves)),
    ]),
  ];
  const search = useSearch(names, (name) => name, 12);
  const lineOf = (name: string): Line => [
    name,
    ({ moves }) => {
      const found = Object.hasOwn(moves, name) ? moves[name] : undefined;
      return found ? (
        <>
          {move(found.median, found.unit)}{" "}
          <span className="muted small">{`${move(found.low, found.unit)} to ${move(found.high, found.unit)}`}</span>
        </>
      ) : (
        "–"
      );
    },
  ];
  return (
    <Panel title="What markets do" actions={search.box}>
      <p className="muted lifted">
        The median move by the horizon, and the range that holds 90% of the paths.
      </p>
      <Grid label="Factor" all={all} lines={search.shown.map(lineOf)} />
      {search.footer}
    </Panel>
  );
}

function SideBySide({ all }: { all: Compared[] }) {
  const edges = all.flatMap(({ histogram }) => histogram?.edges ?? []);
  const range = [Math.min(0, ...edges), Math.max(0, ...edges)];
  const prose = (text: string | null | undefined) => <p className="prose">{text ?? "–"}</p>;
  const lines: Line[] = [
    [
      <Term is="waitingTime">Once in</Term>,
      ({ figures }) => <strong className="figure">{onceIn(figures)}</strong>,
    ],
    [
      "Chance in a year",
      ({ hypercube, figures }) =>
        `Model ${chanceOrDash(figures.yearly_probability)} · Economists ${chanceOrDash(hypercube.probability)}`,
    ],
    ...measuresIn(all.map(({ figures }) => figures)).map(({ name, of }): Line => [
      name,
      ({ figures }) => <strong>{lossWords(of(figures))}</strong>,
    ]),
    ["Loss, on one scale", (one) => <Shape one={one} range={range} />],
    ["Limits", ({ figures }) => <RunLimits runId={figures.source.run_id} />],
    ["Story", ({ hypercube }) => prose(hypercube.story)],
    ["What happens", (one) => <Paths one={one} />],
    ["Assumptions", ({ hypercube }) => prose(hypercube.assumptions)],
    ["Management actions", ({ hypercube }) => prose(hypercube.management_actions)],
    ...SOURCE_FACTS.map(([label, value]): Line => [label, ({ figures }) => value(figures.source)]),
  ];
  return (
    <>
      <Notices
        tone="warning"
        messages={all.flatMap(({ hypercube, figures }) =>
          figures.warnings.map((warning) => `${hypercube.name}: ${warning}`),
        )}
      />
      <section className="card">
        <Grid label="Comparison" all={all} lines={lines} />
      </section>
      <Moves all={all} />
    </>
  );
}

export function ComparisonPage() {
  const runIds = useSearchParams()[0].getAll("run");
  const query = useQuery({ ...comparisonQuery(runIds), enabled: runIds.length > 0 });
  return (
    <Page
      title="Side by side"
      actions={
        <Link className="button" to="/committee">
          Committee
        </Link>
      }
    >
      {runIds.length > 0 ? (
        <Loaded query={query}>{(all) => <SideBySide all={all} />}</Loaded>
      ) : (
        <Empty title="Nothing to compare">Tick scenarios on the committee's page, or open a workshop.</Empty>
      )}
    </Page>
  );
}
