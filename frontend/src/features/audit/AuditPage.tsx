import { keepPreviousData, useQuery } from "@tanstack/react-query";
import { Link, useSearchParams } from "react-router";

import { api, unwrap } from "@/api/client";
import type { Schemas } from "@/api/types";
import { hypercubesQuery } from "@/features/hypercubes/api";
import { Button } from "@/ui/Button";
import { byName } from "@/ui/options";
import { Empty, Loaded, Page } from "@/ui/Page";
import { Pager, usePaging } from "@/ui/Pager";
import { DownloadLink } from "@/ui/RecordActions";
import { SelectField } from "@/ui/SelectField";
import { type Column, Table } from "@/ui/Table";
import { moment } from "@/words/dates";

type Entry = Schemas["AuditEntry"];

const KINDS = [
  "hypercube",
  "comment",
  "workshop",
  "run",
  "limit",
  "meeting",
  "portfolio",
  "model",
  "dataset",
  "study",
  "token",
  "user",
];
const ACTIONS = [
  "created",
  "revised",
  "changed",
  "deleted",
  "submitted",
  "withdrawn",
  "approved",
  "rejected",
  "retired",
  "pruned",
];
const VIA = {
  sign_in: "",
  token: "by API token",
  admin_token: "by admin token",
  command: "by command",
};

const spaced = (name: string) => name.replaceAll("_", " ");
const anyOf = (names: string[]) => [["", "Any"] as const, ...names.map((name) => [name, name] as const)];

function valueWords(value: unknown): string {
  if (Array.isArray(value)) return value.map(valueWords).join(", ");
  if (typeof value === "object" && value !== null && "from" in value && "to" in value)
    return `${valueWords(value.from)} → ${valueWords(value.to)}`;
  return typeof value === "string" ? value : value === null ? "none" : JSON.stringify(value);
}

/** Ids are for programs, which find them in the CSV file. */
function detailWords({ details }: Entry): string {
  const shown = Object.entries(details).filter(([name]) => !/^id$|_id$|_of_review$/.test(name));
  return shown
    .map(([name, value]) => spaced(name) + (value === null ? "" : `: ${valueWords(value)}`))
    .join(" · ");
}

function Who({ entry: { actor_id, actor_name, via, issuer_id, issuer_name } }: { entry: Entry }) {
  if (!actor_id) return <span className="muted">The server</span>;
  return (
    <>
      <Link to={`/audit?actor=${actor_id}`} title="Show only what they did">
        {actor_name}
      </Link>
      <small>
        {via && VIA[via]}
        {issuer_name && issuer_id !== actor_id && `, issued by ${issuer_name}`}
      </small>
    </>
  );
}

const COLUMNS: Column<Entry>[] = [
  {
    head: "When",
    cell: (entry) => (
      <time className="unbroken muted" title={entry.created_at}>
        {moment(entry.created_at)}
      </time>
    ),
  },
  { head: "Who", cell: (entry) => <Who entry={entry} /> },
  {
    head: "What",
    cell: ({ subject_type: kind, action }) => (
      <span className="unbroken">{spaced(action.startsWith("signed_") ? action : `${kind} ${action}`)}</span>
    ),
  },
  {
    head: "Which",
    cell: (entry) => (
      <>
        {entry.subject_name}
        <small>{detailWords(entry)}</small>
      </>
    ),
  },
];

export function AuditPage() {
  const [params, setParams] = useSearchParams();
  const get = (name: string) => params.get(name) ?? "";
  const set = (name: string) => (value: string) => {
    const next = Object.entries({ ...Object.fromEntries(params), from: "", [name]: value });
    setParams(next.filter(([, kept]) => kept));
  };
  const query = {
    hypercube_id: get("hypercube") || undefined,
    actor_id: get("actor") || undefined,
    subject_type: get("kind") || undefined,
    action: get("action") || undefined,
    ...usePaging(),
  };
  const entries = useQuery({
    queryKey: ["audit", query],
    queryFn: () => unwrap(api.GET("/api/v1/audit", { params: { query } })),
    placeholderData: keepPreviousData,
  });
  const hypercubes = byName(useQuery(hypercubesQuery).data, "Any");
  return (
    <Page
      title="Audit log"
      lead="Who did what, and when. Entries are never changed or removed."
      actions={<DownloadLink path="audit/log.csv">The whole log (CSV)</DownloadLink>}
    >
      <section className="card stack noted">
        <div className="row filters">
          <SelectField
            label="Hypercube"
            value={get("hypercube")}
            options={hypercubes}
            onChange={set("hypercube")}
          />
          <SelectField
            label="Kind of record"
            value={get("kind")}
            options={anyOf(KINDS)}
            onChange={set("kind")}
          />
          <SelectField
            label="Action"
            value={get("action")}
            options={anyOf(ACTIONS)}
            onChange={set("action")}
          />
          {query.actor_id && (
            <Button look="quiet" onClick={() => set("actor")("")}>
              Show everyone
            </Button>
          )}
        </div>
        <Loaded query={entries}>
          {({ items, total }) =>
            items.length > 0 ? (
              <>
                <Table label="Audit log" rows={items} columns={COLUMNS} />
                <Pager total={total} />
              </>
            ) : (
              <Empty title="Nothing matches" action={<Link to="/audit">Show the whole log</Link>}>
                Widen the filters.
              </Empty>
            )
          }
        </Loaded>
      </section>
    </Page>
  );
}
