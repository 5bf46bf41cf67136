import { useQuery } from "@tanstack/react-query";
import { useEffect } from "react";

import { readLocal, writeLocal } from "@/api/local";
import { withoutExperiments } from "@/features/copulas/stress";
import { useUrlSetting } from "@/ui/useUrlSetting";

import { modelQuery, modelsQuery } from "./api";

/** The model that the address names, or else the one last used here, or else the newest ordinary one. */
export function useChosenModel() {
  const [wanted, choose] = useUrlSetting("model");
  const list = useQuery(modelsQuery);
  const ready = list.data?.filter(({ status }) => status === "done") ?? [];
  const find = (id: unknown) => ready.find((model) => model.id === id)?.id;
  // A list from the cache may not have the wanted model yet.
  const awaited = wanted !== null && !find(wanted) && !list.isFetchedAfterMount;
  const id = awaited
    ? undefined
    : (find(wanted) ?? find(readLocal("model")) ?? (withoutExperiments(ready)[0] ?? ready[0])?.id);
  const detail = useQuery({ ...modelQuery(id ?? ""), enabled: id !== undefined });

  useEffect(() => {
    if (id) writeLocal("model", id);
  }, [id]);

  return {
    id,
    model: detail.data?.status === "done" ? detail.data : undefined,
    /** The address names a model that is not there to be used. */
    missing: wanted !== null && id !== undefined && id !== wanted,
    loading: awaited || list.isPending || (id !== undefined && !detail.error),
    error: list.error ?? detail.error,
    all: list.data ?? [],
    ready,
    choose,
  };
}

export type ModelChoice = ReturnType<typeof useChosenModel>;
