import type { Model } from "@/api/types";
import { Form } from "@/ui/Form";
import { TextField } from "@/ui/TextField";
import { stepName } from "@/words/dates";
import { amount, count, parseAmount } from "@/words/numbers";

import { usePortfolioChoice } from "../subjects";
import { useStudyForm } from "../useStudyForm";

export function ReverseForm({ model }: { model: Model }) {
  const portfolio = usePortfolioChoice(model);
  const form = useStudyForm({ loss: "", horizon: "10" });
  const loss = parseAmount(form.texts.loss ?? "");
  const step = stepName(model.steps_per_year ?? 0);
  const horizon = Number(form.texts.horizon);
  const { chosen } = portfolio;
  const submit = () =>
    chosen &&
    loss !== null &&
    form.start(() => ({
      kind: "reverse_stress",
      model_id: model.id,
      portfolio_id: chosen.id,
      name: `A loss of ${amount(loss)} in ${count(horizon, step)}`,
      horizon,
      loss,
    }));
  return (
    <Form
      action="Find the causes"
      state={form.state("loss", "horizon")}
      disabled={!portfolio.chosen || loss === null}
      onSubmit={submit}
    >
      <div className="fields three">
        {portfolio.field}
        <TextField
          label="A loss of at least"
          hint="In the portfolio's currency, such as 25M."
          {...form.field("loss")}
          {...(form.texts.loss && loss === null && { error: "Type an amount, such as 25M or 25,000,000." })}
        />
        <TextField label={`Horizon, in ${step}s`} {...form.whole("horizon")} />
      </div>
    </Form>
  );
}
