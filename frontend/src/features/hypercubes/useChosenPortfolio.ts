import { useQuery } from "@tanstack/react-query";
import { useEffect } from "react";

import { readLocal, writeLocal } from "@/api/local";
import type { Model, PortfolioSummary } from "@/api/types";
import { portfoliosQuery } from "@/features/portfolios/api";
import { kindsOf, lacking } from "@/features/portfolios/positions";
import { useUrlSetting } from "@/ui/useUrlSetting";

export const NO_PORTFOLIO = "none";

/** The portfolio that the address names, or else, of those the model can price, the last used or the newest. */
export function useChosenPortfolio(model: Model) {
  const [wanted, choose] = useUrlSetting("portfolio");
  const query = useQuery(portfoliosQuery);
  const all = query.data ?? [];
  const kinds = kindsOf(model);
  const faultOf = ({ factors }: PortfolioSummary) => lacking(factors, kinds);
  const usual = () => {
    const suited = all.filter((portfolio) => !faultOf(portfolio));
    return suited.find(({ id }) => id === readLocal("portfolio")) ?? suited[0];
  };
  const chosen = wanted === null ? usual() : all.find(({ id }) => id === wanted);
  const fault = chosen && faultOf(chosen);
  const chosenId = chosen?.id;
  useEffect(() => {
    if (chosenId) writeLocal("portfolio", chosenId);
  }, [chosenId]);
  return { query, all, chosen, fault, priced: fault ? undefined : chosen, choose };
}

export type PortfolioChoice = ReturnType<typeof useChosenPortfolio>;
