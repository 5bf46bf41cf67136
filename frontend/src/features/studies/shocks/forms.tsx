import { useState } from "react";

import type { Model, Schemas } from "@/api/types";
import { FactorChecklist } from "@/ui/FactorChecklist";
import { Form } from "@/ui/Form";
import { SelectField } from "@/ui/SelectField";
import { TextField } from "@/ui/TextField";
import { stepName } from "@/words/dates";
import { GLOSSARY } from "@/words/glossary";
import { parseNumber } from "@/words/numbers";

import { usePortfolioChoice } from "../subjects";
import { useStudyForm } from "../useStudyForm";

const OTHERS = [
  ["still", "Held still"],
  ["model", "Filled in by the model"],
] as const;

/** What sensitivities and a risk matrix both ask. */
function useShockForm(model: Model) {
  const portfolio = usePortfolioChoice(model);
  const form = useStudyForm({ horizon: "0" });
  const [others, setOthers] = useState<"still" | "model">("still");
  const horizon = Number(form.texts.horizon);
  const fields = (
    <div className="fields three">
      {portfolio.field}
      <SelectField
        label="The other factors"
        hint={GLOSSARY.ceteris}
        error={form.errorOf("others")}
        value={others}
        options={OTHERS}
        onChange={(chosen) => {
          setOthers(chosen);
          if (chosen === "model" && horizon === 0) form.set({ horizon: "10" });
        }}
      />
      <TextField
        label={`Horizon, in ${stepName(model.steps_per_year ?? 0)}s`}
        hint="0 is at once. Filling in needs at least 1."
        {...form.whole("horizon")}
      />
    </div>
  );
  const request = portfolio.chosen && {
    model_id: model.id,
    portfolio_id: portfolio.chosen.id,
    horizon,
    others,
  };
  return { form, fields, request, held: portfolio.chosen?.factors ?? [] };
}

export function SensitivitiesForm({ model }: { model: Model }) {
  const { form, fields, request } = useShockForm(model);
  const [factors, setFactors] = useState<string[]>([]);
  const axes = factors.length > 0 ? factors.map((factor) => ({ factor })) : undefined;
  return (
    <Form
      action="Work it out"
      state={form.state("horizon", "others", "axes")}
      disabled={!request}
      onSubmit={() => request && form.start(() => ({ kind: "sensitivities", ...request, axes }))}
    >
      {fields}
      <FactorChecklist
        label="Factors to move"
        names={model.factors.map(({ name }) => name)}
        chosen={factors}
        error={form.errorOf("axes")}
        onChange={setFactors}
      />
      {!axes && <p className="muted">With none ticked, the portfolio's own factors are moved.</p>}
    </Form>
  );
}

interface Side {
  factor?: string;
  moves: string;
}

function axisOf({ factor, moves }: Side, usual: string): Schemas["Axis"] | null {
  const numbers = moves
    .split(/,?\s+|;/)
    .filter(Boolean)
    .map(parseNumber);
  if (!numbers.every((number) => number !== null)) return null;
  return { factor: factor ?? usual, moves: numbers.length > 0 ? numbers : undefined };
}

export function MatrixForm({ model }: { model: Model }) {
  const { form, fields, request, held } = useShockForm(model);
  const [sides, setSides] = useState<Record<"rows" | "columns", Side>>({
    rows: { moves: "" },
    columns: { moves: "" },
  });
  const names = model.factors.map(({ name }) => name);
  const [first = "", second = ""] = new Set([...held, ...names]);
  const [rows, columns] = [axisOf(sides.rows, first), axisOf(sides.columns, second)];

  function sideFields(key: "rows" | "columns", word: string, usual: string, valid: boolean) {
    const side = sides[key];
    const factor = side.factor ?? usual;
    const inBp = model.factors.find(({ name }) => name === factor)?.unit === "bp";
    const atMoves = valid ? form.errorOf(`${key}.moves`) : "Type numbers with spaces between them.";
    return (
      <>
        <SelectField
          label={`Factor ${word}`}
          error={atMoves ? undefined : form.errorOf(key)}
          value={factor}
          options={names.map((name) => [name, name])}
          onChange={(chosen) => setSides({ ...sides, [key]: { ...side, factor: chosen } })}
        />
        <TextField
          label={`Moves ${word}, in ${inBp ? "bp" : "per cent"}`}
          placeholder={inBp ? "-200 -100 -50 0 50 100 200" : "-20 -10 -5 0 5 10 20"}
          value={side.moves}
          error={atMoves}
          onChange={(moves) => setSides({ ...sides, [key]: { ...side, moves } })}
        />
      </>
    );
  }

  const whole = request && rows && columns && { kind: "risk_matrix" as const, ...request, rows, columns };
  return (
    <Form
      action="Work it out"
      state={form.state("horizon", "others", "rows", "columns")}
      disabled={!whole}
      onSubmit={() => whole && form.start(() => whole)}
    >
      {fields}
      <div className="fields">
        {sideFields("rows", "down", first, !!rows)}
        {sideFields("columns", "across", second, !!columns)}
      </div>
    </Form>
  );
}
