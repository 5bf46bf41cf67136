import { useQuery } from "@tanstack/react-query";
import { useState } from "react";

import { errorAt, errorBesides, refusal } from "@/api/errors";
import { useAct } from "@/api/shared";
import type { PortfolioSummary } from "@/api/types";
import { hypercubesQuery } from "@/features/hypercubes/api";
import { tidy } from "@/features/hypercubes/editor/units";
import { Form } from "@/ui/Form";
import { byName } from "@/ui/options";
import { SelectField } from "@/ui/SelectField";
import { TextField } from "@/ui/TextField";
import { parseAmount, parseNumber } from "@/words/numbers";

import { type Limit, saveLimit } from "./api";

const MEASURES = [
  ["var", "Value at risk (VaR)"],
  ["es", "Expected shortfall (ES)"],
  ["chance", "Chance of a stated loss"],
] as const;

const typed = (value: number | null | undefined, scale = 1) =>
  value == null ? "" : tidy(value * scale).toLocaleString("en-US", { maximumSignificantDigits: 15 });

function amountIn(field: string, text: string, least: number): number {
  const value = parseAmount(text);
  if (value === null || value <= least) throw refusal(field, "Type an amount, such as 25M or 25,000,000.");
  return value;
}

function shareIn(field: string, text: string): number {
  const value = parseNumber(text);
  if (value === null || value <= 0 || value >= 100) throw refusal(field, "Type a number between 0 and 100.");
  return Number((value / 100).toPrecision(12));
}

interface LimitFormProps {
  limit?: Limit;
  portfolios: PortfolioSummary[];
  close: () => void;
}

export function LimitForm({ limit, portfolios, close }: LimitFormProps) {
  // The revision that the form opened on, so that someone else's later change is not overwritten.
  const [opened] = useState(limit);
  const [measure, setMeasure] = useState(limit?.measure ?? "es");
  const [texts, setTexts] = useState({
    name: limit?.name ?? "",
    portfolio_id: limit?.portfolio_id ?? portfolios[0]?.id ?? "",
    book: limit?.book ?? "",
    hypercube_id: limit?.hypercube_id ?? "",
    level: typed(limit?.level ?? 0.99, 100),
    loss: typed(limit?.loss),
    maximum: typed(limit?.maximum, limit?.measure === "chance" ? 100 : 1),
  });
  const saving = useAct(async () => {
    const { name, portfolio_id, book, hypercube_id, level, loss, maximum } = texts;
    const terms =
      measure === "chance"
        ? { loss: amountIn("loss", loss, -Infinity), maximum: shareIn("maximum", maximum) }
        : { level: shareIn("level", level), maximum: amountIn("maximum", maximum, 0) };
    return saveLimit(
      { name, portfolio_id, book: book || null, hypercube_id: hypercube_id || null, measure, ...terms },
      opened,
    );
  }, close);
  const bind = (field: keyof typeof texts) => ({
    value: texts[field],
    error: errorAt(saving.error, field),
    onChange: (value: string) =>
      setTexts({ ...texts, ...(field === "portfolio_id" && { book: "" }), [field]: value }),
  });
  const held = portfolios.find(({ id }) => id === texts.portfolio_id)?.books ?? [];
  const books = [...new Set([...held, texts.book])].filter(Boolean).map((name) => ({ id: name, name }));
  const hypercubes = useQuery(hypercubesQuery).data;
  return (
    <Form
      action="Save the limit"
      state={{ ...saving, error: errorBesides(saving.error, Object.keys(texts)) }}
      onSubmit={saving.mutate}
    >
      <TextField label="Name" required {...bind("name")} />
      <div className="fields">
        <SelectField label="Portfolio" options={byName(portfolios)} {...bind("portfolio_id")} />
        <SelectField label="Book" options={byName(books, "The whole portfolio")} {...bind("book")} />
        <SelectField
          label="Scenario"
          options={byName(hypercubes, "Each approved scenario")}
          {...bind("hypercube_id")}
        />
        <SelectField label="Measure" value={measure} options={MEASURES} onChange={setMeasure} />
        {measure === "chance" ? (
          <TextField label="Of losing more than" required {...bind("loss")} />
        ) : (
          <TextField label="Confidence, in per cent" required {...bind("level")} />
        )}
        <TextField
          label={measure === "chance" ? "At most, in per cent" : "At most"}
          required
          hint={measure === "chance" ? "If the scenario happens." : "In the portfolio's currency."}
          {...bind("maximum")}
        />
      </div>
    </Form>
  );
}
