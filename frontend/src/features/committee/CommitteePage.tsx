import "./committee.css";

import { keepPreviousData, useQuery } from "@tanstack/react-query";
import { Columns3 } from "lucide-react";
import { type ReactNode, useState } from "react";
import { Link } from "react-router";

import type { Schemas } from "@/api/types";
import { useMay } from "@/features/accounts/useMay";
import { usageQuery } from "@/features/limits/api";
import { Breaches } from "@/features/limits/LimitsPage";
import { worstFirst } from "@/features/limits/readings";
import { Verdict } from "@/features/limits/Usage";
import { useAwaitingUses } from "@/features/limits/useAwaitingUses";
import { basisWords, lossWords, type Measure, measuresIn, MEDIAN, onceIn } from "@/features/review/figures";
import { signatures, signed } from "@/features/review/Standing";
import { JobBadge } from "@/ui/Job";
import { byName } from "@/ui/options";
import { Empty, Loaded, Page } from "@/ui/Page";
import { Panel } from "@/ui/Panel";
import { Select } from "@/ui/Select";
import { type Column, Table } from "@/ui/Table";
import { Term } from "@/ui/Term";
import { useUrlSetting } from "@/ui/useUrlSetting";
import { moment } from "@/words/dates";

import { committeeQuery, comparisonPath, meetingsQuery, MOST_COMPARED } from "./api";
import { RecordMeeting, RunAgain } from "./Forms";
import { baseOf, Movement } from "./Movement";
import { ScenarioMap } from "./ScenarioMap";

type Home = Schemas["Committee"];
type Entry = Schemas["Awaiting"];

const reviewPath = ({ review }: Entry) => `/review/${review.hypercube_id}?revision=${review.revision}`;

export function CommitteePage() {
  const [meetingId] = useUrlSetting("meeting");
  const home = useQuery({ ...committeeQuery(meetingId ?? undefined), placeholderData: keepPreviousData });
  const anyApproved = !!home.data?.approved.length;
  const actions = (
    <>
      {useMay("rerun") && anyApproved && <RunAgain />}
      {useMay("decide") && <RecordMeeting />}
    </>
  );
  return (
    <Page title="Risk committee" actions={actions}>
      <Breaches link />
      <Loaded query={home}>
        {(home) =>
          home.awaiting.length + home.approved.length > 0 ? (
            <Scenarios home={home} />
          ) : (
            <section className="card">
              <Empty
                title="Nothing has been submitted yet"
                action={
                  <Link className="button" to="/hypercubes">
                    See the drafts
                  </Link>
                }
              >
                When an economist submits a hypercube, it waits here for a decision. The approved ones then
                stand side by side on one chart.
              </Empty>
            </section>
          )
        }
      </Loaded>
      <Meetings />
    </Page>
  );
}

function Scenarios({ home: { awaiting, approved, meeting } }: { home: Home }) {
  const all: Entry[] = [...approved, ...awaiting];
  const [wanted, choose] = useUrlSetting("measure");
  const measures = measuresIn(all.map(({ figures }) => figures));
  const measure = measures.find(({ key }) => key === wanted) ?? MEDIAN;
  const [ticked, setTicked] = useState<string[]>([]);
  const { uses } = useAwaitingUses();
  const tightest = ({ review }: Entry) => {
    const use = uses.find(({ run_id }) => run_id === review.run_id);
    return (
      use && (
        <p>
          Tightest limit: <Verdict reading={use} />
        </p>
      )
    );
  };
  const chosen = all.filter(({ review }) => ticked.includes(review.id));
  const compared = (chosen.length > 0 ? chosen : all).map(({ figures }) => figures.source.run_id);

  const name = (entry: Entry, below: ReactNode) => (
    <div className="numbered">
      <input
        type="checkbox"
        aria-label={`Compare ${entry.review.name}`}
        checked={chosen.includes(entry)}
        onChange={({ target }) =>
          setTicked(
            target.checked ? [...ticked, entry.review.id] : ticked.filter((id) => id !== entry.review.id),
          )
        }
      />
      <span className={`disc ${entry.review.state}`}>{all.indexOf(entry) + 1}</span>
      <div>
        <Link to={reviewPath(entry)}>{entry.review.name}</Link>
        {below}
      </div>
    </div>
  );
  const mapped = all.map((entry, place) => {
    const standing = approved[place];
    return {
      number: place + 1,
      approved: !!standing,
      figures: entry.figures,
      before: standing && meeting ? standing.at_meeting : null,
    };
  });
  const tools = (
    <>
      <Select
        aria-label="Loss to show"
        value={measure.key}
        options={measures.map(({ key, name }) => [key, name])}
        onChange={choose}
      />
      {compared.length > MOST_COMPARED ? (
        <span className="muted">Tick up to {MOST_COMPARED} to compare them</span>
      ) : (
        <Link className="button" to={comparisonPath(compared)}>
          <Columns3 />
          Compare {chosen.length > 0 ? `the ${chosen.length} ticked` : "all"}
        </Link>
      )}
    </>
  );
  return (
    <>
      <div className="committee-top noted">
        <Panel title="Awaiting a decision">
          {awaiting.length === 0 && <p className="muted">Nothing awaits a decision.</p>}
          <ul className="awaiting">
            {awaiting.map((entry) => (
              <li key={entry.review.id}>
                {name(
                  entry,
                  <>
                    <p>{`${entry.figures.rarity ? `Once in ${onceIn(entry.figures)}` : "No waiting time"} · ${measure.name} ${lossWords(measure.of(entry.figures))}`}</p>
                    {tightest(entry)}
                    <small>{signatures(entry.review).map(signed)}</small>
                  </>,
                )}
                {entry.review.may_decide && (
                  <Link
                    className="button primary"
                    to={reviewPath(entry)}
                    aria-label={`Decide on ${entry.review.name}`}
                  >
                    Decide
                  </Link>
                )}
              </li>
            ))}
          </ul>
        </Panel>
        <section className="card">
          <ScenarioMap scenarios={mapped} measure={measure} />
        </section>
      </div>
      <Panel title="Approved scenarios" actions={tools}>
        {approved.length > 0 ? (
          <ApprovedTable approved={approved} meeting={meeting} measure={measure} name={name} />
        ) : (
          <p className="muted">None is approved yet.</p>
        )}
      </Panel>
    </>
  );
}

interface ApprovedProps extends Pick<Home, "approved" | "meeting"> {
  measure: Measure;
  name: (entry: Entry, below: ReactNode) => ReactNode;
}

function ApprovedTable({ approved, meeting, measure, name }: ApprovedProps) {
  const uses = useQuery(usageQuery).data?.items.toSorted(worstFirst) ?? [];
  const meetings = useQuery(meetingsQuery).data;
  const choose = useUrlSetting("meeting")[1];
  const since = meeting ? (
    <label>
      Since{" "}
      <Select
        className="seamless"
        value={meeting.id}
        options={byName(meetings ?? [meeting])}
        onChange={choose}
      />
    </label>
  ) : (
    "Since approval"
  );
  const below = ({ review, figures, rerun }: Schemas["Approved"]) => (
    <>
      {" "}
      {rerun &&
        (rerun.error ? (
          <small className="field-error">The new run failed. {rerun.error}</small>
        ) : (
          <JobBadge job={rerun} />
        ))}
      <small>{`Approved by ${review.decided_by?.name ?? ""} · ${basisWords(figures)}`}</small>
    </>
  );
  const limits = ({ review }: Entry) => {
    const own = uses.filter((use) => use.hypercube_id === review.hypercube_id);
    const unknown = own.slice(1).filter(({ standing }) => standing === "unknown").length;
    return own[0] ? (
      <>
        <Verdict reading={own[0]} />
        <small>{unknown > 0 && `${unknown} not known`}</small>
      </>
    ) : (
      "–"
    );
  };
  const columns: Column<Schemas["Approved"]>[] = [
    { head: "Scenario", cell: (entry) => name(entry, below(entry)) },
    { head: <Term is="waitingTime">Once in</Term>, cell: ({ figures }) => onceIn(figures), numeric: true },
    {
      head: measure.name,
      cell: ({ figures }) => (
        <Link to={`/runs/${figures.source.run_id}`} title="Open the run">
          <strong>{lossWords(measure.of(figures))}</strong>
        </Link>
      ),
      numeric: true,
    },
    {
      head: since,
      cell: (entry) => <Movement now={entry.figures} before={baseOf(entry, !!meeting)} measure={measure} />,
      numeric: true,
    },
    { head: "Tightest limit", cell: limits, numeric: true },
  ];
  return (
    <div className="noted">
      <Table label="Approved scenarios" rows={approved} columns={columns} />
    </div>
  );
}

function Meetings() {
  const meetings = useQuery(meetingsQuery).data ?? [];
  if (meetings.length === 0) return null;
  return (
    <Panel title="Meetings">
      <div className="noted">
        <Table
          label="Meetings"
          rows={meetings}
          columns={[
            {
              head: "Meeting",
              cell: ({ name, author, created_at }) => (
                <>
                  {name}
                  <small>{`Recorded by ${author.name}, ${moment(created_at)}`}</small>
                </>
              ),
            },
            { head: "Minutes", cell: ({ minutes }) => <p className="prose">{minutes}</p> },
          ]}
        />
      </div>
    </Panel>
  );
}
