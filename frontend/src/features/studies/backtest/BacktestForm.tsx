import { useQuery } from "@tanstack/react-query";
import { useState } from "react";

import type { Model, Schemas } from "@/api/types";
import { Form } from "@/ui/Form";
import { Notice } from "@/ui/Notice";
import { TextField } from "@/ui/TextField";
import { stepName } from "@/words/dates";

import { backtestMethodsQuery } from "../api";
import { Ticks } from "../Ticks";
import { NeedsHistory, usePortfolioChoice } from "../subjects";
import { useStudyForm } from "../useStudyForm";

type Method = Schemas["BacktestMethod"]["method"];

const WINDOWS = { daily: "1000", weekly: "260", monthly: "120", quarterly: "80" };

/** A backtest fits only the portfolio's factors, and chooses the dates itself. */
function narrowed(options: Schemas["FitOptions"], held: readonly string[]): Schemas["FitOptions"] {
  const isHeld = (name: string) => held.includes(name);
  const drivers = options.drivers?.filter(isHeld);
  const blocks = options.blocks?.map((block) => block.filter(isHeld)).filter(({ length }) => length > 1);
  const scores = held.length - (blocks?.flat().length ?? 0) + (blocks?.length ?? 0);
  return {
    ...options,
    factors: undefined,
    start: undefined,
    end: undefined,
    overrides: Object.fromEntries(Object.entries(options.overrides ?? {}).filter(([name]) => isHeld(name))),
    // Blocks rule out drivers, even once none of them is left.
    drivers: options.blocks?.length ? [] : drivers,
    blocks,
    components: (options.components ?? 0) < scores ? options.components : 0,
  };
}

export function BacktestForm({ model }: { model: Model }) {
  const portfolio = usePortfolioChoice(model);
  const methods = useQuery(backtestMethodsQuery);
  const [compare, setCompare] = useState<Method[]>(["variance_covariance", "historical", "ewma"]);
  const form = useStudyForm({
    horizon: "1",
    window: WINDOWS[model.frequency ?? "daily"],
    start: "",
    end: "",
    refit_every: "",
  });
  const { dataset_id: datasetId } = model;
  if (!datasetId) return <NeedsHistory />;
  const steps = `${stepName(model.steps_per_year ?? 0)}s`;
  const options = model.options ?? {};
  const held = portfolio.chosen?.factors ?? [];
  const fit = narrowed(options, held);
  const lostDrivers = options.drivers?.filter((name) => !held.includes(name)) ?? [];
  const { chosen } = portfolio;
  const submit = () =>
    chosen &&
    form.start((read) => ({
      kind: "backtest",
      name: `Backtest of ${model.name}`.slice(0, 200),
      dataset_id: datasetId,
      portfolio_id: chosen.id,
      horizon: read.number("horizon"),
      window: read.number("window"),
      start: read.text("start"),
      end: read.text("end"),
      refit_every: read.optional("refit_every"),
      compare,
      fit,
    }));
  return (
    <Form
      action="Run the backtest"
      state={form.state(...Object.keys(form.texts), "compare")}
      disabled={!portfolio.chosen}
      onSubmit={submit}
    >
      <p className="prose">
        The model's choices are fitted to the portfolio's factors again and again, each time to the past
        alone, and every forecast is held against the loss that followed.
      </p>
      <div className="fields three">
        {portfolio.field}
        <TextField label={`Horizon, in ${steps}`} hint="Usually 1 or 10." {...form.whole("horizon")} />
        <TextField
          label={`Window, in ${steps}`}
          hint="The past that each forecast may use."
          {...form.whole("window")}
        />
        <TextField
          label="From"
          type="date"
          hint="By default, as early as possible."
          {...form.field("start")}
        />
        <TextField label="To" type="date" {...form.field("end")} />
        <TextField
          label={`Refit every … ${steps}`}
          placeholder="As often as is quick"
          {...form.whole("refit_every")}
        />
      </div>
      {portfolio.chosen && lostDrivers.length > 0 && (
        <Notice tone="warning">
          The portfolio does not hold {lostDrivers.join(", ")}, so the backtest goes without{" "}
          {lostDrivers.length > 1 ? "those drivers" : "that driver"}.
        </Notice>
      )}
      <Ticks
        label="Side by side with"
        options={(methods.data ?? []).flatMap((each) =>
          each.method === "model" ? [] : { ...each, value: each.method },
        )}
        chosen={compare}
        error={form.errorOf("compare") ?? methods.error?.message}
        onChange={setCompare}
      />
    </Form>
  );
}
