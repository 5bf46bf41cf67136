import { ChevronDown, Plus } from "lucide-react";

import type { Model } from "@/api/types";
import { Button } from "@/ui/Button";
import { Popover } from "@/ui/Dialog";
import { FactorChecklist } from "@/ui/FactorChecklist";
import { NumberInput, wholeBetween } from "@/ui/NumberInput";
import { Term } from "@/ui/Term";
import { useSearch } from "@/ui/useSearch";
import { count } from "@/words/numbers";

import type { Draft } from "../draft/draft";
import { lastStep, type Story } from "../draft/story";

type Factor = Model["factors"][number];

interface SettingProps {
  story: Story;
  edit: Draft["edit"];
}

const MAX_HORIZON = 1300;

const outsideCore = (story: Story, model: Model): Factor[] =>
  model.factors.filter(({ name }) => !story.core.some(({ factor }) => factor === name));

export function AddFactor({
  story,
  model,
  onAdd,
}: {
  story: Story;
  model: Model;
  onAdd: (factor: Factor) => void;
}) {
  const others = outsideCore(story, model);
  const trigger = (
    <Button look={story.core.length ? "plain" : "primary"} icon={Plus} disabled={others.length === 0}>
      Add a core factor
    </Button>
  );
  return (
    <Popover title="Add a core factor" trigger={trigger}>
      {(close) => (
        <FactorChoices
          factors={others}
          onChoose={(factor) => {
            onAdd(factor);
            close();
          }}
        />
      )}
    </Popover>
  );
}

function FactorChoices({ factors, onChoose }: { factors: Factor[]; onChoose: (factor: Factor) => void }) {
  const search = useSearch(factors, ({ name }) => name, 60);
  return (
    <form
      className="stack"
      onSubmit={(event) => {
        event.preventDefault();
        if (search.found[0]) onChoose(search.found[0]);
      }}
    >
      {search.box}
      <ul className="choices">
        {search.shown.map((factor) => (
          <li key={factor.name}>
            <button type="button" onClick={() => onChoose(factor)}>
              {factor.name}
            </button>
          </li>
        ))}
      </ul>
      {search.footer}
    </form>
  );
}

export function Horizon({ story, edit, stepName }: SettingProps & { stepName: string }) {
  const last = lastStep(story);
  const check = (horizon: number) =>
    wholeBetween(1, MAX_HORIZON)(horizon) ??
    (horizon < last ? `A point is on ${stepName} ${last}. Move it first.` : undefined);
  return (
    <span className="row nowrap">
      <Term is="horizon">Horizon</Term>
      <NumberInput
        aria-label="Horizon"
        size="narrow"
        value={story.horizon}
        check={check}
        onChange={(horizon) => edit((old) => ({ ...old, horizon }))}
      />
      {stepName}s
    </span>
  );
}

export function Affects({ story, edit, model }: SettingProps & { model: Model }) {
  const names = outsideCore(story, model).map(({ name }) => name);
  const listed = story.affects && new Set(story.affects);
  const chosen = names.filter((name) => listed?.has(name) ?? true);
  const trigger = (
    <Button look="quiet">
      Affects {listed ? count(chosen.length, "other") : "all"}
      <ChevronDown />
    </Button>
  );
  return (
    <Popover title="Factors it may affect" trigger={trigger}>
      {() => (
        <>
          <FactorChecklist
            label="Factors it may affect"
            names={names}
            chosen={chosen}
            onChange={(ticked) =>
              edit((old) => ({ ...old, affects: ticked.length === names.length ? null : ticked }))
            }
          />
          <p className="muted small">Those not ticked stand still.</p>
        </>
      )}
    </Popover>
  );
}
