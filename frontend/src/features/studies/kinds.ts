import type { Study } from "@/api/types";
import type { Permission } from "@/features/accounts/useMay";
import { isTool } from "@/features/toolbox/tools";

interface KindWords {
  title: string;
  question: string;
  group: "model" | "portfolio";
  needs: Permission;
}

/** The studies that have pages of their own. The others belong to the editor. */
export const KINDS = {
  sensitivities: {
    title: "Sensitivities",
    question: "What does each factor's move cost?",
    group: "portfolio",
    needs: "draft",
  },
  risk_matrix: {
    title: "Risk matrix",
    question: "What do two factors' moves cost together?",
    group: "portfolio",
    needs: "draft",
  },
  reverse_stress: {
    title: "Reverse stress test",
    question: "How rare is a given loss, and what causes it?",
    group: "portfolio",
    needs: "draft",
  },
  hedge: {
    title: "Hedge",
    question: "Which trades cut a story's loss the most?",
    group: "portfolio",
    needs: "curate",
  },
  backtest: {
    title: "Backtest",
    question: "Would VaR and ES have held in the past?",
    group: "model",
    needs: "curate",
  },
  crisis_test: {
    title: "Crisis test",
    question: "Would the model have filled in real crises well?",
    group: "model",
    needs: "curate",
  },
  comparison: {
    title: "Several models",
    question: "Do other models agree about a story?",
    group: "model",
    needs: "curate",
  },
  waiting_band: {
    title: "Band on the waiting time",
    question: "How sure can we be of a story's waiting time?",
    group: "model",
    needs: "curate",
  },
} as const satisfies Record<string, KindWords>;

export type PagedKind = keyof typeof KINDS;

export const hasPage = (kind: string): kind is PagedKind => Object.hasOwn(KINDS, kind);

/** Where a study is shown. */
export function studyPath({
  id,
  kind,
  run_id: runId,
}: Pick<Study, "id" | "run_id"> & { kind: string }): string {
  if (hasPage(kind)) return `/studies/${id}`;
  if (isTool(kind)) return `/toolbox/studies/${id}`;
  if (kind === "copulas") return `/toolbox/copulas/${id}`;
  return runId ? `/runs/${runId}?tab=why` : "/hypercubes";
}
