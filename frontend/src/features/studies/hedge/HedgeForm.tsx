import { Plus } from "lucide-react";
import { useState } from "react";

import type { Model, Schemas } from "@/api/types";
import { PositionGrid, refusedRow } from "@/features/portfolios/PositionGrid";
import { BLANK, kindsOf, type Row, toPosition } from "@/features/portfolios/positions";
import type { Term } from "@/features/portfolios/positionTypes";
import { LEVELS } from "@/features/results/losses";
import { Button } from "@/ui/Button";
import { Form } from "@/ui/Form";
import { SelectField } from "@/ui/SelectField";
import { parseNumber, percent } from "@/words/numbers";

import { useHypercubeChoice, usePortfolioChoice } from "../subjects";
import { useStudyForm } from "../useStudyForm";

const BOUNDS: Term[] = [
  { key: "at_least", label: "At least, times", takes: "number" },
  { key: "at_most", label: "At most, times", takes: "number" },
];

const NEW_INSTRUMENT: Row = { ...BLANK, texts: { at_least: "-1", at_most: "1" } };

function toInstrument(row: Row): Schemas["Instrument"] | [] {
  const [position, least, most] = [
    toPosition(row),
    parseNumber(row.texts.at_least ?? ""),
    parseNumber(row.texts.at_most ?? ""),
  ];
  return position && least !== null && most !== null ? { position, at_least: least, at_most: most } : [];
}

export function HedgeForm({ model }: { model: Model }) {
  const [hypercube, portfolio] = [useHypercubeChoice(model), usePortfolioChoice(model)];
  const form = useStudyForm({ level: "0.99" });
  const [rows, setRows] = useState([NEW_INSTRUMENT]);
  const [strict, setStrict] = useState(false);

  function submit() {
    setStrict(true);
    const instruments = rows.flatMap(toInstrument);
    if (!portfolio.chosen || instruments.length < rows.length) return;
    const about = {
      model_id: model.id,
      portfolio_id: portfolio.chosen.id,
      hypercube_id: hypercube.chosen?.id,
    };
    form.start((read) => ({ kind: "hedge", ...about, instruments, level: read.number("level") }));
  }

  const state = refusedRow(form.error) === undefined ? form.state("level") : { ...form.state(), error: null };
  return (
    <Form
      action="Find the hedge"
      state={state}
      disabled={!portfolio.chosen || !hypercube.chosen || rows.length === 0}
      onSubmit={submit}
    >
      <div className="fields three">
        {portfolio.field}
        {hypercube.field}
        <SelectField
          label="Minimise"
          options={LEVELS.map((level) => [String(level), `ES ${percent(level, 6)}`])}
          {...form.field("level")}
        />
      </div>
      <div>
        <h2>Instruments</h2>
        <p className="muted">
          The hedge adds a multiple of each, within its bounds. From −1 to 1 means that up to the size given
          may be sold or bought.
        </p>
      </div>
      <PositionGrid
        noun="instrument"
        rows={rows}
        labels={BOUNDS}
        kinds={kindsOf(model)}
        strict={strict}
        refusal={form.error}
        onChange={setRows}
      />
      <div className="row">
        <Button icon={Plus} onClick={() => setRows([...rows, NEW_INSTRUMENT])}>
          Add an instrument
        </Button>
      </div>
    </Form>
  );
}
