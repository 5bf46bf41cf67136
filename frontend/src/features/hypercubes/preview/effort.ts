import type { PreviewRequest } from "@/api/types";

import { clamp } from "../editor/points";

export interface Question {
  request: PreviewRequest;
  /** Steps × the model's factors. */
  size: number;
}

/** Paths × steps × factors that a refined answer may cost. */
const REFINED_BUDGET = 1e8;

/** A thousand fans are too much to send at every move of the pointer. */
export const quickHasEveryFan = ({ size }: Question): boolean => size <= 2000;

/** The rarity of a long story on many factors takes seconds, and its losses should not wait for that. */
export const quickHasRarity = ({ request: { hypercube } }: Question): boolean =>
  hypercube.horizon * (hypercube.core?.length ?? 0) <= 200;

export function requestFor(question: Question, refined: boolean): PreviewRequest {
  const { request, size } = question;
  if (refined) return { ...request, paths: clamp(Math.round(REFINED_BUDGET / size), 2000, 20_000) };
  const fans = quickHasEveryFan(question) ? undefined : request.hypercube.core?.map(({ factor }) => factor);
  return { ...request, quick: true, fans, rarity: quickHasRarity(question) };
}
