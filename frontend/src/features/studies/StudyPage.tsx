import "./studies.css";

import { useQuery } from "@tanstack/react-query";
import { Navigate, useParams } from "react-router";

import type { Study } from "@/api/types";
import { modelsQuery } from "@/features/models/api";
import { Loaded } from "@/ui/Page";
import { stepName } from "@/words/dates";

import { studyQuery } from "./api";
import { Backtest } from "./backtest/Backtest";
import { CrisisTest } from "./crisis/CrisisTest";
import { Hedge } from "./hedge/Hedge";
import { hasPage, KINDS, type PagedKind, studyPath } from "./kinds";
import { Comparison } from "./modelRisk/Comparison";
import { WaitingBand } from "./modelRisk/WaitingBand";
import { ReverseStress } from "./reverse/ReverseStress";
import { Ladders, Matrix } from "./shocks/maps";
import { StudyFrame } from "./StudyFrame";

export function StudyPage() {
  const { id = "" } = useParams();
  return (
    <Loaded query={useQuery(studyQuery(id))}>
      {(study) =>
        hasPage(study.kind) ? (
          <Stored key={id} study={study} kind={study.kind} />
        ) : (
          <Navigate replace to={studyPath(study)} />
        )
      }
    </Loaded>
  );
}

function Stored({ study, kind }: { study: Study; kind: PagedKind }) {
  const about = { model: study.model_id, portfolio: study.portfolio_id, hypercube: study.hypercube_id };
  const search = Object.entries(about)
    .flatMap(([name, id]) => (id ? `${name}=${id}` : []))
    .join("&");
  const { question, needs } = KINDS[kind];
  return (
    <StudyFrame
      study={study}
      lead={question}
      needs={needs}
      list="/studies"
      again={[`/studies/new/${kind}?${search}`, "Start another"]}
    >
      <Result study={study} />
    </StudyFrame>
  );
}

function Result({ study }: { study: Study }) {
  const model = useQuery(modelsQuery).data?.find(({ id }) => id === study.model_id);
  const step = stepName(model?.steps_per_year ?? 0);
  if (!study.result) return null;
  switch (study.kind) {
    case "sensitivities":
      return <Ladders result={study.result} step={step} />;
    case "risk_matrix":
      return <Matrix result={study.result} step={step} />;
    case "reverse_stress":
      return <ReverseStress request={study.request} result={study.result} step={step} />;
    case "hedge":
      return <Hedge request={study.request} result={study.result} />;
    case "backtest":
      return <Backtest result={study.result} />;
    case "crisis_test":
      return <CrisisTest result={study.result} />;
    case "comparison":
      return <Comparison result={study.result} />;
    case "waiting_band":
      return <WaitingBand result={study.result} />;
    default:
      return null;
  }
}
