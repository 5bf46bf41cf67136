import { queryOptions } from "@tanstack/react-query";

import { cache } from "@/api/cache";
import { api, byId, everyPage, ifMatch, unwrap } from "@/api/client";
import type { Hypercube, HypercubeBody } from "@/api/types";
import { stepName } from "@/words/dates";

export const hypercubesQuery = queryOptions({
  queryKey: ["hypercubes", "list"],
  queryFn: () => everyPage((query) => api.GET("/api/v1/hypercubes", { params: { query } })),
});

export const getHypercube = (id: string, revision?: number) =>
  unwrap(api.GET("/api/v1/hypercubes/{id}", { params: { path: { id }, query: { revision } } }));

export const hypercubeQuery = (id: string, revision?: number) =>
  queryOptions({
    queryKey: ["hypercubes", id, revision ?? "latest"],
    queryFn: () => getHypercube(id, revision),
  });

/** An empty box in the editor is an absent field. */
const withoutBlanks = (body: HypercubeBody): HypercubeBody => ({
  ...body,
  name: body.name?.trim() ? body.name : null,
  story: body.story?.trim() ? body.story : null,
  assumptions: body.assumptions?.trim() ? body.assumptions : null,
  management_actions: body.management_actions?.trim() ? body.management_actions : null,
});

export const createHypercube = (body: HypercubeBody) =>
  unwrap(api.POST("/api/v1/hypercubes", { body: withoutBlanks(body) }));

const FIRST_HORIZONS: Record<string, number | undefined> = { week: 13, month: 12, quarter: 8 };

export const startHypercube = (stepsPerYear: number | null | undefined) =>
  createHypercube({ name: "Untitled story", horizon: FIRST_HORIZONS[stepName(stepsPerYear ?? 0)] ?? 20 });

export async function reviseHypercube(id: string, revision: number, body: HypercubeBody): Promise<Hypercube> {
  const saved = await unwrap(
    api.PUT("/api/v1/hypercubes/{id}", { ...ifMatch(id, revision), body: withoutBlanks(body) }),
  );
  cache.setQueryData(hypercubeQuery(id).queryKey, saved);
  cache.setQueryData(hypercubesQuery.queryKey, (all) => all?.map((old) => (old.id === id ? saved : old)));
  return saved;
}

export const deleteHypercube = (id: string) => unwrap(api.DELETE("/api/v1/hypercubes/{id}", byId(id)));
