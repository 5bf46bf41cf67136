import { useQuery } from "@tanstack/react-query";
import { useState } from "react";
import { Link, useNavigate, useParams } from "react-router";

import type { Hypercube, Model, Run } from "@/api/types";
import { useMay } from "@/features/accounts/useMay";
import { hypercubeQuery } from "@/features/hypercubes/api";
import { StorySummary } from "@/features/hypercubes/StorySummary";
import { RunLimits } from "@/features/limits/Usage";
import { modelQuery } from "@/features/models/api";
import { useTimeline } from "@/features/models/useTimeline";
import { portfolioQuery } from "@/features/portfolios/api";
import { Costs, CostsHeader } from "@/features/results/Costs";
import { Fans } from "@/features/results/Fans";
import { HowRare } from "@/features/results/HowRare";
import { LossDistribution } from "@/features/results/LossDistribution";
import { lossesOf } from "@/features/results/losses";
import { LossTail } from "@/features/results/LossTail";
import { publishedPaths } from "@/features/results/published";
import { WhatFollows } from "@/features/results/WhatFollows";
import { WhoLoses } from "@/features/results/WhoLoses";
import { ReportLinks } from "@/features/review/Documents";
import { WhyRare } from "@/features/studies/WhyRare";
import { JobProgress } from "@/ui/Job";
import { Notices } from "@/ui/Notice";
import { Facts, Loaded, Page } from "@/ui/Page";
import { DeleteAction, RenameAction } from "@/ui/RecordActions";
import { Tabs } from "@/ui/Tabs";
import { Term } from "@/ui/Term";
import { fullDate, moment } from "@/words/dates";
import { count } from "@/words/numbers";

import { cancelRun, deleteRun, renameRun, runQuery } from "./api";
import { Exports } from "./Exports";
import { Pruned } from "./Pruned";

export function RunPage() {
  const { id = "" } = useParams();
  return <Loaded query={useQuery(runQuery(id))}>{(run) => <StoredRun key={id} run={run} />}</Loaded>;
}

function StoredRun({ run }: { run: Run }) {
  const navigate = useNavigate();
  const model = useQuery(modelQuery(run.model_id));
  const hypercube = useQuery(hypercubeQuery(run.hypercube_id, run.hypercube_revision));
  const actions = (
    <>
      {useMay("draft") && (
        <>
          <RenameAction collection="runs" record={run} rename={renameRun} />
          <DeleteAction
            collection="runs"
            record={run}
            remove={deleteRun}
            onDeleted={() => navigate("/runs")}
          />
        </>
      )}
      {run.result && <ReportLinks runId={run.id} />}
      {run.result && <Exports run={run} />}
    </>
  );
  return (
    <Page title={run.name} lead={hypercube.data?.story} actions={actions}>
      <JobProgress job={run} doing="Running" cancel={cancelRun} />
      <Pruned run={run} />
      <Loaded query={model}>
        {(model) => (
          <Loaded query={hypercube}>
            {(hypercube) => <Result run={run} model={model} hypercube={hypercube} />}
          </Loaded>
        )}
      </Loaded>
    </Page>
  );
}

interface Parts {
  run: Run;
  model: Model;
  hypercube: Hypercube;
}

function PortfolioLink({ id, revision }: { id: string; revision: number }) {
  const name = useQuery(portfolioQuery(id, revision)).data?.name ?? "Portfolio";
  return <Link to={`/portfolios/${id}`}>{`${name}, revision ${revision}`}</Link>;
}

function Provenance({ run, model, hypercube }: Parts) {
  const editor = `/hypercubes/${hypercube.id}?model=${model.id}&portfolio=${run.portfolio_id ?? "none"}`;
  return (
    <Facts
      facts={[
        ["Hypercube", <Link to={editor}>{`${hypercube.name}, revision ${run.hypercube_revision}`}</Link>],
        [
          model.today ? `Model, as of ${fullDate(model.today)}` : "Model",
          <>
            <Link to={`/models/${model.id}`}>{model.name}</Link>
            {run.dof !== null && `, stressed to ${run.dof} degrees of freedom`}
          </>,
        ],
        [
          "Portfolio",
          run.portfolio_id && run.portfolio_revision ? (
            <PortfolioLink id={run.portfolio_id} revision={run.portfolio_revision} />
          ) : (
            "None"
          ),
        ],
        ["Paths", count(run.paths)],
        [<Term is="seed">Seed</Term>, run.seed],
        ["Version", run.version],
        ["Made", moment(run.created_at)],
      ]}
    />
  );
}

function Result({ run, model, hypercube }: Parts) {
  const timeline = useTimeline(model, hypercube.horizon);
  const [level, setLevel] = useState(Math.max(...run.levels));
  const { portfolio_id: id, portfolio_revision: revision } = run;
  const subject = id && revision && !run.pruned_at ? { run, portfolio: { id, revision } } : undefined;
  const { result } = run;
  const provenance = <Provenance run={run} model={model} hypercube={hypercube} />;
  if (!result) return provenance;
  const losses = lossesOf(result);
  const horizon = count(hypercube.horizon, timeline.stepName);

  const tabs = [
    {
      key: "factors",
      label: "Factors",
      content: (
        <Fans
          published={publishedPaths(hypercube.reference ?? [], model)}
          fans={result.factors}
          heldStill={result.held_still}
          timeline={timeline}
        />
      ),
    },
    losses && {
      key: "losses",
      label: "Loss distribution",
      content: (
        <>
          <LossDistribution stressed={losses} unstressed={result.unstressed} level={level} />
          {subject && <LossTail subject={subject} level={level} timeline={timeline} />}
        </>
      ),
    },
    subject && {
      key: "who",
      label: "Who loses",
      content: <WhoLoses subject={subject} level={level} />,
    },
    result.rarity && {
      key: "why",
      label: "Why it is rare",
      content: <WhyRare model={model} runId={run.id} finishedRun={() => Promise.resolve(run.id)} />,
    },
  ];
  return (
    <>
      <Notices tone="warning" messages={result.warnings} />
      <div className="columns">
        <section className="card stack">
          <h2 className="eyebrow">What happens</h2>
          <StorySummary hypercube={hypercube} stepName={timeline.stepName} />
          <WhatFollows answer={result} core={hypercube.core} />
        </section>
        <section className="card stack" aria-label="How rare">
          <h2 className="eyebrow">How rare</h2>
          {result.rarity ? (
            <HowRare rarity={result.rarity} horizon={horizon} />
          ) : (
            <p className="muted">Not measured in this run.</p>
          )}
        </section>
        {losses && (
          <section className="card stack">
            <CostsHeader level={level} levels={run.levels} onLevel={setLevel} />
            <Costs
              stressed={losses}
              unstressed={result.unstressed}
              level={level}
              when={`${timeline.stepName} ${hypercube.horizon}`}
            />
            {subject && <RunLimits runId={run.id} />}
          </section>
        )}
      </div>
      {provenance}
      <Tabs label="Details" tabs={tabs.filter((tab) => !!tab)} />
    </>
  );
}
