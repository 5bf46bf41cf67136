import type { UseQueryResult } from "@tanstack/react-query";
import type { ReactNode } from "react";

import { Button } from "./Button";
import { type Column, Table } from "./Table";

interface PageProps {
  title: string;
  lead?: ReactNode;
  actions?: ReactNode;
  children: ReactNode;
}

export function Page({ title, lead, actions, children }: PageProps) {
  return (
    <main className="page stack">
      <title>{`${title} · stresscube`}</title>
      <header className="row">
        <div className="stack tight">
          <h1>{title}</h1>
          {lead && <p className="prose">{lead}</p>}
        </div>
        {actions && <div className="row">{actions}</div>}
      </header>
      {children}
    </main>
  );
}

export function Empty({
  title,
  action,
  children,
}: {
  title: string;
  action?: ReactNode;
  children: ReactNode;
}) {
  return (
    <div className="empty stack">
      <h2>{title}</h2>
      <p className="prose">{children}</p>
      {action && <div className="row">{action}</div>}
    </div>
  );
}

/** Data once there is any: a failed refresh never takes a page away from under its user. */
export function Loaded<T>({
  query,
  children,
}: {
  query: UseQueryResult<T>;
  children: (data: T) => ReactNode;
}) {
  if (query.data !== undefined) return children(query.data);
  if (!query.error) return <p className="loading">Loading…</p>;
  return (
    <Empty
      title="This could not be loaded"
      action={<Button onClick={() => void query.refetch()}>Try again</Button>}
    >
      {query.error.message}
    </Empty>
  );
}

export function Facts({ facts }: { facts: readonly (readonly [label: ReactNode, value: ReactNode])[] }) {
  return (
    <dl className="facts card">
      {facts.map(([label, value], place) => (
        <div key={place}>
          <dt>{label}</dt>
          <dd>{value}</dd>
        </div>
      ))}
    </dl>
  );
}

interface ListCardProps<T> {
  label: string;
  query: UseQueryResult<T[]>;
  columns: Column<T>[];
  empty: [title: string, whatToDo: ReactNode];
}

export function ListCard<T>({ label, query, columns, empty }: ListCardProps<T>) {
  return (
    <section className="card">
      <Loaded query={query}>
        {(rows) =>
          rows.length > 0 ? (
            <Table label={label} columns={columns} rows={rows} />
          ) : (
            <Empty title={empty[0]}>{empty[1]}</Empty>
          )
        }
      </Loaded>
    </section>
  );
}
