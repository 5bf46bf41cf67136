import { useQuery } from "@tanstack/react-query";
import { useState } from "react";
import { Link } from "react-router";

import type { Position, Schemas } from "@/api/types";
import { ShareBar } from "@/charts/Bars";
import { useMay } from "@/features/accounts/useMay";
import { portfolioQuery } from "@/features/portfolios/api";
import { positionName } from "@/features/portfolios/positions";
import { KINDS } from "@/features/studies/kinds";
import { Button } from "@/ui/Button";
import { ErrorNotice } from "@/ui/Notice";
import { Empty, Loaded } from "@/ui/Page";
import { Unseen } from "@/ui/Panel";
import { Table } from "@/ui/Table";
import { Term } from "@/ui/Term";
import { amount, count, percent } from "@/words/numbers";

import { LossTable } from "./LossTable";
import { type Subject, useValuation, type Valuation } from "./useValuation";

export function WhoLoses({ subject, level }: { subject: Subject | undefined; level: number }) {
  if (!subject) return <Empty title="No portfolio">Choose a portfolio to see who loses.</Empty>;
  return <Valued subject={subject} level={level} />;
}

function hedgeLink(subject: Subject): string {
  const [model, hypercube] =
    "run" in subject
      ? [subject.run.model_id, subject.run.hypercube_id]
      : [subject.model.id, subject.hypercubeId];
  return `/studies/new/hedge?model=${model}&hypercube=${hypercube}&portfolio=${subject.portfolio.id}`;
}

function Valued({ subject, level }: { subject: Subject; level: number }) {
  const query = useValuation(subject, { levels: [level], details: true });
  const portfolio = useQuery(portfolioQuery(subject.portfolio.id, subject.portfolio.revision)).data;
  return (
    <Loaded query={query}>
      {(valuation) => (
        <div className={`answer stack explanation ${query.isPlaceholderData ? "stale" : ""}`}>
          <ErrorNotice error={query.error} />
          {valuation.details && (
            <Breakdown
              valuation={valuation}
              details={valuation.details}
              positions={portfolio?.positions ?? []}
              hedge={hedgeLink(subject)}
            />
          )}
        </div>
      )}
    </Loaded>
  );
}

interface BreakdownProps {
  valuation: Valuation;
  details: Schemas["LossDetails"];
  positions: readonly Position[];
  hedge: string;
}

const NO_BOOK = "In no book";

function Breakdown({
  valuation,
  details: { contributions, books, linearised },
  positions,
  hedge,
}: BreakdownProps) {
  const { level, es } = contributions;
  const mayHedge = useMay(KINDS.hedge.needs);
  const named = (shares: Schemas["Share"][], nameless: (place: number) => string) =>
    shares.map((share, place) => ({ name: share.name ?? nameless(place), es: share.es }));
  const position = (place: number) => (positions[place] ? positionName(positions[place]) : "");
  return (
    <>
      <div className="row">
        <h2>
          <Term is="contribution">Contributions</Term> to ES {percent(level, 6)} of {amount(es)}
        </h2>
        {mayHedge && (
          <Link className="push" to={hedge}>
            Find a hedge
          </Link>
        )}
      </div>
      <div className="columns apart">
        <Shares by="Position" shares={named(contributions.positions, position)} />
        {books.length > 0 && <Shares by="Book" shares={named(contributions.books, () => NO_BOOK)} />}
        <Shares by="Factor" shares={named(contributions.factors, () => "Time passing")} />
      </div>
      <LossTable
        label="Full and linearised losses"
        head={books.length > 0 ? "Each on its own" : "Valuation"}
        level={level}
        rows={[
          { name: "Whole portfolio", losses: valuation },
          { name: <Term is="linearised">Whole portfolio, linearised</Term>, losses: linearised },
          ...books.map((book) => ({
            name: `${book.name ?? NO_BOOK} (${count(book.positions, "position")})`,
            losses: book,
          })),
        ]}
      />
    </>
  );
}

const SHARES_AT_FIRST = 8;
const MORE_SHARES = 25;

/** The largest either way, and the rest as one row, so that the column always adds up. */
function Shares({ by, shares }: { by: string; shares: { name: string; es: number }[] }) {
  const [limit, setLimit] = useState(SHARES_AT_FIRST);
  const bySize = shares.toSorted((a, b) => Math.abs(b.es) - Math.abs(a.es));
  const rest = bySize.length > limit + 1 ? bySize.splice(limit) : [];
  const rows = bySize.sort((a, b) => b.es - a.es);
  if (rest.length > 0)
    rows.push({ name: count(rest.length, "other"), es: rest.reduce((sum, { es }) => sum + es, 0) });
  const sizes = [0, ...rows.map(({ es }) => es)];
  const range = [Math.min(...sizes), Math.max(...sizes)] as const;
  return (
    <div className="shares">
      <Table
        label={`Contributions by ${by.toLowerCase()}`}
        rows={rows}
        columns={[
          { head: by, cell: ({ name }) => name },
          {
            head: <Unseen>Size</Unseen>,
            cell: ({ es }) => <ShareBar value={es} range={range} />,
          },
          { head: "Loss", cell: ({ es }) => amount(es), numeric: true },
        ]}
      />
      {rest.length > 0 && (
        <Button look="quiet" onClick={() => setLimit(limit + MORE_SHARES)}>
          Show more
        </Button>
      )}
    </div>
  );
}
