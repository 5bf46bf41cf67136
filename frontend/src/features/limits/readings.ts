import type { Losses, Schemas } from "@/api/types";
import { riskAt } from "@/features/results/losses";
import { amount, percent } from "@/words/numbers";

import type { Limit } from "./api";

export type Reading = Pick<Schemas["Reading"], "standing" | "value" | "usage" | "note">;

export const inTermsOf = ({ measure }: Limit, value: number): string =>
  measure === "chance" ? percent(value, 3) : amount(value);

export function measureWords({ measure, level, loss, book }: Limit): string {
  const what =
    measure === "chance"
      ? `Chance of losing over ${amount(loss ?? 0)}`
      : `${measure === "var" ? "VaR" : "ES"} ${percent(level ?? 0, 6)}`;
  return book ? `${what} of ${book}` : what;
}

/** Rounded away from 100%, so that the figure never contradicts the verdict beside it. */
export function usageWords(usage: number): string {
  const whole = Math.round(usage * 100);
  return `${usage > 1 ? Math.max(101, whole) : usage < 1 ? Math.min(99, Math.max(0, whole)) : whole}%`;
}

export const NEEDS_RUN = "Save as a run to measure it.";
const NO_MEAN = "The loss has no finite mean.";

const unknown = (note: string): Reading => ({ standing: "unknown", value: null, usage: null, note });

/** A limit read off the figures of a story as it is drawn. Books and chances need a stored run. */
export function readOff(limit: Limit, losses: Pick<Losses, "risk">): Reading {
  const { book, measure, level, maximum } = limit;
  const risk = riskAt(losses, level ?? 0);
  if (book || measure === "chance" || !risk) return unknown(NEEDS_RUN);
  // ES is at least VaR, so a VaR above the limit settles it even where ES does not exist.
  const value = risk[measure] ?? (risk.var > maximum ? risk.var : null);
  if (value === null) return unknown(NO_MEAN);
  return {
    standing: value > maximum ? "breach" : value >= limit.near_from ? "near" : "within",
    value,
    usage: value / maximum,
    note: risk[measure] === null ? `${NO_MEAN} This is VaR, which ES cannot be below.` : null,
  };
}

const URGENCY = ["breach", "near", "within", "unknown"];

export const worstFirst = (a: Reading, b: Reading): number =>
  URGENCY.indexOf(a.standing) - URGENCY.indexOf(b.standing) || (b.usage ?? 0) - (a.usage ?? 0);
