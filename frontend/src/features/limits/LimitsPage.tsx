import { useQuery } from "@tanstack/react-query";
import { Pencil, Plus, Trash2 } from "lucide-react";
import { Link } from "react-router";

import type { PortfolioSummary } from "@/api/types";
import { useMay } from "@/features/accounts/useMay";
import { portfoliosQuery } from "@/features/portfolios/api";
import { Button, IconButton } from "@/ui/Button";
import { Confirm } from "@/ui/Confirm";
import { Dialog } from "@/ui/Dialog";
import { Notice } from "@/ui/Notice";
import { Empty, Loaded, Page } from "@/ui/Page";
import { Panel, Unseen } from "@/ui/Panel";
import { Table } from "@/ui/Table";

import { deleteLimit, type Limit, limitsQuery, usageQuery } from "./api";
import { LimitForm } from "./LimitForm";
import { inTermsOf, measureWords } from "./readings";
import { Meter, Verdict } from "./Usage";
import { type Use, useAwaitingUses } from "./useAwaitingUses";

/** Says so if a limit is breached, or cannot be measured, in any approved scenario. */
export function Breaches({ link = false }: { link?: boolean }) {
  const { data, error } = useQuery(usageQuery);
  if (error) return <Notice tone="warning">The limits could not be read. {error.message}</Notice>;
  if (!data || data.breaches + data.unknown === 0) return null;
  const { breaches, unknown } = data;
  return (
    <Notice tone={breaches ? "error" : "warning"}>
      <p>
        {breaches > 0 &&
          `${breaches} limit ${breaches === 1 ? "breach" : "breaches"} in the approved scenarios. `}
        {unknown > 0 && `In ${unknown} ${unknown === 1 ? "case" : "cases"} a limit cannot be measured. `}
        {link && <Link to="/limits">See the limits</Link>}
      </p>
    </Notice>
  );
}

interface LimitCardProps {
  limit: Limit;
  portfolios: PortfolioSummary[];
  uses: Use[];
}

function LimitCard({ limit, portfolios, uses }: LimitCardProps) {
  const actions = useMay("decide") && (
    <>
      <Dialog title="Change the limit" trigger={<IconButton icon={Pencil} label="Change the limit" />}>
        {(close) => <LimitForm limit={limit} portfolios={portfolios} close={close} />}
      </Dialog>
      <Confirm
        title={`Delete “${limit.name}”?`}
        trigger={<IconButton icon={Trash2} label="Delete the limit" />}
        action="Delete"
        look="danger"
        act={() => deleteLimit(limit.id)}
      >
        Trades are no longer checked against it. The audit log keeps its history.
      </Confirm>
    </>
  );
  const portfolio = portfolios.find(({ id }) => id === limit.portfolio_id)?.name ?? "";
  return (
    <Panel title={limit.name} actions={actions}>
      <p className="prose lifted">
        {measureWords(limit)} in {portfolio}: at most <strong>{inTermsOf(limit, limit.maximum)}</strong> in{" "}
        {limit.hypercube_id ? "one scenario" : "each approved scenario"}.
      </p>
      {uses.length === 0 ? (
        <p className="muted">It is measured once {limit.hypercube_id ? "its" : "a"} scenario is submitted.</p>
      ) : (
        <div className="noted usage-table">
          <Table
            label={`Usage of ${limit.name}`}
            rows={uses}
            columns={[
              {
                head: "Scenario",
                cell: (use) => (
                  <>
                    <Link to={`/review/${use.hypercube_id}?revision=${use.hypercube_revision}`}>
                      {use.hypercube_name}
                    </Link>
                    <small>
                      {use.awaiting && "Awaits a decision, so the limit does not bind it yet. "}
                      {use.note}
                    </small>
                  </>
                ),
              },
              {
                head: "Now",
                cell: ({ value }) => (value === null ? "–" : inTermsOf(limit, value)),
                numeric: true,
              },
              { head: <Unseen>Share used</Unseen>, cell: (use) => <Meter reading={use} /> },
              { head: "Used", cell: (use) => <Verdict reading={use} />, numeric: true },
            ]}
          />
        </div>
      )}
    </Panel>
  );
}

export function LimitsPage() {
  const portfolios = useQuery(portfoliosQuery).data ?? [];
  const usage = useQuery(usageQuery);
  const awaiting = useAwaitingUses();
  const mayDecide = useMay("decide");
  const actions = (
    <>
      <Link className="button" to="/limits/check">
        Check a trade
      </Link>
      {mayDecide && (
        <Dialog
          title="New limit"
          trigger={
            <Button look="primary" icon={Plus} disabled={portfolios.length === 0}>
              New limit
            </Button>
          }
        >
          {(close) => <LimitForm portfolios={portfolios} close={close} />}
        </Dialog>
      )}
    </>
  );
  return (
    <Page
      title="Limits"
      lead="How much may be lost in the approved scenarios, and how much of that the portfolios use today."
      actions={actions}
    >
      <Breaches />
      {awaiting.error && (
        <Notice tone="warning">
          The scenarios that await a decision could not be measured. {awaiting.error.message}
        </Notice>
      )}
      <Loaded query={useQuery(limitsQuery)}>
        {(limits) =>
          limits.length === 0 ? (
            <section className="card">
              <Empty title="No limits yet">
                {mayDecide ? "Set one" : "The committee sets them"} on a portfolio or a book: on VaR, ES or
                the chance of a stated loss.
              </Empty>
            </section>
          ) : (
            <Loaded query={usage}>
              {({ items }) =>
                limits.map((limit) => (
                  <LimitCard
                    key={limit.id}
                    limit={limit}
                    portfolios={portfolios}
                    uses={[...items, ...awaiting.uses].filter((use) => use.limit.id === limit.id)}
                  />
                ))
              }
            </Loaded>
          )
        }
      </Loaded>
    </Page>
  );
}
