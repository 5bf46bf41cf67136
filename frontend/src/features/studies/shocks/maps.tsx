import type { Schemas } from "@/api/types";
import { type HeatCell, heatColour, HeatMap } from "@/charts/HeatMap";
import { Legend } from "@/charts/Legend";
import { Folded } from "@/features/evidence/Findings";
import { valueWords } from "@/features/hypercubes/editor/units";
import { Notice } from "@/ui/Notice";
import { Term } from "@/ui/Term";
import { useSearch } from "@/ui/useSearch";
import { amount, count } from "@/words/numbers";

type Cell = Schemas["Cell"];

const largestOf = (cells: Cell[]) =>
  cells.reduce((most, { loss }) => Math.max(most, Math.abs(loss ?? 0)), 0) || 1;

function heatCell(cell: Cell | undefined, largest: number): HeatCell {
  if (cell?.loss == null)
    return { heat: null, content: <span className="muted small">beyond the model</span> };
  const { loss, low, high } = cell;
  const content = (
    <>
      {amount(loss)}
      {low != null && high != null && (
        <small>
          {amount(low, 2)} to {amount(high, 2)}
        </small>
      )}
    </>
  );
  return { heat: -loss / largest, content };
}

const movesOf = ({ moves, unit }: Schemas["Scale"]) => moves.map((move) => valueWords(move, unit));

interface MapProps<Result> {
  result: Result;
  step: string;
}

function Heading({ result: { horizon, others }, step }: MapProps<Schemas["RiskMatrix" | "Sensitivities"]>) {
  return (
    <div className="row">
      <h2>Loss {horizon === 0 ? "at once" : `after ${count(horizon, step)}`}</h2>
      <span className="muted">
        Other factors <Term is="ceteris">{others === "still" ? "held still" : "filled in"}</Term>
        {others === "model" && ": the median, and where 90% of the paths lie"}
      </span>
      <span className="push" />
      <Legend
        entries={[
          [heatColour(-1), "Loss"],
          [heatColour(1), "Gain (negative)"],
        ]}
      />
    </div>
  );
}

export function Matrix({ result, step }: MapProps<Schemas["RiskMatrix"]>) {
  const { rows, columns, cells } = result;
  const largest = largestOf(cells.flat());
  return (
    <section className="card stack">
      <Heading result={result} step={step} />
      <HeatMap
        label="Risk matrix"
        corner={rows.factor}
        over={columns.factor}
        rows={movesOf(rows)}
        columns={movesOf(columns)}
        cell={(row, column) => heatCell(cells[row]?.[column], largest)}
      />
      <Doubts warnings={result.warnings} />
    </section>
  );
}

function Doubts({ warnings }: { warnings: string[] }) {
  const items = warnings.map((warning, place) => (
    <Notice key={place} tone="warning">
      {warning}
    </Notice>
  ));
  return items.length > 0 && <Folded items={items} noun="warning" first={2} />;
}

export function Ladders({ result, step }: MapProps<Schemas["Sensitivities"]>) {
  const largest = largestOf(result.ladders.flatMap(({ cells }) => cells));
  const search = useSearch(result.ladders, ({ factor }) => factor, 40);
  const scaleOf = (ladder: Schemas["Ladder"]) => movesOf(ladder).join();
  const groups = [...new Set(search.shown.map(scaleOf))].map((scale) =>
    search.shown.filter((ladder) => scaleOf(ladder) === scale),
  );
  return (
    <section className="card stack">
      <Heading result={result} step={step} />
      {result.ladders.length > 12 && <div className="row">{search.box}</div>}
      {groups.map(
        (ladders, place) =>
          ladders[0] && <LadderMap key={place} scale={ladders[0]} ladders={ladders} largest={largest} />,
      )}
      {search.footer}
      <Doubts warnings={result.warnings} />
    </section>
  );
}

function LadderMap({
  scale,
  ladders,
  largest,
}: {
  scale: Schemas["Scale"];
  ladders: Schemas["Ladder"][];
  largest: number;
}) {
  const inBp = scale.unit === "bp";
  return (
    <HeatMap
      label={inBp ? "Sensitivities to rates" : "Sensitivities to prices"}
      rows={ladders.map(({ factor }) => factor)}
      columns={[...movesOf(scale), inBp ? "Per +1 bp" : "Per +1%"]}
      cell={(row, column) =>
        column < scale.moves.length
          ? heatCell(ladders[row]?.cells[column], largest)
          : { heat: null, content: amount(ladders[row]?.slope ?? 0) }
      }
    />
  );
}
