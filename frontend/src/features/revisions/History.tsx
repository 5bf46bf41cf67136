import { useQuery } from "@tanstack/react-query";
import { Copy, RotateCcw } from "lucide-react";

import { useAct } from "@/api/shared";
import type { Hypercube, Model, Schemas } from "@/api/types";
import { useMay } from "@/features/accounts/useMay";
import { useOpenHypercube } from "@/features/hypercubes/useOpenHypercube";
import { Button } from "@/ui/Button";
import { ErrorNotice } from "@/ui/Notice";
import { Empty, Loaded } from "@/ui/Page";
import { Select } from "@/ui/Select";
import { useUrlSetting } from "@/ui/useUrlSetting";
import { moment } from "@/words/dates";

import { duplicateRevision, restoreRevision, revisionsQuery } from "./api";
import { Difference } from "./Difference";
import { fieldName } from "./words";

interface HistoryProps {
  stored: Hypercube;
  model: Model;
  /** Saves what is on screen, and gives the revision that holds it. */
  saveFirst: () => Promise<number>;
}

export function History(props: HistoryProps) {
  return (
    <Loaded query={useQuery(revisionsQuery(props.stored.id))}>
      {(revisions) =>
        revisions.length > 1 ? (
          <Revisions {...props} revisions={revisions} />
        ) : (
          <Empty title="This is the first revision">
            Every saved change adds one. Here you can then see what changed, and go back.
          </Empty>
        )
      }
    </Loaded>
  );
}

function Revisions({
  stored,
  model,
  saveFirst,
  revisions,
}: HistoryProps & { revisions: Schemas["RevisionSummary"][] }) {
  const open = useOpenHypercube();
  const [wanted, choose] = useUrlSetting("revision");
  const [wantedBase, chooseBase] = useUrlSetting("base");
  const find = (text: string | null) => revisions.find(({ revision }) => String(revision) === text)?.revision;
  const latest = revisions[0]?.revision ?? stored.revision;
  const shown = find(wanted) ?? latest;
  const fixedBase = find(wantedBase);
  const base = fixedBase ?? shown - 1;
  const restoring = useAct(
    async () => restoreRevision(stored.id, await saveFirst(), shown),
    () => choose("latest"),
  );
  const copying = useAct(
    () => duplicateRevision(stored.id, shown),
    ({ id }) => open(id),
  );
  const bases = revisions.map(({ revision }) => [String(revision), `revision ${revision}`] as const);
  return (
    <div className="history">
      <ul className="choices" aria-label="Revisions">
        {revisions.map(({ revision, author, created_at, changed, note }) => (
          <li key={revision}>
            <button type="button" aria-current={revision === shown} onClick={() => choose(String(revision))}>
              <span>
                <strong>r{revision}</strong> {author.name}{" "}
                {revision === stored.approved_revision && <span className="badge done">Approved</span>}
              </span>
              <span className="muted small">
                {moment(created_at)} ·{" "}
                {note ?? (revision === 1 ? "Created" : changed.map(fieldName).join(", "))}
              </span>
            </button>
          </li>
        ))}
      </ul>
      <div className="stack">
        <div className="row">
          <h2>Revision {shown}</h2>
          against
          <Select
            aria-label="Compare with"
            value={String(fixedBase ?? "")}
            options={[["", "the one before"], ...bases]}
            onChange={chooseBase}
          />
          {useMay("draft") && (
            <span className="row push">
              <Button
                icon={RotateCcw}
                disabled={shown === latest || stored.state === "in_review" || restoring.isPending}
                onClick={() => restoring.mutate()}
              >
                Restore r{shown}
              </Button>
              <Button icon={Copy} disabled={copying.isPending} onClick={() => copying.mutate()}>
                Duplicate r{shown}
              </Button>
            </span>
          )}
        </div>
        <ErrorNotice error={restoring.error ?? copying.error} />
        {base > 0 ? (
          <Difference hypercubeId={stored.id} base={base} revision={shown} model={model} />
        ) : (
          <p className="muted">Nothing came before it. Choose a later revision to compare it with.</p>
        )}
      </div>
    </div>
  );
}
