import type { ReactNode } from "react";
import { Link } from "react-router";

import { ApiError } from "@/api/errors";
import { useMay } from "@/features/accounts/useMay";
import { LiveLimits } from "@/features/limits/Usage";
import { Costs, CostsHeader } from "@/features/results/Costs";
import { HowRare } from "@/features/results/HowRare";
import { LEVELS, lossesOf } from "@/features/results/losses";
import { Button } from "@/ui/Button";
import { Notice, Notices } from "@/ui/Notice";
import { Term } from "@/ui/Term";
import { count } from "@/words/numbers";

import type { DeskState } from "./useDesk";

interface AnswersProps {
  desk: DeskState;
  belowRarity?: ReactNode;
  footer?: ReactNode;
}

const STAGES = { stale: "Working…", rough: "Refining…", refined: "" };

export function Answers({ desk, belowRarity, footer }: AnswersProps) {
  const { stored, model, portfolio, preview, runs, level } = desk;
  const { stepName } = desk.timeline;
  const runId = runs.current?.status === "done" ? runs.current.id : undefined;
  const mayCurate = useMay("curate");
  const { answer, rare, stage, error } = preview;
  const losses = lossesOf(answer);
  const dimmed = (also = false) => `answer stack ${stage === "stale" || also ? "stale" : ""}`;
  return (
    <div className="answers card stack" data-stage={stage}>
      {error && (
        <Notice tone="error">
          {error.message}
          {!(error instanceof ApiError && error.status === 422) && (
            <Button onClick={preview.retry}>Try again</Button>
          )}
        </Notice>
      )}
      <section className="stack tight" aria-label="How rare">
        <header className="panel-head row">
          <h2 className="eyebrow">
            <Term is="waitingTime">How rare</Term>
          </h2>
          <span className="muted small push">{!error && STAGES[stage]}</span>
        </header>
        <div
          className={`${dimmed(rare?.stale)} tight rarity`}
          aria-live="polite"
          aria-busy={stage !== "refined"}
        >
          {rare ? (
            <HowRare
              rarity={rare.answer.rarity}
              precedents={rare.answer.precedents}
              horizon={count(rare.horizon, stepName)}
            />
          ) : (
            !error && <p className="loading">Working out how rare it is…</p>
          )}
        </div>
        {belowRarity}
      </section>
      <section className="stack tight" aria-label="What it costs">
        <CostsHeader level={level} levels={LEVELS} onLevel={desk.setLevel} />
        <div className={dimmed(preview.unstressedStale)}>
          {losses && (
            <Costs
              stressed={losses}
              unstressed={lossesOf(preview.unstressed)}
              level={level}
              when={`${stepName} ${preview.horizon}`}
            />
          )}
          {losses && portfolio && (
            <LiveLimits hypercubeId={stored.id} portfolioId={portfolio.id} losses={losses} runId={runId} />
          )}
          {answer && !losses && (
            <p className="muted">
              Choose a portfolio
              {mayCurate && (
                <>
                  , or <Link to={`/portfolios/new?model=${model.id}`}>enter one</Link>,
                </>
              )}{" "}
              to see the loss.
            </p>
          )}
        </div>
      </section>
      {answer && answer.warnings.length > 0 && (
        <div className={`${dimmed()} tight small`}>
          <Notices tone="warning" messages={answer.warnings} />
        </div>
      )}
      {footer}
    </div>
  );
}
