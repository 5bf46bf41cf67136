import { ArrowLeft, List, Plus } from "lucide-react";
import { useState } from "react";
import { Link, useLocation } from "react-router";

import { useChange } from "@/api/cache";
import type { Model } from "@/api/types";
import { useMay } from "@/features/accounts/useMay";
import { Crises } from "@/features/crises/Crises";
import { ImportLink } from "@/features/exchange/ImportLink";
import { ModelPicker } from "@/features/models/ModelPicker";
import type { ModelChoice } from "@/features/models/useChosenModel";
import { useChosenWorkshop } from "@/features/workshops/useChosenWorkshop";
import { Button } from "@/ui/Button";
import { Field, FieldError } from "@/ui/Field";
import { Select } from "@/ui/Select";
import { Term } from "@/ui/Term";

import { startHypercube } from "./api";
import { Shelves } from "./Shelves";
import { NO_PORTFOLIO, type PortfolioChoice } from "./useChosenPortfolio";
import { useOpenHypercube } from "./useOpenHypercube";

interface SidebarProps {
  model: Model;
  models: ModelChoice;
  portfolios: PortfolioChoice;
}

export function Sidebar({ model, models, portfolios }: SidebarProps) {
  const { pathname } = useLocation();
  const workshop = useChosenWorkshop();
  const mayDraft = useMay("draft");
  // On a narrow screen the lists unfold on request, and fold again once something is opened.
  const [unfoldedAt, setUnfoldedAt] = useState<string>();
  const unfolded = unfoldedAt === pathname;
  return (
    <aside className="sidebar">
      {workshop && (
        <Link className="way-back" to={`/workshops/${workshop.id}`} title={workshop.question ?? undefined}>
          <ArrowLeft />
          <span className="truncate">{workshop.name}</span>
        </Link>
      )}
      <div className="pickers">
        <span className="unfold">
          <Button
            icon={List}
            aria-expanded={unfolded}
            onClick={() => setUnfoldedAt(unfolded ? undefined : pathname)}
          >
            Hypercubes and crises
          </Button>
        </span>
        <ModelPicker label="Model" choice={models} />
        <Field label="Portfolio" error={portfolios.fault && `Not priced. ${portfolios.fault}`}>
          {(control) => (
            <Select
              {...control}
              value={portfolios.chosen?.id ?? NO_PORTFOLIO}
              options={[...portfolios.all.map(({ id, name }) => [id, name] as const), [NO_PORTFOLIO, "None"]]}
              onChange={portfolios.choose}
            />
          )}
        </Field>
      </div>
      <div className={`shelves ${unfolded ? "unfolded" : ""}`}>
        <section>
          <header className="row">
            <h2 className="eyebrow">
              <Term is="hypercube">Hypercubes</Term>
            </h2>
            <NewHypercube model={model} />
          </header>
          <Shelves model={model} only={workshop?.hypercube_ids} />
          {mayDraft && <ImportLink modelId={model.id} />}
        </section>
        {mayDraft && (
          <section>
            <header className="row">
              <h2 className="eyebrow">Crises</h2>
            </header>
            {model.dataset_id ? (
              <Crises model={model} datasetId={model.dataset_id} />
            ) : (
              <p className="muted small aside">An imported model has no history to replay.</p>
            )}
          </section>
        )}
      </div>
    </aside>
  );
}

export function NewHypercube({ model, prominent }: { model: Model; prominent?: boolean }) {
  const open = useOpenHypercube();
  const creating = useChange(
    "hypercubes",
    () => startHypercube(model.steps_per_year),
    ({ id }) => open(id),
  );
  if (!useMay("draft")) return null;
  return (
    <>
      <Button
        look={prominent ? "primary" : "quiet"}
        icon={Plus}
        disabled={creating.isPending}
        onClick={() => creating.mutate()}
      >
        {prominent ? "Start a hypercube" : "New"}
      </Button>
      <FieldError message={creating.error?.message} />
    </>
  );
}
