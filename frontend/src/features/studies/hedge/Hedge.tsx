import { useNavigate } from "react-router";

import { useChange } from "@/api/cache";
import type { Schemas } from "@/api/types";
import { useMay } from "@/features/accounts/useMay";
import { getPortfolio, savePortfolio } from "@/features/portfolios/api";
import { positionName, positionSize } from "@/features/portfolios/positions";
import { TYPES } from "@/features/portfolios/positionTypes";
import { LossDistribution } from "@/features/results/LossDistribution";
import { riskAt } from "@/features/results/losses";
import { LossTable } from "@/features/results/LossTable";
import { lossWords } from "@/features/review/figures";
import { Button } from "@/ui/Button";
import { ErrorNotice, Notices } from "@/ui/Notice";
import { Table } from "@/ui/Table";
import { MOST_NAME_LENGTH } from "@/words/names";
import { percent, significant } from "@/words/numbers";

interface HedgeProps {
  request: Schemas["HedgeRequest"];
  result: Schemas["HedgeResult"];
}

function inShort({ before, after, level }: Schemas["HedgeResult"]): string {
  const es = (losses: typeof before) => lossWords(riskAt(losses, level)?.es);
  return `With these trades, the story's ES ${percent(level, 6)} goes from ${es(before)} to ${es(after)}.`;
}

export function Hedge({ request, result }: HedgeProps) {
  return (
    <>
      <Notices tone="warning" messages={result.warnings} />
      <p className="lead">{inShort(result)}</p>
      <Trades request={request} result={result} />
      <section className="card stack">
        <div className="row">
          <h2>Before and after</h2>
          <span className="muted">Measured on fresh paths, which the search never saw.</span>
        </div>
        <LossTable
          label="Before and after"
          head="Portfolio"
          level={result.level}
          rows={[
            { name: "In the story, before", losses: result.before },
            { name: "In the story, after", losses: result.after },
            { name: "Unstressed, before", losses: result.unstressed_before },
            { name: "Unstressed, after", losses: result.unstressed_after },
          ]}
        />
        <LossDistribution
          stressed={result.after}
          unstressed={result.before}
          level={result.level}
          names={["After the hedge", "Before"]}
        />
      </section>
    </>
  );
}

const HEDGED = ", hedged";

function Trades({ request, result: { trades } }: HedgeProps) {
  const navigate = useNavigate();
  const added = trades.flatMap(({ multiple, position }) =>
    multiple === 0 ? [] : { ...position, book: position.book ?? "Hedge" },
  );
  const saving = useChange(
    "portfolios",
    async () => {
      const { name, positions } = await getPortfolio(
        request.portfolio_id,
        request.portfolio_revision ?? undefined,
      );
      return savePortfolio({
        name: name.slice(0, MOST_NAME_LENGTH - HEDGED.length) + HEDGED,
        positions: [...positions, ...added],
      });
    },
    ({ id }) => navigate(`/portfolios/${id}?model=${request.model_id}`),
  );
  return (
    <section className="card stack">
      <div className="row">
        <h2>Trades</h2>
        <span className="push" />
        {useMay("curate") && (
          <Button disabled={saving.isPending || added.length === 0} onClick={() => saving.mutate()}>
            Save as a hedged portfolio
          </Button>
        )}
      </div>
      <ErrorNotice error={saving.error} />
      <Table
        label="Trades"
        rows={trades}
        columns={[
          { head: "Instrument", cell: ({ position }) => positionName(position) },
          { head: "Type", cell: ({ position }) => TYPES[position.type].label },
          {
            head: "Times the size given",
            cell: ({ multiple, at_bound: atBound }) =>
              significant(multiple, 3) + (atBound ? ", at its bound" : ""),
            numeric: true,
          },
          {
            head: "Size to add (negative sells)",
            cell: ({ position }) => <strong>{positionSize(position)}</strong>,
            numeric: true,
          },
        ]}
      />
    </section>
  );
}
