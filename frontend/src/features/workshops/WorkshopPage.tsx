import { useQuery } from "@tanstack/react-query";
import { Columns3, Pencil, Play, Plus, Presentation, Trash2 } from "lucide-react";
import type { ReactNode } from "react";
import { Link, useNavigate, useParams } from "react-router";

import { isActive } from "@/api/cache";
import { useAct } from "@/api/shared";
import type { Schemas } from "@/api/types";
import { useMay } from "@/features/accounts/useMay";
import { comparisonPath, MOST_COMPARED } from "@/features/committee/api";
import { Refusals } from "@/features/committee/Forms";
import { startHypercube } from "@/features/hypercubes/api";
import { modelsQuery } from "@/features/models/api";
import { portfoliosQuery } from "@/features/portfolios/api";
import { Documents } from "@/features/review/Documents";
import { chanceOrDash, lossWords, MEDIAN, onceIn } from "@/features/review/figures";
import { StateBadge } from "@/features/review/StateBadge";
import { cancelRun, runsQuery } from "@/features/runs/api";
import { Button, IconButton } from "@/ui/Button";
import { Confirm } from "@/ui/Confirm";
import { Dialog } from "@/ui/Dialog";
import { JobProgress } from "@/ui/Job";
import { ErrorNotice } from "@/ui/Notice";
import { Empty, Loaded, Page } from "@/ui/Page";
import { Panel } from "@/ui/Panel";
import { Table } from "@/ui/Table";
import { Term } from "@/ui/Term";
import { amount, count, percent } from "@/words/numbers";

import { deleteWorkshop, runWorkshop, setMember, within, workshopQuery } from "./api";
import { Members } from "./Members";
import { WorkshopForm } from "./WorkshopForm";

type Workshop = Schemas["Workshop"];

/** One workshop: its question, and the hypercubes that answer it. */
export function WorkshopPage() {
  const { id = "" } = useParams();
  return (
    <Loaded query={useQuery(workshopQuery(id))}>
      {(workshop) => <Question key={id} workshop={workshop} />}
    </Loaded>
  );
}

function Question({ workshop }: { workshop: Workshop }) {
  const navigate = useNavigate();
  const { id, name, scenarios, model_id, portfolio_id } = workshop;
  const model = useQuery(modelsQuery).data?.find((each) => each.id === model_id);
  const portfolio = useQuery(portfoliosQuery).data?.find((each) => each.id === portfolio_id);
  const actions = (
    <>
      {useMay("draft") && (
        <>
          <Dialog
            title="Change the workshop"
            trigger={<IconButton icon={Pencil} label="Change the workshop" />}
          >
            {(close) => <WorkshopForm workshop={workshop} onSaved={close} />}
          </Dialog>
          <Confirm
            title={`Delete “${name}”?`}
            trigger={<IconButton icon={Trash2} label="Delete the workshop" />}
            action="Delete"
            look="danger"
            act={() => deleteWorkshop(id).then(() => navigate("/workshops"))}
          >
            Its hypercubes, runs and decisions stay.
          </Confirm>
        </>
      )}
      {scenarios[0] && (
        <>
          <Link className="button" to={`/present/${scenarios[0].hypercube.id}${within(workshop)}`}>
            <Presentation />
            Present
          </Link>
          <Documents path={`workshops/${id}/pack`} name="Committee pack" />
        </>
      )}
    </>
  );
  return (
    <Page title={name} lead={workshop.question} actions={actions}>
      <div className="columns">
        <Weighted
          title="Weighted loss, by the economists"
          weighted={workshop.by_economists}
          of={scenarios.length}
        >
          Give a hypercube your own probability, on its Assumptions tab, and run it.
        </Weighted>
        <Weighted title="Weighted loss, by the model" weighted={workshop.by_model} of={scenarios.length}>
          It appears once a hypercube has been run.
        </Weighted>
        <dl className="facts card">
          <div>
            <dt>Model</dt>
            <dd>{model ? <Link to={`/models/${model.id}`}>{model.name}</Link> : "Not chosen yet"}</dd>
          </div>
          <div>
            <dt>Portfolio</dt>
            <dd>
              {portfolio ? (
                <Link to={`/portfolios/${portfolio.id}`}>{portfolio.name}</Link>
              ) : (
                "Not chosen yet"
              )}
            </dd>
          </div>
          <div>
            <dt>Started by</dt>
            <dd>{workshop.author.name}</dd>
          </div>
        </dl>
      </div>
      <Scenarios workshop={workshop} stepsPerYear={model?.steps_per_year} />
    </Page>
  );
}

interface WeightedProps {
  title: string;
  weighted: Workshop["by_model"];
  of: number;
  /** What to do while there is none. */
  children: ReactNode;
}

function Weighted({ title, weighted, of, children }: WeightedProps) {
  return (
    <section className="card stack tight" aria-label={title}>
      <h2 className="eyebrow">
        <Term is="weightedLoss">{title}</Term>
      </h2>
      {weighted ? (
        <>
          <p>
            <strong className="headline">{amount(weighted.loss)}</strong> a year
          </p>
          <p className="muted small">{`From ${weighted.scenarios} of ${count(of, "hypercube")}, whose chances add up to ${percent(weighted.probability)}`}</p>
        </>
      ) : (
        <p className="muted">{children}</p>
      )}
    </section>
  );
}

function Scenarios({
  workshop,
  stepsPerYear,
}: {
  workshop: Workshop;
  stepsPerYear: number | null | undefined;
}) {
  const navigate = useNavigate();
  const mayDraft = useMay("draft");
  const { id, scenarios } = workshop;
  const running = useAct(() => runWorkshop(id));
  const drawing = useAct(
    async () => {
      const made = await startHypercube(stepsPerYear);
      await setMember(id, made.id, true);
      return made;
    },
    (made) => navigate(`/hypercubes/${made.id}${within(workshop)}`),
  );
  const runs =
    useQuery({ ...runsQuery({ model_id: workshop.model_id ?? "" }), enabled: !!workshop.model_id }).data
      ?.items ?? [];
  const newestRun = ({ hypercube }: Schemas["Scenario"]) =>
    runs.find((run) => run.hypercube_id === hypercube.id);
  const due = scenarios.filter(
    (scenario) => (!scenario.figures || scenario.outdated) && !isActive(newestRun(scenario)),
  );
  const runIds = scenarios.flatMap(({ figures }) => figures?.source.run_id ?? []);
  const actions = (
    <>
      {runIds.length > 1 && runIds.length <= MOST_COMPARED && (
        <Link className="button" to={comparisonPath(runIds)}>
          <Columns3 />
          Compare
        </Link>
      )}
      {mayDraft && (
        <>
          <Members workshop={workshop} />
          <Button icon={Plus} disabled={drawing.isPending} onClick={() => drawing.mutate()}>
            Draw a new one
          </Button>
          {due.length > 0 && (
            <Button look="primary" icon={Play} disabled={running.isPending} onClick={() => running.mutate()}>
              Run what is missing
            </Button>
          )}
        </>
      )}
    </>
  );
  function named(scenario: Schemas["Scenario"]) {
    const { hypercube, outdated, left_out } = scenario;
    const run = newestRun(scenario);
    return (
      <>
        <Link to={`/hypercubes/${hypercube.id}${within(workshop)}`}>{hypercube.name}</Link>
        {left_out && <small className={outdated ? "field-advice" : undefined}>Not counted. {left_out}</small>}
        {run && (isActive(run) || !scenario.figures || outdated) && (
          <JobProgress key={run.id} job={run} doing="Running" cancel={cancelRun} />
        )}
      </>
    );
  }
  return (
    <Panel title="Hypercubes" actions={actions}>
      <ErrorNotice error={running.error ?? drawing.error} />
      <Refusals rerun={running.data} />
      {scenarios.length === 0 ? (
        <Empty title="No hypercubes yet">
          {mayDraft
            ? "Draw a story that answers the question, or add one that exists."
            : "They appear here as the economists add them."}
        </Empty>
      ) : (
        <div className="noted">
          <Table
            label="Hypercubes"
            rows={scenarios}
            columns={[
              { head: "Name", cell: named },
              { head: "State", cell: ({ hypercube }) => <StateBadge state={hypercube.state} /> },
              {
                head: <Term is="waitingTime">Once in</Term>,
                cell: ({ figures }) => onceIn(figures),
                numeric: true,
              },
              {
                head: <Term is="ownProbability">Economists' chance</Term>,
                cell: ({ hypercube }) => chanceOrDash(hypercube.probability),
                numeric: true,
              },
              {
                head: <Term is="yearlyChance">Model's chance</Term>,
                cell: ({ figures }) => chanceOrDash(figures?.yearly_probability),
                numeric: true,
              },
              {
                head: <Term is="median">Median loss</Term>,
                cell: ({ figures }) =>
                  figures ? (
                    <Link to={`/runs/${figures.source.run_id}`} title="Open the run">
                      <strong>{lossWords(MEDIAN.of(figures))}</strong>
                    </Link>
                  ) : (
                    "–"
                  ),
                numeric: true,
              },
            ]}
          />
        </div>
      )}
    </Panel>
  );
}
