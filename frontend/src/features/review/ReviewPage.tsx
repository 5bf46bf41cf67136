import "./review.css";

import { useQuery } from "@tanstack/react-query";
import { useState } from "react";
import { Link, useParams } from "react-router";

import type { Hypercube, Model, Run, Schemas } from "@/api/types";
import { useMay } from "@/features/accounts/useMay";
import { Comments } from "@/features/comments/Comments";
import { hypercubeQuery } from "@/features/hypercubes/api";
import { StorySummary } from "@/features/hypercubes/StorySummary";
import { RunLimits } from "@/features/limits/Usage";
import { modelQuery } from "@/features/models/api";
import { portfoliosQuery } from "@/features/portfolios/api";
import { Costs, CostsHeader } from "@/features/results/Costs";
import { HowRare } from "@/features/results/HowRare";
import { lossesOf } from "@/features/results/losses";
import { WhatFollows } from "@/features/results/WhatFollows";
import { Difference } from "@/features/revisions/Difference";
import { runQuery } from "@/features/runs/api";
import { Notice, Notices } from "@/ui/Notice";
import { Empty, Facts, Loaded, Page } from "@/ui/Page";
import { Panel } from "@/ui/Panel";
import { useUrlSetting } from "@/ui/useUrlSetting";
import { stepName } from "@/words/dates";
import { count, percent } from "@/words/numbers";

import { Decide, Retire, Withdraw } from "./Actions";
import { comparisonQuery, reviewsQuery } from "./api";
import { ReportLinks } from "./Documents";
import { inShort } from "./figures";
import { SOURCE_FACTS } from "./Source";
import { signatures, signed } from "./Standing";
import { StateBadge } from "./StateBadge";

type Review = Schemas["Review"];

/** One page for one submission: the story, how rare, the loss, the limits, and who signed. */
export function ReviewPage() {
  const { id = "" } = useParams();
  const [wanted] = useUrlSetting("revision");
  return (
    <Loaded query={useQuery(reviewsQuery(id))}>
      {(reviews) => {
        const review = reviews.find(({ revision }) => String(revision) === wanted) ?? reviews[0];
        // The key closes a dialog that was opened on an earlier submission.
        if (review) return <Submission key={review.id} review={review} reviews={reviews} />;
        return (
          <Page title="Not submitted">
            <Empty
              title="There is nothing to decide"
              action={<Link to={`/hypercubes/${id}`}>Open the draft</Link>}
            >
              This hypercube has not been submitted, or it was withdrawn.
            </Empty>
          </Page>
        );
      }}
    </Loaded>
  );
}

function Submission({ review, reviews }: { review: Review; reviews: Review[] }) {
  const { hypercube_id: id, run_id: runId, state } = review;
  const compared = useQuery(comparisonQuery([runId]));
  const run = useQuery(runQuery(runId));
  const latest = useQuery(hypercubeQuery(id)).data;
  const [mayDecide, mayDraft] = [useMay("decide"), useMay("draft")];
  const retirable =
    state === "approved" ||
    (state === "rejected" && latest?.revision === review.revision && !latest.approved_revision);
  const actions = (
    <>
      <ReportLinks runId={runId} />
      {state === "in_review" && mayDraft && <Withdraw hypercubeId={id} />}
      {review.may_decide && <Decide review={review} />}
      {retirable && mayDecide && <Retire hypercubeId={id} />}
    </>
  );
  const lead = (
    <>
      <StateBadge state={state} /> Revision {review.revision} as submitted, written by{" "}
      {review.writers.map(({ name }) => name).join(", ")}
    </>
  );
  return (
    <Page title={review.name} lead={lead} actions={actions}>
      {state === "in_review" && mayDecide && !review.may_decide && (
        <Notice>You had a hand in writing this, so someone else must decide on it.</Notice>
      )}
      <Loaded query={run}>
        {(run) => (
          <Loaded query={compared}>
            {([one]) => one && <Substance {...one} run={run} review={review} reviews={reviews} />}
          </Loaded>
        )}
      </Loaded>
      <div className="columns">
        <Record reviews={reviews} shown={review} />
        <Panel title="Comments">
          <Comments hypercubeId={id} revision={review.revision} />
        </Panel>
      </div>
    </Page>
  );
}

function Substance({
  hypercube,
  figures,
  run,
  review,
  reviews,
}: Schemas["Compared"] & { run: Run; review: Review; reviews: Review[] }) {
  const model = useQuery(modelQuery(run.model_id)).data;
  const held = useQuery(portfoliosQuery).data?.find(({ id }) => id === run.portfolio_id);
  const [level, setLevel] = useState(Math.max(...run.levels));
  const step = stepName(model?.steps_per_year ?? 0);
  const losses = lossesOf(run.result ?? undefined);
  const earlier = reviews.find(({ revision, decision }) => decision && revision < review.revision);
  return (
    <>
      <p className="lead">{inShort(figures)}</p>
      <Notices tone="warning" messages={figures.warnings} />
      {held && held.revision !== run.portfolio_revision && (
        <Notice tone="warning">
          These figures are for revision {run.portfolio_revision} of “{held.name}”, which is now at revision{" "}
          {held.revision}.
        </Notice>
      )}
      <div className="submission">
        <Narrative hypercube={hypercube} run={run} step={step} />
        <section className="card stack" aria-label="How rare">
          <h2 className="eyebrow">How rare</h2>
          {figures.rarity ? (
            <HowRare rarity={figures.rarity} horizon={count(hypercube.horizon, step)} />
          ) : (
            <p className="muted">Not measured in this run.</p>
          )}
          {hypercube.probability != null && (
            <p>
              Within a year, the economists say <strong>{percent(hypercube.probability, 6)}</strong>
              {figures.yearly_probability !== null && (
                <>
                  {" "}
                  and the model <strong>{percent(figures.yearly_probability)}</strong>
                </>
              )}
            </p>
          )}
        </section>
        <section className="card stack" aria-label="What it costs">
          <CostsHeader level={level} levels={run.levels} onLevel={setLevel} />
          {losses ? (
            <Costs
              stressed={losses}
              unstressed={run.result?.unstressed ?? null}
              level={level}
              when={`${step} ${hypercube.horizon}`}
            />
          ) : (
            <p className="muted">It was run without a portfolio.</p>
          )}
          <RunLimits runId={run.id} />
        </section>
        <Prose title="Assumptions" text={hypercube.assumptions} />
        <Prose title="Management actions" text={hypercube.management_actions} />
      </div>
      {earlier && model && <Changes earlier={earlier} review={review} model={model} />}
      <Facts facts={SOURCE_FACTS.map(([label, value]) => [label, value(figures.source)])} />
    </>
  );
}

function Narrative({ hypercube, run, step }: { hypercube: Hypercube; run: Run; step: string }) {
  return (
    <section className="card stack" aria-label="What happens">
      <h2 className="eyebrow">What happens</h2>
      {hypercube.story && <p className="prose">{hypercube.story}</p>}
      <StorySummary hypercube={hypercube} stepName={step} />
      <WhatFollows answer={run.result ?? undefined} core={hypercube.core} />
      <Link to={`/hypercubes/${hypercube.id}?model=${run.model_id}&portfolio=${run.portfolio_id ?? "none"}`}>
        Open the latest revision, with its charts
      </Link>
    </section>
  );
}

function Prose({ title, text }: { title: string; text: string | null | undefined }) {
  return (
    <section className="card stack tight" aria-label={title}>
      <h2 className="eyebrow">{title}</h2>
      {text ? <p className="prose">{text}</p> : <p className="muted">None stated.</p>}
    </section>
  );
}

function Changes({ earlier, review, model }: { earlier: Review; review: Review; model: Model }) {
  return (
    <Panel title={`What changed since revision ${earlier.revision}, the last one decided`}>
      <Difference
        hypercubeId={review.hypercube_id}
        base={earlier.revision}
        revision={review.revision}
        model={model}
      />
    </Panel>
  );
}

function Record({ reviews, shown }: { reviews: Review[]; shown: Review }) {
  const audit = useMay("audit") && <Link to={`/audit?hypercube=${shown.hypercube_id}`}>Audit log</Link>;
  return (
    <Panel title="Who signed" actions={audit}>
      {reviews.map((review) => (
        <div key={review.id} className="stack tight">
          <h3>
            {review === shown ? (
              `Revision ${review.revision}`
            ) : (
              <Link to={`?revision=${review.revision}`}>Revision {review.revision}</Link>
            )}{" "}
            <StateBadge state={review.state} />
          </h3>
          {signatures(review).map((signature) => (
            <p key={signature.deed} className="prose">
              {signed(signature)}
              {signature.comment && `\n“${signature.comment}”`}
            </p>
          ))}
        </div>
      ))}
    </Panel>
  );
}
