import { useQuery } from "@tanstack/react-query";
import { Plus, X } from "lucide-react";
import { useState } from "react";

import { errorAt } from "@/api/errors";
import type { Crisis, Model } from "@/api/types";
import { crisesQuery } from "@/features/crises/api";
import { Button, IconButton } from "@/ui/Button";
import { FactorChecklist } from "@/ui/FactorChecklist";
import { FieldError } from "@/ui/Field";
import { Form } from "@/ui/Form";
import { Loaded } from "@/ui/Page";
import { Unseen } from "@/ui/Panel";
import { Table } from "@/ui/Table";
import { TextField } from "@/ui/TextField";
import { stepName } from "@/words/dates";

import { NeedsHistory } from "../subjects";
import { useStudyForm } from "../useStudyForm";

export function CrisisForm({ model }: { model: Model }) {
  return model.dataset_id ? <WithCrises model={model} datasetId={model.dataset_id} /> : <NeedsHistory />;
}

function WithCrises(props: { model: Model; datasetId: string }) {
  return (
    <Loaded query={useQuery(crisesQuery(props.datasetId))}>
      {(crises) => <Fields {...props} crises={crises} />}
    </Loaded>
  );
}

type Period = Pick<Crisis, "name" | "start" | "end">;

const OWN: Period = { name: "Your own dates", start: "", end: "" };

function Fields({ model, datasetId, crises }: { model: Model; datasetId: string; crises: Crisis[] }) {
  const names = model.factors.map(({ name }) => name);
  const [core, setCore] = useState((model.report?.drivers.length ? model.report.drivers : names).slice(0, 1));
  const covered = crises.filter(({ factors }) => core.every((name) => factors.includes(name)));
  const [periods, setPeriods] = useState<Period[]>(covered.length > 0 ? covered : [OWN]);
  const form = useStudyForm({ horizon: "20", window: "2500" });
  const steps = `${stepName(model.steps_per_year ?? 0)}s`;
  const submit = () =>
    form.start((read) => ({
      kind: "crisis_test",
      name: `Crisis test of ${model.name}`.slice(0, 200),
      dataset_id: datasetId,
      core,
      periods: periods.map(({ start, end }) => ({ start, end: end || undefined })),
      horizon: read.number("horizon"),
      window: read.number("window"),
      fit: { ...model.options, start: undefined, end: undefined },
    }));
  return (
    <Form
      action="Run the crisis test"
      state={form.state("horizon", "window", "core", "periods")}
      disabled={core.length === 0 || periods.length === 0}
      onSubmit={submit}
    >
      <p className="prose">
        The model is fitted to what was known on the eve of each crisis and told what the core factors then
        did. What it fills in is held against what the others really did.
      </p>
      <FactorChecklist
        label="Core factors"
        names={names}
        chosen={core}
        error={form.errorOf("core")}
        onChange={setCore}
      />
      <Periods periods={periods} error={form.error} onChange={setPeriods} />
      <div className="fields">
        <TextField
          label={`Horizon, in ${steps}`}
          hint="For a period with no end date."
          {...form.whole("horizon")}
        />
        <TextField
          label={`Window, in ${steps}`}
          hint="The most history that each fit uses."
          {...form.whole("window")}
        />
      </div>
    </Form>
  );
}

function Periods({
  periods,
  error,
  onChange,
}: {
  periods: Period[];
  error: Error | null;
  onChange: (periods: Period[]) => void;
}) {
  const rows = periods.map((period, place) => ({ period, place, fault: errorAt(error, "periods", place) }));
  const date = (end: "start" | "end", label: string) => ({
    head: label,
    cell: ({ period, place, fault }: (typeof rows)[number]) => (
      <input
        type="date"
        aria-label={`${label}, period ${place + 1}`}
        aria-invalid={!!fault}
        required={end === "start"}
        value={period[end]}
        onChange={({ target }) =>
          onChange(periods.with(place, { ...period, name: OWN.name, [end]: target.value }))
        }
      />
    ),
  });
  return (
    <div className="editable stack tight">
      <Table
        label="Periods"
        rows={rows}
        columns={[
          {
            head: "Crisis",
            cell: ({ period, fault }) => (
              <div className="field">
                {period.name}
                <FieldError message={fault} />
              </div>
            ),
          },
          date("start", "From"),
          date("end", "To"),
          {
            head: <Unseen>Remove</Unseen>,
            cell: ({ place }) => (
              <IconButton
                icon={X}
                label={`Remove period ${place + 1}`}
                onClick={() => onChange(periods.toSpliced(place, 1))}
              />
            ),
          },
        ]}
      />
      <div className="row">
        <Button icon={Plus} onClick={() => onChange([...periods, OWN])}>
          Add dates
        </Button>
        <FieldError message={rows.some(({ fault }) => fault) ? undefined : errorAt(error, "periods")} />
      </div>
    </div>
  );
}
