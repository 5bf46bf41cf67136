import { keepPreviousData, useQuery } from "@tanstack/react-query";

import { api, byId, unwrap } from "@/api/client";
import type { HypercubeBody, Model, Preview, Run } from "@/api/types";
import { requestFor } from "@/features/hypercubes/preview/effort";

interface Held {
  id: string;
  revision: number;
}

interface Drawn {
  hypercubeId: string;
  story: HypercubeBody;
  model: Model;
  portfolio: Held;
  /** The editor's own answer is in, so this one does not hold it up. */
  settled: boolean;
}

/** A portfolio under a story as it is being drawn, or under a stored run. */
export type Subject = Drawn | { run: Run; portfolio: Held };

export type Valuation = Pick<Preview, "median_loss" | "risk" | "exceedances" | "details" | "through_time">;

interface Wanted {
  levels: number[];
  thresholds?: number[];
  details?: boolean;
  through_time?: boolean;
}

function ofDrawing({ story: { horizon, core, affects }, model, portfolio }: Drawn, wanted: Wanted) {
  const request = {
    model_id: model.id,
    portfolio_id: portfolio.id,
    portfolio_revision: portfolio.revision,
    hypercube: { horizon, core, affects },
  };
  // The editor's own paths and seed, so that the figures agree with those beside the editor.
  const refined = requestFor({ request, size: model.factors.length * horizon }, true);
  const body = { ...refined, ...wanted, rarity: false, fans: [] };
  return { key: body, ask: (signal: AbortSignal) => unwrap(api.POST("/api/v1/previews", { body, signal })) };
}

function ofRun({ id, result }: Run, { levels, thresholds }: Wanted) {
  const body = { levels, thresholds };
  return {
    key: { id, body },
    ask: async (signal: AbortSignal) => ({
      ...(await unwrap(api.POST("/api/v1/runs/{id}/valuations", { ...byId(id), body, signal }))),
      through_time: result?.through_time ?? null,
    }),
  };
}

export function useValuation(subject: Subject, wanted: Wanted) {
  const { key, ask } = "run" in subject ? ofRun(subject.run, wanted) : ofDrawing(subject, wanted);
  return useQuery({
    queryKey: ["valuation", key],
    queryFn: ({ signal }): Promise<Valuation> => ask(signal),
    enabled: "run" in subject || subject.settled,
    placeholderData: keepPreviousData,
    staleTime: Infinity,
  });
}
