import { useQuery } from "@tanstack/react-query";
import { RefreshCw } from "lucide-react";
import { Link, useNavigate, useParams } from "react-router";

import { isActive, useChange } from "@/api/cache";
import type { Model } from "@/api/types";
import { useMay } from "@/features/accounts/useMay";
import { datasetsQuery } from "@/features/datasets/api";
import { jointEvidenceQuery, screeningQuery } from "@/features/evidence/api";
import { Findings, Folded } from "@/features/evidence/Findings";
import { Joint } from "@/features/evidence/Joint";
import { Screening } from "@/features/evidence/Screening";
import { StudyMenu } from "@/features/studies/StudyMenu";
import { Button } from "@/ui/Button";
import { JobProgress } from "@/ui/Job";
import { ErrorNotice, Notice } from "@/ui/Notice";
import { Facts, Loaded, Page } from "@/ui/Page";
import { DeleteAction, DownloadLink, RenameAction } from "@/ui/RecordActions";
import { Tabs } from "@/ui/Tabs";
import { Term } from "@/ui/Term";
import { fullDate, moment } from "@/words/dates";
import { count, significant } from "@/words/numbers";

import { cancelModel, deleteModel, modelQuery, refitModel, renameModel } from "./api";
import { Betas, Parameters } from "./Parameters";
import { copulaWords } from "./words";

export function ModelPage() {
  const { id = "" } = useParams();
  return (
    <Loaded query={useQuery(modelQuery(id))}>
      {(model) => (
        <Page
          title={model.name}
          lead={`${model.dataset_id ? "Fitted" : "Imported"} ${moment(model.created_at)} with stresscube ${model.version}`}
          actions={<Actions model={model} />}
        >
          {model.status === "done" ? (
            <Fitted key={id} model={model} />
          ) : (
            <section className="card stack">
              <JobProgress job={model} doing="Fitting" cancel={cancelModel} />
              {!isActive(model) && <Link to={fitAgain(model)}>Fit again with other choices</Link>}
            </section>
          )}
        </Page>
      )}
    </Loaded>
  );
}

const fitAgain = (model: Model) => `/models/new?dataset=${model.dataset_id ?? ""}&like=${model.id}`;

function Actions({ model }: { model: Model }) {
  const navigate = useNavigate();
  const curator = useMay("curate");
  return (
    <>
      {curator && (
        <>
          <RenameAction collection="models" record={model} rename={renameModel} />
          <DeleteAction
            collection="models"
            record={model}
            remove={deleteModel}
            onDeleted={() => navigate("/models")}
          />
        </>
      )}
      {model.status === "done" && (
        <>
          <DownloadLink path={`models/${model.id}/export`}>Export</DownloadLink>
          {curator && model.dataset_id && (
            <Link className="button" to={fitAgain(model)}>
              Change the choices
            </Link>
          )}
          <Link className="button primary" to={`/hypercubes?model=${model.id}`}>
            Use in the editor
          </Link>
        </>
      )}
    </>
  );
}

function Fitted({ model }: { model: Model }) {
  const { id, report } = model;
  const curator = useMay("curate");
  const tabs = [
    { key: "parameters", label: "Parameters", content: <Parameters model={model} /> },
    report && { key: "drivers", label: "Drivers and betas", content: <Betas modelId={id} report={report} /> },
    report && { key: "tests", label: "Evidence by factor", content: <Screening modelId={id} /> },
    report && { key: "joint", label: "Evidence for the set", content: <Joint model={model} /> },
    curator && {
      key: "studies",
      label: "Test it",
      content: <StudyMenu group="model" search={`?model=${id}`} />,
    },
  ];
  return (
    <>
      <NewerData model={model} />
      <section className="card stack" aria-label="Notes">
        <h2>What to know before you rely on it</h2>
        {report ? (
          <Problems id={id} />
        ) : (
          <Notice>Its parameters were stated, so there is no evidence to show.</Notice>
        )}
        <Notes notes={model.notes.filter(({ severity }) => !report || severity === "info")} />
      </section>
      <Summary model={model} />
      <Tabs label="Details" tabs={tabs.filter((tab) => !!tab)} />
    </>
  );
}

/** They include the fit's own warnings. */
function Problems({ id }: { id: string }) {
  const joint = useQuery(jointEvidenceQuery(id, undefined)).data?.findings ?? [];
  const together = joint.length > 0 && (
    <Notice tone="warning">
      <span>
        {count(joint.length, "finding")} on how the factors move together.{" "}
        <Link to="?tab=joint" preventScrollReset>
          See the evidence for the set
        </Link>
      </span>
    </Notice>
  );
  return (
    <Loaded query={useQuery(screeningQuery(id))}>
      {({ findings }) => (
        <div className="stack tight">
          {together}
          {(findings.length > 0 || !together) && <Findings findings={findings} modelId={id} />}
        </div>
      )}
    </Loaded>
  );
}

function Notes({ notes }: { notes: Model["notes"] }) {
  if (notes.length === 0) return null;
  const items = notes.map(({ factor, severity, message }, place) => (
    <Notice key={place} tone={severity}>
      <span>
        {factor && !message.startsWith(factor) && <strong>{factor}: </strong>}
        {message}
      </span>
    </Notice>
  ));
  return <Folded items={items} noun="note" first={0} />;
}

function NewerData({ model }: { model: Model }) {
  const navigate = useNavigate();
  const curator = useMay("curate");
  const datasets = useQuery(datasetsQuery).data ?? [];
  const latestId = datasets.find(({ id }) => id === model.dataset_id)?.latest_id;
  const newer = datasets.find(({ id }) => id === latestId && id !== model.dataset_id);
  const refitting = useChange(
    "models",
    () => refitModel(model.id),
    ({ id }) => navigate(`/models/${id}`),
  );
  if (!newer) return null;
  return (
    <>
      <Notice>
        Its data has a newer version, which runs to {fullDate(newer.end)}. A refit is a new model with the
        same choices.
        {curator && (
          <div className="row">
            <Button icon={RefreshCw} disabled={refitting.isPending} onClick={() => refitting.mutate()}>
              Refit on the newer data
            </Button>
          </div>
        )}
      </Notice>
      <ErrorNotice error={refitting.error} />
    </>
  );
}

function Summary({ model }: { model: Model }) {
  const steps = `${significant(model.steps_per_year ?? 0, 3)} a year`;
  return (
    <Facts
      facts={[
        [
          "Data",
          model.dataset_id ? (
            <Link to={`/data/${model.dataset_id}`}>See the history</Link>
          ) : (
            "None: stated parameters"
          ),
        ],
        ["As of", model.today ? fullDate(model.today) : "–"],
        ["Steps", model.frequency ? `${steps}, ${model.frequency}` : steps],
        [
          <Term is="copula">Dependence</Term>,
          copulaWords(model.copula) + (model.options?.dof ? ", set by hand" : ""),
        ],
        [<Term is="drivers">Drivers</Term>, model.report ? model.report.drivers.join(", ") || "None" : "–"],
        ...(model.refit_of
          ? [["Refit of", <Link to={`/models/${model.refit_of}`}>An earlier model</Link>] as const]
          : []),
      ]}
    />
  );
}
