import { QueryClient, useMutation } from "@tanstack/react-query";

import { ApiError, isOutage, OUTAGE_RETRY_MS } from "./errors";
import type { Job } from "./types";

interface Watched {
  state: { data: unknown; error: Error | null };
}

/** A refetch interval by which a page comes back after an outage. */
const recovering = ({ state }: Watched): number | false => isOutage(state.error) && OUTAGE_RETRY_MS;

export const cache = new QueryClient({
  defaultOptions: {
    queries: {
      // The server may well be on this machine, whatever the browser thinks of the network.
      networkMode: "always",
      retry: (failures, error) => failures < 2 && error instanceof ApiError && error.status === 0,
      refetchInterval: recovering,
    },
    mutations: { networkMode: "always" },
  },
});

/** Lists are cached under `[collection, "list", ...]`, and single records under `[collection, id, ...]`. */
export type Collection = "datasets" | "models" | "hypercubes" | "portfolios" | "runs" | "studies";

/** A request that changes a collection, whose lists are fresh by the time `onDone` is called. */
export function useChange<Result, Input = void>(
  collection: Collection,
  change: (input: Input) => Promise<Result>,
  onDone?: (result: Result) => unknown,
) {
  return useMutation({
    mutationFn: change,
    onSuccess: async (result) => {
      await cache.invalidateQueries({ queryKey: [collection, "list"], refetchType: "all" });
      void onDone?.(result);
    },
  });
}

export const isActive = (job: Job | undefined): boolean =>
  job?.status === "queued" || job?.status === "running";

/** A refetch interval that follows a job, or a list of jobs, until nothing is left running. */
export function following(query: Watched): number | false {
  return recovering(query) || ([query.state.data as Job | Job[] | undefined].flat().some(isActive) && 400);
}
