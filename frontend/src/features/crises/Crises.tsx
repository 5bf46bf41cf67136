import { useQuery } from "@tanstack/react-query";
import { useState } from "react";

import { useChange } from "@/api/cache";
import { errorAt, errorBesides } from "@/api/errors";
import type { Crisis, Model } from "@/api/types";
import { createHypercube } from "@/features/hypercubes/api";
import { useOpenHypercube } from "@/features/hypercubes/useOpenHypercube";
import { Dialog } from "@/ui/Dialog";
import { FactorChecklist } from "@/ui/FactorChecklist";
import { Form } from "@/ui/Form";
import { ErrorNotice } from "@/ui/Notice";
import { TextField } from "@/ui/TextField";
import { dateRange } from "@/words/dates";

import { crisesQuery, replay } from "./api";

interface Source {
  model: Model;
  datasetId: string;
}

/** The named windows that the model's data covers, and any other dates. */
export function Crises({ model, datasetId }: Source) {
  const { data: crises = [], error } = useQuery(crisesQuery(datasetId));
  const usable = crises.filter(({ factors }) => model.factors.some(({ name }) => factors.includes(name)));
  return (
    <ul className="choices" aria-label="Crises">
      {[...usable, undefined].map((crisis) => (
        <li key={crisis?.key ?? ""}>
          <Dialog
            title={crisis?.name ?? "Replay any dates"}
            trigger={
              <button type="button">{crisis?.name ?? <span className="muted">Any other dates…</span>}</button>
            }
          >
            {(close) => <ReplayForm model={model} datasetId={datasetId} crisis={crisis} close={close} />}
          </Dialog>
        </li>
      ))}
      {error && (
        <li>
          <ErrorNotice error={error} />
        </li>
      )}
    </ul>
  );
}

const FACTORS_AT_FIRST = 2;

function ReplayForm({
  model,
  datasetId,
  crisis,
  close,
}: Source & { crisis: Crisis | undefined; close: () => void }) {
  const open = useOpenHypercube();
  const names = model.factors
    .map(({ name }) => name)
    .filter((name) => crisis?.factors.includes(name) ?? true);
  const [start, setStart] = useState(crisis?.start ?? "");
  const [end, setEnd] = useState(crisis?.end ?? "");
  const [factors, setFactors] = useState(names.slice(0, FACTORS_AT_FIRST));
  const making = useChange(
    "hypercubes",
    async () => {
      const { hypercube, notes } = await replay(datasetId, { start, end, factors, model_id: model.id });
      const named =
        crisis?.start === start && crisis.end === end
          ? { name: crisis.name, story: crisis.story }
          : { name: dateRange(start, end) };
      return { notes, ...(await createHypercube({ ...hypercube, ...named })) };
    },
    ({ id, notes }) => {
      close();
      open(id, notes);
    },
  );
  const { error } = making;
  const state = { ...making, error: errorBesides(error, ["start", "end", "factors"]) };
  return (
    <Form action="Replay from today" state={state} disabled={factors.length === 0} onSubmit={making.mutate}>
      <p className="prose">{crisis?.story ?? "Make a hypercube of what markets did between two dates."}</p>
      <div className="fields">
        <TextField
          label="From"
          type="date"
          required
          value={start}
          error={errorAt(error, "start")}
          onChange={setStart}
        />
        <TextField
          label="To"
          type="date"
          required
          value={end}
          error={errorAt(error, "end")}
          onChange={setEnd}
        />
      </div>
      <FactorChecklist
        label="Factors that follow history"
        names={names}
        chosen={factors}
        error={errorAt(error, "factors")}
        onChange={setFactors}
      />
      <p className="muted">The model fills in the others.</p>
    </Form>
  );
}
