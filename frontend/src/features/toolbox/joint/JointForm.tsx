import { useQuery } from "@tanstack/react-query";
import { useState } from "react";
import { Link } from "react-router";

import type { Schemas } from "@/api/types";
import { modelsQuery } from "@/features/models/api";
import { portfoliosQuery } from "@/features/portfolios/api";
import { FactorChecklist } from "@/ui/FactorChecklist";
import { Form } from "@/ui/Form";
import { Notice } from "@/ui/Notice";
import { Empty } from "@/ui/Page";
import { SelectField } from "@/ui/SelectField";
import { TextField } from "@/ui/TextField";

import { BLOCKS, PeriodFields, useFactors } from "../fields";
import { type Reader, textsOf, useStudyForm } from "@/features/studies/useStudyForm";
import { FAMILIES, type Family, type JointRequest } from "./words";

const MOST = 5;

const options = (records: readonly { id: string; name: string }[]) =>
  records.map(({ id, name }) => [id, name] as const);

export function JointForm({
  datasets,
  earlier,
}: {
  datasets: Schemas["DatasetSummary"][];
  earlier?: JointRequest;
}) {
  const fitted = earlier?.factors ? earlier : undefined;
  const form = useStudyForm({
    blocks_per_year: "12",
    failure_years: "10",
    "copula.family": "gumbel",
    ...textsOf(fitted),
  });
  const { texts } = form;
  const dataset = datasets.find(({ id }) => id === texts.dataset_id) ?? datasets[0];
  const all = useFactors(dataset?.id);
  const names = all.map(({ name }) => name);
  const [ticked, setTicked] = useState(fitted?.factors ?? undefined);
  const factors = ticked ?? names.slice(0, 2);
  const models =
    useQuery(modelsQuery).data?.filter((own) => own.status === "done" && own.dataset_id === dataset?.id) ??
    [];
  const model = models.find(({ id }) => id === texts.model_id) ?? models[0];
  const portfolios =
    useQuery(portfoliosQuery).data?.filter(
      (own) => model && own.factors.some((name) => factors.includes(name)),
    ) ?? [];
  const portfolio = portfolios.find(({ id }) => id === texts.portfolio_id);
  if (!dataset) {
    return (
      <Empty title="There is no data yet" action={<Link to="/data/new">Load a file</Link>}>
        Joint extremes are fitted to the history of two to five factors.
      </Empty>
    );
  }

  function choose(chosen: string[]) {
    form.set(
      Object.fromEntries(
        chosen.map((name, place) => [`point.${place}`, texts[`point.${factors.indexOf(name)}`] ?? ""]),
      ),
    );
    setTicked(chosen);
  }

  const build = (read: Reader): JointRequest => ({
    kind: "joint_extremes",
    dataset_id: dataset.id,
    factors,
    start: read.text("start"),
    end: read.text("end"),
    blocks_per_year: read.number("blocks_per_year"),
    copula: { family: texts["copula.family"] as Family },
    point: factors.some((_, place) => read.text(`point.${place}`))
      ? factors.map((_, place) => read.number(`point.${place}`))
      : undefined,
    failure_years: factors.length <= 3 ? read.optional("failure_years") : undefined,
    ...(portfolio && { portfolio_id: portfolio.id, model_id: model?.id }),
  });

  const usable = factors.length >= 2 && factors.length <= MOST;
  const unitOf = (name: string) => (all.find((own) => own.name === name)?.kind === "rate" ? "bp" : "%");
  const shown = [
    "dataset_id",
    "factors",
    "blocks_per_year",
    "copula",
    "point",
    "failure_years",
    "portfolio_id",
    "model_id",
  ];
  return (
    <Form
      action="Fit the joint extremes"
      state={form.state(...shown)}
      disabled={!usable}
      onSubmit={() => form.start(build)}
    >
      {earlier && !fitted && (
        <Notice>That study has stated margins, which only the API takes. This form fits them.</Notice>
      )}
      <div className="fields three">
        <SelectField
          label="Data"
          {...form.field("dataset_id")}
          value={dataset.id}
          options={options(datasets)}
          onChange={(id) => {
            form.set({ dataset_id: id, ...textsOf({ point: Array<string>(MOST).fill("") }) });
            setTicked(undefined);
          }}
        />
        <SelectField
          label="Block"
          hint="Each factor's largest moves in it are fitted."
          {...form.field("blocks_per_year")}
          options={BLOCKS}
        />
        <SelectField
          label="Copula"
          {...form.field("copula.family")}
          error={form.errorOf("copula")}
          options={Object.entries(FAMILIES).map(([family, [title, most]]) => [
            family,
            most < MOST ? `${title} (${most} factors at most)` : title,
          ])}
        />
      </div>
      <FactorChecklist
        label="Two to five factors"
        names={names}
        chosen={factors}
        error={factors.length > MOST ? `Choose at most ${MOST}.` : form.errorOf("factors")}
        onChange={choose}
      />
      {usable && (
        <>
          <div className="stack tight">
            <h2>A scenario, if you have one</h2>
            <p className="muted small">Each factor's move in one step, such as −5 for a fall.</p>
          </div>
          <div className="fields three">
            {factors.map((name, place) => (
              <TextField key={name} label={`${name}, in ${unitOf(name)}`} {...form.field(`point.${place}`)} />
            ))}
          </div>
        </>
      )}
      <div className="fields three">
        {factors.length <= 3 && (
          <TextField label="Failure areas: once in" hint="Years." {...form.field("failure_years")} />
        )}
        <SelectField
          label="Portfolio"
          hint={model ? "For VaR and ES at 10 and 50 years." : "Pricing one needs a model of this data."}
          {...form.field("portfolio_id")}
          value={portfolio?.id ?? ""}
          options={[["", "None"], ...options(portfolios)]}
        />
        {portfolio && model && (
          <SelectField
            label="Priced at the levels of"
            {...form.field("model_id")}
            value={model.id}
            options={options(models)}
          />
        )}
      </div>
      <div className="fields three">
        <PeriodFields form={form} hint="If empty, all the data." />
      </div>
    </Form>
  );
}
