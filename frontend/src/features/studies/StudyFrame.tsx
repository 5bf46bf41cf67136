import { useQuery } from "@tanstack/react-query";
import type { ReactNode } from "react";
import { Link, useNavigate } from "react-router";

import type { Study } from "@/api/types";
import { type Permission, useMay } from "@/features/accounts/useMay";
import { datasetsQuery } from "@/features/datasets/api";
import { hypercubesQuery } from "@/features/hypercubes/api";
import { modelsQuery } from "@/features/models/api";
import { portfoliosQuery } from "@/features/portfolios/api";
import { JobProgress } from "@/ui/Job";
import { Facts, Page } from "@/ui/Page";
import { DeleteAction } from "@/ui/RecordActions";
import { Term } from "@/ui/Term";
import { moment } from "@/words/dates";

import { cancelStudy, deleteStudy } from "./api";

interface StudyFrameProps {
  study: Study;
  lead: ReactNode;
  /** To delete it, or start another. */
  needs: Permission;
  /** The page that lists it. */
  list: string;
  again: readonly [to: string, label: string];
  children: ReactNode;
}

/** What stands around the result of any stored study. */
export function StudyFrame({ study, lead, needs, list, again, children }: StudyFrameProps) {
  const navigate = useNavigate();
  const actions = useMay(needs) && (
    <>
      <DeleteAction
        collection="studies"
        record={study}
        remove={deleteStudy}
        onDeleted={() => navigate(list)}
      />
      <Link className="button" to={again[0]}>
        {again[1]}
      </Link>
    </>
  );
  return (
    <Page title={study.name} lead={lead} actions={actions}>
      {study.status !== "done" && (
        <section className="card stack">
          <JobProgress job={study} doing="Working" cancel={cancelStudy} />
        </section>
      )}
      {children}
      <Provenance study={study} />
    </Page>
  );
}

function Provenance({ study }: { study: Study }) {
  const { request } = study;
  const subjects = [
    ["Data", "/data", study.dataset_id, useQuery(datasetsQuery).data, null],
    ["Model", "/models", study.model_id, useQuery(modelsQuery).data, null],
    [
      "Hypercube",
      "/hypercubes",
      study.hypercube_id,
      useQuery(hypercubesQuery).data,
      "hypercube_revision" in request && request.hypercube_revision,
    ],
    [
      "Portfolio",
      "/portfolios",
      study.portfolio_id,
      useQuery(portfoliosQuery).data,
      "portfolio_revision" in request && request.portfolio_revision,
    ],
  ] as const;
  const links = subjects.flatMap(([label, folder, id, records, revision]): [string, ReactNode][] => {
    const name = records?.find((record) => record.id === id)?.name ?? label;
    return id
      ? [[label, <Link to={`${folder}/${id}`}>{revision ? `${name}, revision ${revision}` : name}</Link>]]
      : [];
  });
  return (
    <Facts
      facts={[
        ...links,
        [<Term is="seed">Seed</Term>, study.seed],
        ["Version", study.version],
        ["Made", moment(study.created_at)],
      ]}
    />
  );
}
