import { useQuery } from "@tanstack/react-query";
import { useState } from "react";

import type { Model } from "@/api/types";
import { modelsQuery } from "@/features/models/api";
import { LEVELS } from "@/features/results/losses";
import { Form } from "@/ui/Form";
import { TextField } from "@/ui/TextField";

import { Ticks } from "../Ticks";
import { NeedsHistory, useHypercubeChoice, usePortfolioChoice } from "../subjects";
import { useStudyForm } from "../useStudyForm";

export function ComparisonForm({ model }: { model: Model }) {
  const [hypercube, portfolio] = [useHypercubeChoice(model), usePortfolioChoice(model, true)];
  const others =
    useQuery(modelsQuery).data?.filter(({ id, status }) => status === "done" && id !== model.id) ?? [];
  const [chosen, setChosen] = useState<string[]>([]);
  const form = useStudyForm({});
  const submit = () =>
    form.start(() => ({
      kind: "comparison",
      model_ids: [model.id, ...chosen],
      hypercube_id: hypercube.chosen?.id,
      portfolio_id: portfolio.chosen?.id,
      levels: LEVELS,
    }));
  return (
    <Form
      action="Compare"
      state={others.length > 0 ? form.state("model_ids") : form.state()}
      disabled={!hypercube.chosen}
      onSubmit={submit}
    >
      <div className="fields">
        {hypercube.field}
        {portfolio.field}
      </div>
      {others.length > 0 && (
        <Ticks
          label="Side by side with"
          options={others.map(({ id, name }) => ({ value: id, label: name }))}
          chosen={chosen}
          error={form.errorOf("model_ids")}
          onChange={setChosen}
        />
      )}
      {chosen.length === 0 && (
        <p className="muted">
          With no other model chosen, the usual challengers are fitted to the same data.
        </p>
      )}
    </Form>
  );
}

export function BandForm({ model }: { model: Model }) {
  const hypercube = useHypercubeChoice(model);
  const form = useStudyForm({ refits: "100" });
  if (!model.dataset_id) return <NeedsHistory />;
  const submit = () =>
    form.start((read) => ({
      kind: "waiting_band",
      model_id: model.id,
      hypercube_id: hypercube.chosen?.id,
      refits: read.number("refits"),
    }));
  return (
    <Form
      action="Work out the band"
      state={form.state("refits")}
      disabled={!hypercube.chosen}
      onSubmit={submit}
    >
      <p className="prose">
        The model is fitted again to other histories that might as well have happened, and each fit says how
        rare the story is.
      </p>
      <div className="fields">
        {hypercube.field}
        <TextField
          label="Refits"
          hint="From 20 to 1,000. More give a steadier band."
          {...form.whole("refits")}
        />
      </div>
    </Form>
  );
}
