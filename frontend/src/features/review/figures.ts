import type { Schemas } from "@/api/types";
import { riskAt } from "@/features/results/losses";
import { amount, percent } from "@/words/numbers";
import { waitingSentence, waitingTime } from "@/words/rarity";

export type Figures = Schemas["Figures"];

/** One of the losses that a run states. `of` is null if it has no finite mean, and undefined if not measured. */
export interface Measure {
  key: string;
  name: string;
  of: (figures: Figures | null) => number | null | undefined;
}

export const MEDIAN: Measure = {
  key: "median",
  name: "Median loss",
  of: (figures) => figures?.median_loss ?? undefined,
};

export function measuresIn(all: readonly Figures[]): Measure[] {
  const levels = [...new Set(all.flatMap(({ risk }) => risk.map(({ level }) => level)))].sort(
    (a, b) => a - b,
  );
  const at = (level: number, field: "var" | "es", name: string): Measure => ({
    key: `${field}-${level}`,
    name: `${name} ${percent(level, 6)}`,
    of: (figures) => riskAt(figures, level)?.[field],
  });
  return [MEDIAN, ...levels.flatMap((level) => [at(level, "var", "VaR"), at(level, "es", "ES")])];
}

export const lossWords = (loss: number | null | undefined): string =>
  loss === undefined ? "–" : loss === null ? "no finite mean" : amount(loss);

export const onceIn = (figures: Figures | null): string =>
  figures?.rarity ? waitingTime(figures.rarity.long_run) : "–";

export const chanceOrDash = (chance: number | null | undefined): string =>
  chance == null ? "–" : percent(chance);

/** The figures for a reader who knows no terms. */
export function inShort({ rarity, median_loss: median, risk }: Figures): string {
  const worst = risk.toSorted((a, b) => a.level - b.level).at(-1);
  const sentences = [
    rarity &&
      `By the model, something at least this severe ${rarity.long_run.waiting_years === null ? "is" : "happens"} ${waitingSentence(rarity.long_run).toLowerCase()}.`,
    median !== null &&
      `If it happens, the portfolio typically ${median < 0 ? "gains" : "loses"} ${amount(Math.abs(median))}.`,
    worst &&
      worst.var > 0 &&
      `In the worst ${percent(1 - worst.level, 6)} of cases it loses ${amount(worst.var)} or more.`,
  ];
  return sentences.filter(Boolean).join(" ");
}

export const basisWords = ({ source }: Figures): string =>
  `${source.model_name} · ${source.portfolio_name ? `${source.portfolio_name} r${source.portfolio_revision ?? ""}` : "no portfolio"}`;
