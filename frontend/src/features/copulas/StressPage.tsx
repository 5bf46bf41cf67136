import { useQuery } from "@tanstack/react-query";
import { useState } from "react";
import { Link, useNavigate, useSearchParams } from "react-router";

import { useChange } from "@/api/cache";
import { errorAt, errorBesides } from "@/api/errors";
import { fitModel, modelQuery, modelsQuery } from "@/features/models/api";
import { Blocks } from "@/features/models/fit/Dependence";
import type { Options } from "@/features/models/fit/options";
import { FactorChecklist } from "@/ui/FactorChecklist";
import { Form } from "@/ui/Form";
import { JobBadge } from "@/ui/Job";
import { More } from "@/ui/More";
import { ListCard, Page } from "@/ui/Page";
import { SelectField } from "@/ui/SelectField";

import { baseOf, isStressed, leadersOf } from "./stress";
import { TailFields } from "./TailFields";
import { type FormProps, WithData } from "./WithData";

const ROTATIONS = [
  ["", "The likeliest"],
  ["0", "None"],
  ["180", "180°: the other tail"],
  ["90", "90°: the first of two turned over"],
  ["270", "270°: the second of two turned over"],
] as const;

const FITS = [
  ["ranks", "Ranks"],
  ["margins", "The fitted margins first"],
] as const;

export function StressPage() {
  const likeId = useSearchParams()[0].get("like");
  const like = useQuery({ ...modelQuery(likeId ?? ""), enabled: likeId !== null });
  const made = useQuery({
    ...modelsQuery,
    select: (all) => all.filter(isStressed),
  });
  return (
    <Page
      title="Stress the dependence"
      lead="Fit a model with another copula or a tighter tail, and see it beside the same model without."
    >
      <WithData>
        {(props) =>
          !like.isLoading && (
            <StressForm
              {...props}
              like={like.data?.dataset_id === props.dataset.id ? like.data.options : null}
            />
          )
        }
      </WithData>
      <ListCard
        label="Models with another copula or tail"
        query={made}
        empty={["No such models yet", "Fit one above. It can then be chosen in the editor like any other."]}
        columns={[
          { head: "Model", cell: ({ id, name }) => <Link to={`/toolbox/tails/${id}`}>{name}</Link> },
          { head: "Copula", cell: ({ copula }) => copula?.title },
          { head: "Status", cell: (model) => <JobBadge job={model} />, numeric: true },
        ]}
      />
    </Page>
  );
}

function StressForm({ dataset, families, like }: FormProps & { like: Options | null }) {
  const navigate = useNavigate();
  const [search] = useSearchParams();
  const all = dataset.factors.map(({ name }) => name);
  const [options, setOptions] = useState((): Options => {
    const linked = all.filter((name) => search.getAll("factor").includes(name));
    const copula = families.find(({ family }) => family === search.get("copula"))?.family ?? "t";
    const tail = baseOf({ copula }) ? null : ({ method: "pieced" } as const);
    return like ?? { factors: linked.length > 0 ? linked : all, copula, tail, drivers: [] };
  });
  const change = (changes: Options) => setOptions({ ...options, ...changes });
  const names = options.factors ?? all;
  const family = families.find((own) => own.family === options.copula);
  const tailWords = options.tail ? `, ${options.tail.method} tail` : "";
  const name = `${family?.title ?? "Empirical"}${tailWords} (${dataset.name.slice(0, 100)})`;
  const fitting = useChange(
    "models",
    () => fitModel({ ...options, dataset_id: dataset.id, name }),
    ({ id }) => navigate(`/toolbox/tails/${id}`),
  );
  const { error } = fitting;
  const state = {
    ...fitting,
    error: errorBesides(error, ["factors", "copula", "rotation", "tail", "blocks"]),
  };
  const choose = (copula: Options["copula"]) =>
    change({
      copula,
      rotation: null,
      dof: null,
      copula_fit: "ranks",
      tail: options.tail?.method === "spectral" ? null : options.tail,
    });
  return (
    <Form action="Fit" state={state} disabled={!baseOf(options)} onSubmit={fitting.mutate}>
      <FactorChecklist
        label="Factors"
        names={all}
        chosen={names}
        error={errorAt(error, "factors")}
        onChange={(factors) => change({ factors })}
      />
      <div className="fields three">
        <SelectField
          label="Copula"
          hint={family ? `For up to ${family.max_dimension} factors or blocks.` : "The data's own ranks."}
          error={errorAt(error, "copula")}
          value={options.copula ?? "t"}
          options={[...families.map((own) => [own.family, own.title] as const), ["empirical", "Empirical"]]}
          onChange={choose}
        />
        <SelectField
          label="Rotation"
          disabled={!family?.rotates}
          error={errorAt(error, "rotation")}
          value={String(options.rotation ?? "")}
          options={ROTATIONS}
          onChange={(text) => change({ rotation: text ? (Number(text) as Options["rotation"]) : null })}
        />
        <SelectField
          label="Fitted by"
          disabled={!family?.rotates}
          value={options.copula_fit ?? "ranks"}
          options={FITS}
          onChange={(fit) => change({ copula_fit: fit })}
        />
      </div>
      <TailFields names={leadersOf(names, options)} options={options} error={error} change={change} />
      <More title="Blocks, for many factors" wanted={!!errorAt(error, "blocks") || !!like?.blocks?.length}>
        <div className="stack">
          <Blocks names={names} options={options} error={error} change={change} />
        </div>
      </More>
      {!baseOf(options) && (
        <p className="muted">This is the usual model. Choose another copula, or a tail.</p>
      )}
    </Form>
  );
}
