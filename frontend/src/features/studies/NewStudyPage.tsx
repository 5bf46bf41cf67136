import { useQuery } from "@tanstack/react-query";
import type { ComponentType } from "react";
import { useParams } from "react-router";

import type { Model } from "@/api/types";
import { NotFound } from "@/app/Shell";
import { hypercubesQuery } from "@/features/hypercubes/api";
import { WithModel } from "@/features/models/WithModel";
import { portfoliosQuery } from "@/features/portfolios/api";
import { FormCard } from "@/ui/FormCard";
import { Loaded, Page } from "@/ui/Page";

import { BacktestForm } from "./backtest/BacktestForm";
import { CrisisForm } from "./crisis/CrisisForm";
import { HedgeForm } from "./hedge/HedgeForm";
import { hasPage, KINDS, type PagedKind } from "./kinds";
import { BandForm, ComparisonForm } from "./modelRisk/forms";
import { ReverseForm } from "./reverse/ReverseForm";
import { MatrixForm, SensitivitiesForm } from "./shocks/forms";

const FORMS: Record<PagedKind, ComponentType<{ model: Model }>> = {
  sensitivities: SensitivitiesForm,
  risk_matrix: MatrixForm,
  reverse_stress: ReverseForm,
  hedge: HedgeForm,
  backtest: BacktestForm,
  crisis_test: CrisisForm,
  comparison: ComparisonForm,
  waiting_band: BandForm,
};

export function NewStudyPage() {
  const { kind = "" } = useParams();
  return hasPage(kind) ? <NewStudy kind={kind} /> : <NotFound />;
}

function NewStudy({ kind }: { kind: PagedKind }) {
  const { title, question, needs } = KINDS[kind];
  const StudyForm = FORMS[kind];
  const [portfolios, hypercubes] = [useQuery(portfoliosQuery), useQuery(hypercubesQuery)];
  return (
    <Page title={title} lead={question}>
      <FormCard needs={needs} wide={kind === "hedge"}>
        <WithModel>
          {(model) => (
            <Loaded query={portfolios}>
              {() => <Loaded query={hypercubes}>{() => <StudyForm key={model.id} model={model} />}</Loaded>}
            </Loaded>
          )}
        </WithModel>
      </FormCard>
    </Page>
  );
}
