import { useNavigate } from "react-router";

import { useChange } from "@/api/cache";
import type { Schemas } from "@/api/types";
import { ShareBar } from "@/charts/Bars";
import { useMay } from "@/features/accounts/useMay";
import { createHypercube } from "@/features/hypercubes/api";
import { StorySummary } from "@/features/hypercubes/StorySummary";
import { HowRare } from "@/features/results/HowRare";
import { Button } from "@/ui/Button";
import { ErrorNotice, Notice, Notices } from "@/ui/Notice";
import { Unseen } from "@/ui/Panel";
import { type Column, Table } from "@/ui/Table";
import { useSearch } from "@/ui/useSearch";
import { amount, count, move, percent } from "@/words/numbers";

interface ReverseStressProps {
  request: Schemas["ReverseStressRequest"];
  result: Schemas["ReverseStressResult"];
  step: string;
}

export function ReverseStress(props: ReverseStressProps) {
  const { request, result, step } = props;
  return (
    <>
      <Notices tone="warning" messages={result.warnings} />
      <div className="columns">
        <section className="card stack" aria-label="How rare">
          <h2 className="eyebrow">How rare</h2>
          <HowRare rarity={result.rarity} horizon={count(request.horizon, step)} />
        </section>
        {result.stories.map((story, place) => (
          <Way key={place} {...props} story={story} place={place} />
        ))}
      </div>
      {result.stories.length > 0 ? (
        <Moves result={result} />
      ) : (
        <Notice>The model found no way to lose so much. Try a smaller loss, or a longer horizon.</Notice>
      )}
    </>
  );
}

function Way({
  request,
  result,
  step,
  story,
  place,
}: ReverseStressProps & { story: Schemas["LossStory"]; place: number }) {
  const navigate = useNavigate();
  const saving = useChange(
    "hypercubes",
    () => createHypercube(story.hypercube),
    ({ id }) => navigate(`/hypercubes/${id}?model=${request.model_id}&portfolio=${request.portfolio_id}`),
  );
  return (
    <section className="card stack">
      <h2 className="eyebrow">
        {result.stories.length > 1
          ? `Way ${place + 1}: ${percent(story.share)} of the time`
          : "What typically causes it"}
      </h2>
      <StorySummary hypercube={{ core: story.hypercube.core ?? [] }} stepName={step} />
      {story.hypercube_loss !== null && (
        <p className="muted">As a story, its median loss is {amount(story.hypercube_loss)}.</p>
      )}
      <ErrorNotice error={saving.error} />
      {useMay("draft") && (
        <div className="row">
          <Button
            look={place === 0 ? "primary" : "plain"}
            disabled={saving.isPending}
            onClick={() => saving.mutate()}
          >
            Save as a hypercube
          </Button>
        </div>
      )}
    </section>
  );
}

function Moves({ result: { moves, units, stories } }: Pick<ReverseStressProps, "result">) {
  const search = useSearch(Object.keys(moves), (name) => name, 25);
  const rangeOf = (unit: string | undefined) => {
    const alike = Object.entries(moves).flatMap(([name, size]) => (units[name] === unit ? size : []));
    return [Math.min(0, ...alike), Math.max(0, ...alike)] as const;
  };
  const column = (head: string, of: Record<string, number>): Column<string> => ({
    head,
    cell: (name) => (of[name] === undefined ? "–" : move(of[name], units[name] ?? "percent")),
    numeric: true,
  });
  return (
    <section className="card stack moves">
      <div className="row">
        <h2>Each factor's median move, when the loss happens</h2>
        <span className="push">{search.box}</span>
      </div>
      <Table
        label="Moves"
        rows={search.shown}
        columns={[
          { head: "Factor", cell: (name) => name },
          column(stories.length > 1 ? "All ways" : "Move", moves),
          {
            head: <Unseen>Size</Unseen>,
            cell: (name) => <ShareBar value={moves[name] ?? 0} range={rangeOf(units[name])} plain />,
          },
          ...(stories.length > 1
            ? stories.map((story, place) => column(`Way ${place + 1}`, story.moves))
            : []),
        ]}
      />
      {search.footer}
    </section>
  );
}
