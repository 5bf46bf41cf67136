import { Link } from "react-router";

import type { Model, Schemas } from "@/api/types";
import { ShareBar } from "@/charts/Bars";
import { evidencePath } from "@/features/evidence/api";
import { Empty } from "@/ui/Page";
import { Unseen } from "@/ui/Panel";
import { type Column, Table } from "@/ui/Table";
import { Term } from "@/ui/Term";
import { useSearch } from "@/ui/useSearch";
import { percent, significant } from "@/words/numbers";

type Factor = Model["factors"][number];

export function Parameters({ model: { id, factors, report } }: { model: Model }) {
  const search = useSearch(factors, ({ name }) => name, 50);
  const names = [...new Set(factors.flatMap(({ parameters }) => Object.keys(parameters)))];
  const parameter = (name: string): Column<Factor> => ({
    head: name.replaceAll("_", " "),
    cell: ({ parameters }) => (parameters[name] === undefined ? "–" : significant(parameters[name], 4)),
    numeric: true,
  });
  return (
    <div className="stack">
      <div className="row">
        <span className="muted">
          Next variance = omega + (alpha + gamma after a fall) × shock² + beta × variance
        </span>
        <span className="push">{search.box}</span>
      </div>
      <Table
        label="Parameters"
        rows={search.shown}
        columns={[
          {
            head: "Factor",
            cell: ({ name }) => (report ? <Link to={evidencePath(id, name)}>{name}</Link> : name),
          },
          { head: <Term is="kind">Kind</Term>, cell: ({ kind }) => kind },
          { head: "Level", cell: ({ level }) => significant(level, 5), numeric: true },
          {
            head: <Term is="volatility">Volatility</Term>,
            cell: (factor) => significant(factor.annual_volatility, 3) + (factor.unit === "bp" ? " bp" : "%"),
            numeric: true,
          },
          ...names.map(parameter),
        ]}
      />
      {search.footer}
    </div>
  );
}

type Follower = Schemas["FactorReport"];

export function Betas({
  modelId,
  report: { drivers, factors },
}: {
  modelId: string;
  report: Schemas["FitReport"];
}) {
  const search = useSearch(
    factors.toSorted((a, b) => b.explained - a.explained),
    ({ name }) => name,
    50,
  );
  if (drivers.length === 0) {
    return (
      <Empty title="No drivers">This is the plain model: only the copula ties the factors together.</Empty>
    );
  }
  const beta = (driver: string): Column<Follower> => ({
    head: driver,
    numeric: true,
    cell: ({ name, exposures }) => {
      const found = exposures.find((exposure) => exposure.driver === driver);
      if (!found) return name === driver ? <span className="badge done">driver</span> : "–";
      return (
        <>
          {significant(found.beta, 3)} <span className="muted small">± {significant(found.spread, 2)}</span>
        </>
      );
    },
  });
  return (
    <div className="stack">
      <div className="row">
        <span className="muted">
          Each factor's <Term is="beta">beta</Term> to each driver, ± its <Term is="spread">spread</Term>.
          Prices move in logs, and rates in points.
        </span>
        <span className="push">{search.box}</span>
      </div>
      <Table
        label="Betas"
        rows={search.shown}
        columns={[
          { head: "Factor", cell: ({ name }) => <Link to={evidencePath(modelId, name)}>{name}</Link> },
          ...drivers.map(beta),
          {
            head: <Term is="explained">Explained</Term>,
            cell: ({ explained }) => percent(explained),
            numeric: true,
          },
          {
            head: <Unseen>Size</Unseen>,
            cell: ({ explained }) => <ShareBar value={explained} range={[0, 1]} />,
          },
        ]}
      />
      {search.footer}
    </div>
  );
}
