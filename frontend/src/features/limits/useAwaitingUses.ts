import { useQueries, useQuery } from "@tanstack/react-query";

import type { Schemas } from "@/api/types";
import { committeeQuery } from "@/features/committee/api";

import { runLimitsQuery } from "./api";
import { worstFirst } from "./readings";

export type Use = Schemas["Usage"] & { awaiting?: boolean };

/** What the scenarios that await a decision would use, were they approved. */
export function useAwaitingUses() {
  const committee = useQuery(committeeQuery(undefined));
  const usages = useQueries({
    queries: (committee.data?.awaiting ?? []).map(({ review }) => runLimitsQuery(review.run_id)),
  });
  return {
    uses: usages
      .flatMap(({ data }) => data?.items ?? [])
      .map((use): Use => ({ ...use, awaiting: true }))
      .sort(worstFirst),
    error: committee.error ?? usages.find(({ error }) => error)?.error,
  };
}
