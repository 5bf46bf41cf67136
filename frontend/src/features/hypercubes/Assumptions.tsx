import { useState } from "react";

import type { Rarity } from "@/api/types";
import { Field } from "@/ui/Field";
import { Term } from "@/ui/Term";
import { TextArea } from "@/ui/TextArea";
import { parseNumber, percent, roughly } from "@/words/numbers";

import type { Draft } from "./draft/draft";
import type { Story } from "./draft/story";
import { tidy } from "./editor/units";

interface AssumptionsProps {
  story: Story;
  /** Absent if it can only be read. */
  edit: Draft["edit"] | undefined;
  rarity: Rarity | null | undefined;
}

const yearly = (waitingYears: number) => -Math.expm1(-1 / waitingYears);

function modelChance({ long_run: { waiting_years: years, waiting_years_above: least } }: Rarity): string {
  return years != null
    ? percent(yearly(years))
    : least != null
      ? `under ${percent(yearly(least))}`
      : "too small to measure";
}

function disagreement(own: number | null, years: number | null | undefined): string | undefined {
  if (!own || years == null) return undefined;
  const ratio = own / yearly(years);
  if (ratio > 2) return `The economists think it about ${roughly(ratio)} times as likely as the model does.`;
  if (ratio < 0.5)
    return `The model thinks it about ${roughly(1 / ratio)} times as likely as the economists do.`;
  return "The two agree within a factor of two.";
}

function Probability({ story: { probability }, edit }: Omit<AssumptionsProps, "rarity">) {
  const [typed, setTyped] = useState<{ text: string; over: number | null; refused: boolean }>();
  const current = typed?.over === probability ? typed : undefined;
  function type(text: string) {
    const number = parseNumber(text.replace(/%\s*$/, ""));
    const refused = text.trim() !== "" && (number === null || number < 0 || number > 100);
    const next = refused ? probability : number === null ? null : Number((number / 100).toPrecision(12));
    setTyped({ text, over: next, refused });
    edit?.((old) => ({ ...old, probability: next }), "probability");
  }
  return (
    <Field
      label="The economists say, in per cent"
      error={current?.refused ? "Type a number from 0 to 100, or leave it empty." : undefined}
    >
      {(control) => (
        <input
          {...control}
          inputMode="decimal"
          placeholder="No view yet"
          readOnly={!edit}
          value={current?.text ?? (probability === null ? "" : tidy(probability * 100))}
          onChange={({ target }) => type(target.value)}
        />
      )}
    </Field>
  );
}

export function Assumptions({ story, edit, rarity }: AssumptionsProps) {
  const bind = (field: "assumptions" | "management_actions", prompt: string) => ({
    rows: 9,
    readOnly: !edit,
    placeholder: edit ? prompt : "None stated.",
    value: story[field],
    onChange: (text: string) => edit?.((old) => ({ ...old, [field]: text }), field),
  });
  return (
    <div className="assumptions">
      <TextArea
        label="Assumptions"
        {...bind("assumptions", "What must hold for the story to unfold this way?")}
      />
      <TextArea
        label="Management actions"
        {...bind("management_actions", "What would the bank do, before or once it begins?")}
      />
      <section className="stack" aria-label="Chance within a year">
        <h2 className="eyebrow">
          <Term is="ownProbability">Chance within a year</Term>
        </h2>
        <Probability story={story} edit={edit} />
        <p>
          <Term is="yearlyChance">The model says</Term>{" "}
          <strong className="lead">{rarity ? modelChance(rarity) : "nothing yet"}</strong>
        </p>
        <p className="muted">{disagreement(story.probability, rarity?.long_run.waiting_years)}</p>
      </section>
    </div>
  );
}
