import type { Schemas } from "@/api/types";
import { Form } from "@/ui/Form";
import { SelectField } from "@/ui/SelectField";
import { TextArea } from "@/ui/TextArea";
import { TextField } from "@/ui/TextField";

import { BLOCKS, PeriodFields, useFactors } from "../fields";
import { inPerCent, type Reader, textsOf, useStudyForm } from "@/features/studies/useStudyForm";

type Request = Schemas["ThresholdRequest" | "BlockMaximaRequest"];

const PASTED = "pasted";

function initialTexts(earlier: Request | undefined) {
  const { sample, return_years: years, ...rest } = earlier ?? {};
  return {
    direction: "fall",
    blocks_per_year: "4",
    decluster: "0",
    ...textsOf(rest),
    ...(sample && { dataset_id: PASTED, sample: sample.join("\n") }),
    levels: inPerCent((earlier?.kind === "threshold" ? earlier.levels : undefined) ?? [0.99, 0.999]),
    return_years: years?.join(", ") ?? "",
  };
}

export function OneVariableForm({
  kind,
  datasets,
  earlier,
}: {
  kind: Request["kind"];
  datasets: Schemas["DatasetSummary"][];
  earlier?: Request;
}) {
  const form = useStudyForm(initialTexts(earlier));
  const { texts } = form;
  const dataset =
    texts.dataset_id === PASTED
      ? undefined
      : (datasets.find(({ id }) => id === texts.dataset_id) ?? datasets[0]);
  const factors = useFactors(dataset?.id);
  const factor = factors.find(({ name }) => name === texts.factor) ?? factors[0];
  const block = BLOCKS.find(([perYear]) => perYear === texts.blocks_per_year)?.[0] ?? "1";

  function build(read: Reader): Request {
    const common = {
      return_years: read.text("return_years") ? read.list("return_years") : undefined,
      ...(dataset
        ? {
            dataset_id: dataset.id,
            factor: factor?.name,
            direction: texts.direction === "rise" ? ("rise" as const) : ("fall" as const),
            start: read.text("start"),
            end: read.text("end"),
          }
        : { sample: read.list("sample") }),
    };
    if (kind === "block_maxima") {
      return { kind, ...common, blocks_per_year: dataset ? Number(block) : read.number("blocks_per_year") };
    }
    return {
      kind,
      ...common,
      threshold: read.optional("threshold"),
      levels: read.shares("levels"),
      decluster: read.optional("decluster"),
      steps_per_year: dataset ? undefined : read.optional("steps_per_year"),
    };
  }

  const unit = !factor ? "" : factor.kind === "price" ? ", in per cent" : ", in basis points";
  const shown = ["dataset_id", "factor", "sample", "threshold", "levels", "decluster", "steps_per_year"];
  return (
    <Form
      action="Fit the tail"
      disabled={dataset && !factor}
      state={form.state(...shown, "blocks_per_year", "return_years", "start", "end")}
      onSubmit={() => form.start(build)}
    >
      <div className="fields three">
        <SelectField
          label="Data"
          {...form.field("dataset_id")}
          value={dataset?.id ?? PASTED}
          options={[...datasets.map(({ id, name }) => [id, name] as const), [PASTED, "Numbers that I paste"]]}
          onChange={(id) => form.set({ dataset_id: id, threshold: "" })}
        />
        {dataset && (
          <>
            <SelectField
              label="Factor"
              {...form.field("factor")}
              value={factor?.name ?? ""}
              options={factors.map(({ name }) => [name, name])}
              onChange={(name) => form.set({ factor: name, threshold: "" })}
            />
            <SelectField
              label="Moves"
              {...form.field("direction")}
              options={[
                ["fall", "Falls"],
                ["rise", "Rises"],
              ]}
            />
          </>
        )}
      </div>
      {!dataset && (
        <TextArea
          label={kind === "threshold" ? "Values, in order of time" : "The maximum of each block"}
          hint="One on each line. Larger is worse."
          rows={5}
          {...form.field("sample")}
        />
      )}
      <div className="fields three">
        {kind === "threshold" ? (
          <>
            <TextField
              label={`Threshold${unit}`}
              hint="A positive size. If empty, 5% of the values pass it."
              {...form.field("threshold")}
            />
            <TextField
              label="Calm steps that end a cluster"
              hint="Only a cluster's peak is fitted. 0 fits them all."
              {...form.field("decluster")}
            />
            <TextField
              label="Levels, in per cent"
              hint="For one step's VaR and ES."
              {...form.field("levels")}
            />
            {!dataset && (
              <TextField
                label="Values a year"
                hint="Needed for a risk scale."
                {...form.field("steps_per_year")}
              />
            )}
          </>
        ) : dataset ? (
          <SelectField
            label="Block"
            hint="The largest move in each is fitted."
            {...form.field("blocks_per_year")}
            value={block}
            options={BLOCKS}
          />
        ) : (
          <TextField label="Blocks a year" {...form.field("blocks_per_year")} />
        )}
        <TextField
          label="Waiting times, in years"
          placeholder="5, 10, 25, 50, 100"
          {...form.field("return_years")}
        />
        {dataset && <PeriodFields form={form} hint="If empty, all the data." />}
      </div>
    </Form>
  );
}
