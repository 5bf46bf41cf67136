import { keepPreviousData, useQuery } from "@tanstack/react-query";
import { useEffect, useMemo, useState, useSyncExternalStore } from "react";

import { api, unwrap } from "@/api/client";
import { isOutage, OUTAGE_RETRY_MS } from "@/api/errors";
import type { Model, PortfolioSummary, Preview } from "@/api/types";
import { LEVELS } from "@/features/results/losses";

import type { Story } from "../draft/story";
import { type Question, quickHasEveryFan, quickHasRarity, requestFor } from "./effort";
import { Lane } from "./lane";

function send(question: Question, refined: boolean, signal: AbortSignal): Promise<Preview> {
  return unwrap(api.POST("/api/v1/previews", { body: requestFor(question, refined), signal }));
}

/** The story's answer, and the unstressed one that gives the cones and the figures to compare with. */
export function usePreview(
  { horizon, core, affects }: Story,
  model: Model,
  portfolio: PortfolioSummary | undefined,
) {
  const [lane] = useState(() => new Lane(send));
  const { reply, lastRefined, failure } = useSyncExternalStore(lane.subscribe, lane.snapshot);
  const size = model.factors.length * horizon;
  const [portfolioId, revision] = [portfolio?.id, portfolio?.revision];
  const common = useMemo(
    () => ({ model_id: model.id, portfolio_id: portfolioId, portfolio_revision: revision, levels: LEVELS }),
    [model.id, portfolioId, revision],
  );
  const question = useMemo(
    (): Question => ({ request: { ...common, hypercube: { horizon, core, affects } }, size }),
    [common, horizon, core, affects, size],
  );

  useEffect(() => lane.ask(question), [lane, question]);
  useEffect(() => () => lane.stop(), [lane]);
  useEffect(() => {
    if (!isOutage(failure?.error)) return;
    const timer = setTimeout(() => lane.ask(question), OUTAGE_RETRY_MS);
    return () => clearTimeout(timer);
  }, [failure, lane, question]);

  const baseline = useQuery({
    queryKey: ["unstressed", common, horizon, size],
    queryFn: ({ signal }) => send({ request: { ...common, hypercube: { horizon } }, size }, true, signal),
    placeholderData: keepPreviousData,
    staleTime: Infinity,
  });

  const current = reply?.question === question;
  function newestWith(quickHas: (asked: Question) => boolean) {
    const found = reply && quickHas(reply.question) ? reply : lastRefined;
    return (
      found && {
        answer: found.answer,
        horizon: found.question.request.hypercube.horizon,
        stale: found.question !== question,
      }
    );
  }
  return {
    answer: reply?.answer,
    /** The horizon that `answer` is for. */
    horizon: reply?.question.request.hypercube.horizon ?? horizon,
    stage: current ? (reply.refined ? "refined" : "rough") : "stale",
    /** The newest answer that has every factor's fan. */
    whole: newestWith(quickHasEveryFan),
    /** The newest answer that has the rarity. */
    rare: newestWith(quickHasRarity),
    unstressed: baseline.data,
    unstressedStale: baseline.isPlaceholderData,
    error: failure?.question === question ? failure.error : baseline.error,
    retry: () => {
      lane.ask(question);
      if (baseline.error) void baseline.refetch();
    },
  } as const;
}
