import { useQuery } from "@tanstack/react-query";
import { useMemo } from "react";

import { commentsQuery } from "@/features/comments/api";
import { Comments } from "@/features/comments/Comments";
import { Fans } from "@/features/results/Fans";
import { LossDistribution } from "@/features/results/LossDistribution";
import { lossesOf } from "@/features/results/losses";
import { LossTail } from "@/features/results/LossTail";
import { publishedPaths } from "@/features/results/published";
import { WhoLoses } from "@/features/results/WhoLoses";
import { History } from "@/features/revisions/History";
import { RunList } from "@/features/runs/RunList";
import { WhyRare } from "@/features/studies/WhyRare";
import { Empty } from "@/ui/Page";
import { Tabs } from "@/ui/Tabs";

import { Assumptions } from "./Assumptions";
import type { DeskState } from "./useDesk";

export function Details({ desk }: { desk: DeskState }) {
  const { stored, draft, editable, story, model, portfolio, timeline, preview, runs, level } = desk;
  const hypercubeId = stored.id;
  const comments = useQuery(commentsQuery(hypercubeId)).data?.length;
  const subject = portfolio && { hypercubeId, story, model, portfolio, settled: preview.stage === "refined" };
  const { answer, whole, rare, unstressed } = preview;
  const losses = useMemo(() => lossesOf(answer), [answer]);
  const usualLosses = useMemo(() => lossesOf(unstressed), [unstressed]);
  const published = useMemo(() => publishedPaths(story.reference, model), [story.reference, model]);
  const waiting = <p className="loading">{preview.error ? "There is no answer to show." : "Working…"}</p>;

  const fans = whole && (
    <div className={`answer ${whole.stale ? "stale" : ""}`}>
      <Fans
        published={published}
        fans={whole.answer.factors}
        cones={unstressed?.factors}
        omit={story.core.map(({ factor }) => factor)}
        heldStill={whole.answer.held_still}
        timeline={timeline}
      />
    </div>
  );
  const distribution = losses ? (
    <div className={`answer ${preview.stage === "stale" || preview.unstressedStale ? "stale" : ""}`}>
      <LossDistribution stressed={losses} unstressed={usualLosses} level={level} />
      {subject && <LossTail subject={subject} level={level} timeline={timeline} />}
    </div>
  ) : (
    <Empty title="No portfolio">Choose a portfolio to see how its loss is distributed.</Empty>
  );
  const why = rare?.answer.rarity ? (
    <WhyRare model={model} runId={runs.current?.id} finishedRun={runs.finished} />
  ) : (
    <Empty title="Nothing rare yet">Move a point that counts away from today's level.</Empty>
  );
  return (
    <Tabs
      label="Details"
      tabs={[
        { key: "factors", label: "Other factors", content: fans ?? waiting },
        { key: "losses", label: "Loss distribution", content: answer ? distribution : waiting },
        { key: "who", label: "Who loses", content: <WhoLoses subject={subject} level={level} /> },
        { key: "why", label: "Why it is rare", content: rare ? why : waiting },
        {
          key: "assumptions",
          label: "Assumptions",
          content: (
            <Assumptions
              story={story}
              edit={editable ? draft.edit : undefined}
              rarity={rare?.answer.rarity}
            />
          ),
        },
        {
          key: "comments",
          label: comments ? `Comments (${comments})` : "Comments",
          content: <Comments hypercubeId={hypercubeId} revision={stored.revision} />,
        },
        {
          key: "history",
          label: "History",
          content: <History stored={stored} model={model} saveFirst={() => draft.flush()} />,
        },
        {
          key: "runs",
          label: runs.total ? `Runs (${runs.total})` : "Runs",
          content: <RunList hypercubeId={hypercubeId} />,
        },
      ]}
    />
  );
}
