import { useQuery } from "@tanstack/react-query";
import { useState } from "react";
import { Link, Navigate, useParams } from "react-router";

import { cache, useChange } from "@/api/cache";
import { api, unwrap } from "@/api/client";
import type { Model } from "@/api/types";
import { useMay } from "@/features/accounts/useMay";
import { NoteList } from "@/features/evidence/Findings";
import { hypercubesQuery } from "@/features/hypercubes/api";
import { suits } from "@/features/hypercubes/draft/story";
import { cancelModel, fitModel, modelQuery, modelsQuery } from "@/features/models/api";
import type { Options } from "@/features/models/fit/options";
import { portfoliosQuery } from "@/features/portfolios/api";
import { cancelStudy, startStudy, studyQuery } from "@/features/studies/api";
import { Comparison } from "@/features/studies/modelRisk/Comparison";
import { usePortfolioChoice } from "@/features/studies/subjects";
import { Form } from "@/ui/Form";
import { JobProgress } from "@/ui/Job";
import { Notices } from "@/ui/Notice";
import { Loaded, Page } from "@/ui/Page";
import { SelectField } from "@/ui/SelectField";
import { TextField } from "@/ui/TextField";
import { useUrlSetting } from "@/ui/useUrlSetting";

import { baseName, baseOf } from "./stress";

const PATHS = { plain: 200_000, story: 20_000 };

export function EffectPage() {
  const { id = "" } = useParams();
  return <Loaded query={useQuery(modelQuery(id))}>{(model) => <Effect key={id} model={model} />}</Loaded>;
}

function Effect({ model }: { model: Model }) {
  const [studyId, showStudy] = useUrlSetting("study");
  const study = useQuery(studyQuery(studyId ?? undefined)).data;
  const [portfolios, mayFit] = [useQuery(portfoliosQuery), useMay("curate")];
  const base = model.options && baseOf(model.options);
  if (!base) return <Navigate replace to={`/models/${model.id}`} />;
  const said = (wanted: string) =>
    model.notes.flatMap(({ factor, severity, message }) => (!factor && severity === wanted ? message : []));
  const actions = (
    <>
      <Link className="button" to={`/models/${model.id}`}>
        See the model
      </Link>
      {mayFit && (
        <Link className="button" to={`/toolbox/tails?dataset=${model.dataset_id}&like=${model.id}`}>
          Change and fit again
        </Link>
      )}
    </>
  );
  const lead = `Its base is the same model ${model.options?.tail ? "without the tail stress" : "with a t copula"}. Neither has drivers.`;
  return (
    <Page title={model.name} lead={lead} actions={actions}>
      <Notices tone="warning" messages={said("warning")} />
      <NoteList notes={said("info")} />
      <fieldset className="card roomy stack" disabled={!mayFit}>
        <JobProgress job={model} doing="Fitting" cancel={cancelModel} />
        {model.status === "done" && (
          <Loaded query={portfolios}>
            {() => <EffectForm model={model} base={base} onStarted={showStudy} />}
          </Loaded>
        )}
        {study && <JobProgress job={study} doing="Running both models" cancel={cancelStudy} />}
      </fieldset>
      {study?.kind === "comparison" && study.result && (
        <Comparison
          result={{
            ...study.result,
            models: study.result.models.map((each, place) => ({
              ...each,
              name: place === 0 ? "The base" : "This model",
            })),
          }}
        />
      )}
    </Page>
  );
}

/** Fits the base once, and knows it again by its name and options. */
async function fittedBase(model: Model, options: Options): Promise<Model> {
  const name = baseName(model);
  for (const known of await cache.query(modelsQuery)) {
    if (known.name !== name || known.dataset_id !== model.dataset_id || known.status !== "done") continue;
    const found = await cache.query(modelQuery(known.id));
    if (JSON.stringify(found.options) === JSON.stringify(options)) return found;
  }
  let base = await fitModel({ ...options, dataset_id: model.dataset_id ?? "", name });
  while (base.status === "queued" || base.status === "running") {
    base = await unwrap(
      api.GET("/api/v1/models/{id}", { params: { path: { id: base.id }, query: { wait: 10 } } }),
    );
  }
  await cache.invalidateQueries({ queryKey: modelsQuery.queryKey });
  if (base.status !== "done") throw new Error(base.error ?? "The fit of the base model was cancelled.");
  return base;
}

function EffectForm({
  model,
  base,
  onStarted,
}: {
  model: Model;
  base: Options;
  onStarted: (id: string) => void;
}) {
  const portfolio = usePortfolioChoice(model);
  const stories = useQuery(hypercubesQuery).data?.filter((hypercube) => suits(hypercube, model)) ?? [];
  const [story, setStory] = useState("");
  const [horizon, setHorizon] = useState("1");
  const starting = useChange(
    "studies",
    async () =>
      startStudy({
        kind: "comparison",
        name: `${model.name.slice(0, 150)}, beside its base`,
        model_ids: [(await fittedBase(model, base)).id, model.id],
        portfolio_id: portfolio.chosen?.id,
        ...(story ? { hypercube_id: story } : { hypercube: { horizon: Number(horizon), core: [] } }),
        levels: [0.99, 0.999],
        paths: story || Number(horizon) > 5 ? PATHS.story : PATHS.plain,
      }),
    ({ id }) => onStarted(id),
  );
  return (
    <Form action="Compare with the base" state={starting} onSubmit={starting.mutate}>
      <div className="fields three">
        {portfolio.field}
        <SelectField
          label="Hypercube"
          value={story}
          options={[["", "None: plain VaR"], ...stories.map(({ id, name }) => [id, name] as const)]}
          onChange={setStory}
        />
        <TextField
          label="Horizon in steps"
          type="number"
          min={1}
          required
          disabled={!!story}
          hint="A tail stress shows most over few steps."
          value={horizon}
          onChange={setHorizon}
        />
      </div>
    </Form>
  );
}
