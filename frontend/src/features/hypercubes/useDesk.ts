import { useState } from "react";

import type { Hypercube, Model, PortfolioSummary } from "@/api/types";
import { useTimeline } from "@/features/models/useTimeline";

import { useDraft } from "./draft/useDraft";
import { useEditable } from "./draft/useEditable";
import { useUndoKeys } from "./draft/useUndoKeys";
import { usePreview } from "./preview/usePreview";
import { useRuns } from "./useRuns";

export interface DeskProps {
  stored: Hypercube;
  model: Model;
  portfolio: PortfolioSummary | undefined;
}

/** An open hypercube with its answers, the same at a desk and on the projector. */
export function useDesk({ stored, model, portfolio }: DeskProps) {
  const { draft, state } = useDraft(stored);
  const { story } = state;
  const preview = usePreview(story, model, portfolio);
  const timeline = useTimeline(model, story.horizon);
  const runs = useRuns({ hypercubeId: stored.id, modelId: model.id, portfolio }, draft, state);
  const [level, setLevel] = useState(0.99);
  const { editable, reopen } = useEditable(stored);
  useUndoKeys(draft, editable);
  return {
    stored,
    model,
    portfolio,
    draft,
    state,
    story,
    preview,
    timeline,
    runs,
    level,
    setLevel,
    editable,
    reopen,
  };
}

export type DeskState = ReturnType<typeof useDesk>;
