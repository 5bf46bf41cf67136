import { queryOptions } from "@tanstack/react-query";

import { following, isActive } from "@/api/cache";
import { api, byId, unwrap } from "@/api/client";
import type { Run, RunRequest } from "@/api/types";

/** One page only, by default of the newest 100: there may be a great many. */
export const runsQuery = (query: {
  hypercube_id?: string;
  model_id?: string;
  limit?: number;
  offset?: number;
}) =>
  queryOptions({
    queryKey: ["runs", "list", query],
    queryFn: () => unwrap(api.GET("/api/v1/runs", { params: { query: { limit: 100, ...query } } })),
    refetchInterval: ({ state }) => following({ state: { ...state, data: state.data?.items } }),
  });

export const runQuery = (id: string) =>
  queryOptions({
    queryKey: ["runs", id],
    queryFn: () => unwrap(api.GET("/api/v1/runs/{id}", byId(id))),
    refetchInterval: following,
  });

export const startRun = (body: RunRequest) => unwrap(api.POST("/api/v1/runs", { body }));

/** With the same inputs and seed. */
export const repeatRun = (run: Run) =>
  startRun({
    name: run.name,
    model_id: run.model_id,
    dof: run.dof,
    hypercube_id: run.hypercube_id,
    hypercube_revision: run.hypercube_revision,
    portfolio_id: run.portfolio_id,
    portfolio_revision: run.portfolio_revision,
    paths: run.paths,
    seed: run.seed,
    levels: run.levels,
    thresholds: run.thresholds,
    details: run.details,
    through_time: run.through_time,
    rarity: run.rarity,
    unstressed: run.unstressed,
  });

export const cancelRun = (id: string) => unwrap(api.POST("/api/v1/runs/{id}/cancel", byId(id)));

export const renameRun = (id: string, name: string) =>
  unwrap(api.PATCH("/api/v1/runs/{id}", { ...byId(id), body: { name } }));

export const deleteRun = (id: string) => unwrap(api.DELETE("/api/v1/runs/{id}", byId(id)));

/** Resolves when the run is done, and fails if it ends any other way. */
export async function awaitRun(id: string): Promise<void> {
  let run;
  do run = await unwrap(api.GET("/api/v1/runs/{id}", { params: { path: { id }, query: { wait: 20 } } }));
  while (isActive(run));
  if (run.status !== "done") throw new Error(run.error ?? "The run was cancelled.");
}
