import { keepPreviousData, useQuery } from "@tanstack/react-query";
import { Link } from "react-router";

import { useMay } from "@/features/accounts/useMay";
import { modelsQuery } from "@/features/models/api";
import { portfoliosQuery } from "@/features/portfolios/api";
import { JobBadge } from "@/ui/Job";
import { Empty, Loaded } from "@/ui/Page";
import { Pager, usePaging } from "@/ui/Pager";
import { DeleteAction } from "@/ui/RecordActions";
import { Unseen } from "@/ui/Panel";
import { Table } from "@/ui/Table";
import { moment } from "@/words/dates";

import { deleteRun, runsQuery } from "./api";
import { Exports } from "./Exports";

const nameIn = (records: { id: string; name: string }[] | undefined, id: string | null) =>
  records?.find((record) => record.id === id)?.name ?? "–";

export function RunList({ hypercubeId }: { hypercubeId?: string }) {
  const drafter = useMay("draft");
  const models = useQuery(modelsQuery).data;
  const portfolios = useQuery(portfoliosQuery).data;
  const page = runsQuery({ hypercube_id: hypercubeId, ...usePaging() });
  return (
    <Loaded query={useQuery({ ...page, placeholderData: keepPreviousData })}>
      {({ items, total }) =>
        total === 0 ? (
          <Empty title="No runs yet">
            {drafter
              ? "Press “Save as a run” beside a hypercube to keep a result that can be traced and exported."
              : "Results that economists save are kept here, to be traced and exported."}
          </Empty>
        ) : (
          <div className="stack">
            <Table
              label="Runs"
              rows={items}
              columns={[
                {
                  head: "Run",
                  cell: (run) => (
                    <>
                      <Link to={`/runs/${run.id}`}>{run.name}</Link>
                      <p className="muted small">
                        Revision {run.hypercube_revision} · {moment(run.created_at)}
                        {run.pruned_at && " · paths pruned"}
                      </p>
                    </>
                  ),
                },
                { head: "Model", cell: (run) => nameIn(models, run.model_id) },
                { head: "Portfolio", cell: (run) => nameIn(portfolios, run.portfolio_id) },
                { head: "Status", cell: (run) => <JobBadge job={run} /> },
                {
                  head: <Unseen>Actions</Unseen>,
                  cell: (run) => (
                    <div key={run.id} className="row nowrap">
                      <span className="push" />
                      {run.status === "done" && <Exports run={run} />}
                      {drafter && <DeleteAction collection="runs" record={run} remove={deleteRun} />}
                    </div>
                  ),
                },
              ]}
            />
            <Pager total={total} />
          </div>
        )
      }
    </Loaded>
  );
}
