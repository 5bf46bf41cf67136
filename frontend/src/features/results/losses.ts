import type { Losses, Preview } from "@/api/types";

/** An outcome's losses, if it had a portfolio. */
export function lossesOf(
  outcome: Pick<Preview, "median_loss" | "risk" | "histogram" | "exceedances"> | undefined,
): Losses | null {
  if (!outcome?.histogram || outcome.median_loss === null) return null;
  const { median_loss, risk, histogram, exceedances } = outcome;
  return { median_loss, risk, histogram, exceedances };
}

export const riskAt = (losses: Pick<Losses, "risk"> | null, level: number) =>
  losses?.risk.find((risk) => risk.level === level);

/** The levels that the editor asks for. */
export const LEVELS = [0.95, 0.975, 0.99];
