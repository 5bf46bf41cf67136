import { useQuery } from "@tanstack/react-query";

import { isActive, useChange } from "@/api/cache";
import type { PortfolioSummary } from "@/api/types";
import { LEVELS } from "@/features/results/losses";
import { awaitRun, runsQuery, startRun } from "@/features/runs/api";

import type { Draft, DraftState } from "./draft/draft";

interface Subject {
  hypercubeId: string;
  modelId: string;
  portfolio: PortfolioSummary | undefined;
}

/** The newest run of exactly what is on screen, and the way to store one. */
export function useRuns({ hypercubeId, modelId, portfolio }: Subject, draft: Draft, state: DraftState) {
  const runs = useQuery(runsQuery({ hypercube_id: hypercubeId }));
  const starting = useChange("runs", async () => {
    await draft.flush();
    return startRun({
      model_id: modelId,
      hypercube_id: hypercubeId,
      hypercube_revision: draft.snapshot().revision,
      portfolio_id: portfolio?.id,
      portfolio_revision: portfolio?.revision,
      levels: LEVELS,
      through_time: !!portfolio,
    });
  });
  const current = runs.data?.items.find(
    (run) =>
      state.saved &&
      !run.pruned_at &&
      run.hypercube_revision === state.revision &&
      run.model_id === modelId &&
      run.dof === null &&
      run.portfolio_id === (portfolio?.id ?? null) &&
      run.portfolio_revision === (portfolio?.revision ?? null),
  );

  async function finished(): Promise<string> {
    const { id } =
      current && (current.status === "done" || isActive(current)) ? current : await starting.mutateAsync();
    await awaitRun(id);
    return id;
  }

  return { current, total: runs.data?.total ?? 0, starting, finished };
}

export type RunsState = ReturnType<typeof useRuns>;
