import { useQuery } from "@tanstack/react-query";
import type { ReactNode } from "react";
import { Link } from "react-router";

import type { Model } from "@/api/types";
import { hypercubesQuery } from "@/features/hypercubes/api";
import { suits } from "@/features/hypercubes/draft/story";
import { portfoliosQuery } from "@/features/portfolios/api";
import { kindsOf, lacking } from "@/features/portfolios/positions";
import { Empty } from "@/ui/Page";
import { SelectField } from "@/ui/SelectField";
import { useUrlSetting } from "@/ui/useUrlSetting";

const NONE = "none";

function useChoice<T extends { id: string; name: string }>(
  label: string,
  suited: T[],
  whenEmpty: ReactNode,
  optional = false,
) {
  const [wanted, choose] = useUrlSetting(label.toLowerCase());
  const chosen =
    optional && wanted === NONE ? undefined : (suited.find(({ id }) => id === wanted) ?? suited[0]);
  const options = suited.map(({ id, name }) => [id, name] as const);
  const replaced = chosen && wanted !== null && wanted !== chosen.id;
  const field = (
    <SelectField
      label={label}
      hint={chosen || optional ? undefined : whenEmpty}
      error={replaced ? "The one in the link does not suit this model, so this one is used." : undefined}
      value={chosen?.id ?? NONE}
      options={optional || !chosen ? [...options, [NONE, "None"]] : options}
      onChange={choose}
    />
  );
  return { chosen, field };
}

export function usePortfolioChoice(model: Model, optional?: boolean) {
  const kinds = kindsOf(model);
  const suited = useQuery(portfoliosQuery).data?.filter(({ factors }) => !lacking(factors, kinds)) ?? [];
  const enter = (
    <Link to={`/portfolios/new?model=${model.id}`}>Enter a portfolio that this model can price</Link>
  );
  return useChoice("Portfolio", suited, enter, optional);
}

export function useHypercubeChoice(model: Model) {
  const suited = useQuery(hypercubesQuery).data?.filter((hypercube) => suits(hypercube, model)) ?? [];
  return useChoice(
    "Hypercube",
    suited,
    <Link to={`/hypercubes?model=${model.id}`}>Draw a story for this model</Link>,
  );
}

export function NeedsHistory() {
  return (
    <Empty title="This needs a fitted model">
      An imported model has no history to be tested on. Choose another.
    </Empty>
  );
}
