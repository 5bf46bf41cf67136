import { useQuery } from "@tanstack/react-query";
import { Plus } from "lucide-react";
import { useMemo, useState } from "react";
import { Link, useNavigate, useParams } from "react-router";

import { cache, useChange } from "@/api/cache";
import { ApiError, errorAt, errorBesides } from "@/api/errors";
import type { Portfolio, Schemas } from "@/api/types";
import { useMay } from "@/features/accounts/useMay";
import { PortfolioExport, PortfolioImport } from "@/features/exchange/PortfolioFiles";
import { ModelPicker } from "@/features/models/ModelPicker";
import { useChosenModel } from "@/features/models/useChosenModel";
import { Button } from "@/ui/Button";
import { ErrorNotice, Notice, Notices } from "@/ui/Notice";
import { Loaded, Page } from "@/ui/Page";
import { DeleteAction } from "@/ui/RecordActions";
import { TextField } from "@/ui/TextField";
import { useLeaveWarning } from "@/ui/useLeaveWarning";

import { deletePortfolio, getPortfolio, portfolioQuery, savePortfolio } from "./api";
import { PositionGrid, refusedRow } from "./PositionGrid";
import { BLANK, kindsOf, type Row, toPosition, toRow } from "./positions";
import { usePages } from "./usePages";

export function PortfolioPage() {
  const { id = "" } = useParams();
  return (
    <Loaded query={useQuery(portfolioQuery(id))}>
      {(stored) => <PortfolioEditor key={id} stored={stored} />}
    </Loaded>
  );
}

export const NewPortfolioPage = () => <PortfolioEditor />;

/** Unsaved changes, and the revision that they were made to. */
interface Edits {
  name: string;
  rows: Row[];
  revision: number;
  /** Of the last import. */
  notes?: string[];
}

function PortfolioEditor({ stored }: { stored?: Portfolio }) {
  const navigate = useNavigate();
  const choice = useChosenModel();
  const [edits, setEdits] = useState<Edits>();
  const curator = useMay("curate");
  const [strict, setStrict] = useState(false);
  const storedRows = useMemo(() => stored?.positions.map(toRow) ?? [BLANK], [stored]);
  const shown: Edits = edits ?? {
    name: stored?.name ?? "",
    rows: storedRows,
    revision: stored?.revision ?? 0,
  };
  const pages = usePages(shown.rows);
  const firstFaulty = () => shown.rows.findIndex((row) => !toPosition(row));
  useLeaveWarning(!!edits);

  const saving = useChange(
    "portfolios",
    async (overwrite: boolean) => {
      const over =
        stored && (overwrite ? await getPortfolio(stored.id) : { id: stored.id, revision: shown.revision });
      const positions = shown.rows.flatMap((row) => toPosition(row) ?? []);
      const saved = await savePortfolio({ name: shown.name.trim() || undefined, positions }, over);
      cache.setQueryData(portfolioQuery(saved.id).queryKey, saved);
      return saved;
    },
    ({ id }) => {
      setEdits(undefined);
      setStrict(false);
      if (!stored)
        void navigate(
          { pathname: `/portfolios/${id}`, search: window.location.search },
          { replace: true, state: "saved" },
        );
    },
  );
  const stale = saving.error instanceof ApiError && saving.error.status === 412;

  function save(overwrite: boolean) {
    setStrict(true);
    const faulty = firstFaulty();
    if (faulty >= 0) pages.turnTo(faulty);
    else saving.mutate(overwrite, { onError: turnToRefused });
  }

  function turnToRefused(error: Error) {
    const place = refusedRow(error);
    if (place !== undefined) pages.turnTo(place);
  }

  function setRows(rows: Row[]) {
    // A refusal names a row by its place, which no longer holds once rows come or go.
    if (rows.length !== shown.rows.length) saving.reset();
    setEdits({ ...shown, rows });
  }

  function add() {
    setRows([...shown.rows, { ...BLANK, texts: { book: shown.rows.at(-1)?.texts.book } }]);
    pages.turnTo(shown.rows.length);
  }

  function take({ portfolio, notes }: Schemas["ImportedPortfolio"], replace: boolean) {
    const kept = replace ? [] : shown.rows;
    const name = shown.name || (portfolio.name ?? "");
    saving.reset();
    setEdits({ ...shown, name, notes, rows: [...kept, ...portfolio.positions.map(toRow)] });
    pages.turnTo(kept.length);
  }

  const actions = stored && <Actions stored={stored} modelId={choice.id} />;
  return (
    <Page
      title={stored?.name ?? "New portfolio"}
      lead="Every amount is in one currency, and losses come out in the same."
      actions={actions}
    >
      <fieldset className="card stack" disabled={saving.isPending}>
        <div className="fields">
          <TextField
            label="Name"
            readOnly={!curator}
            value={shown.name}
            error={errorAt(saving.error, "name")}
            onChange={(name) => setEdits({ ...shown, name })}
          />
          {choice.id && <ModelPicker label="Take factors from the model" choice={choice} />}
        </div>
        <Notices messages={shown.notes ?? []} />
        {pages.controls}
        <fieldset className="bare" disabled={!curator}>
          {" "}
          <PositionGrid
            rows={shown.rows}
            shown={pages.shown}
            kinds={choice.model && kindsOf(choice.model)}
            strict={strict}
            refusal={saving.error}
            onChange={setRows}
          />
        </fieldset>
        <ErrorNotice
          error={
            stale || refusedRow(saving.error) !== undefined ? null : errorBesides(saving.error, ["name"])
          }
        />
        {stale && (
          <Notice tone="warning">
            Someone else has changed this portfolio since you opened it. Your changes are still here.
            <div className="row">
              <Button onClick={() => save(true)}>Save mine as the next revision</Button>
            </div>
          </Notice>
        )}
        {curator && (
          <div className="row dock">
            <Button icon={Plus} onClick={add}>
              Add a position
            </Button>
            <PortfolioImport replaceable={shown.rows.some((row) => row !== BLANK)} onRead={take} />
            <span className="muted push" role="status">
              {strict && firstFaulty() >= 0
                ? "Correct the marked fields"
                : edits
                  ? "Not saved yet"
                  : stored && `Saved as revision ${stored.revision}`}
            </span>
            <Button look="primary" disabled={!edits} onClick={() => save(false)}>
              Save
            </Button>
          </div>
        )}
      </fieldset>
    </Page>
  );
}

function Actions({ stored, modelId }: { stored: Portfolio; modelId: string | undefined }) {
  const navigate = useNavigate();
  const search = `?portfolio=${stored.id}${modelId ? `&model=${modelId}` : ""}`;
  return (
    <>
      {useMay("curate") && (
        <DeleteAction
          collection="portfolios"
          record={stored}
          remove={deletePortfolio}
          onDeleted={() => navigate("/portfolios", { state: "saved" })}
        />
      )}
      <PortfolioExport id={stored.id} />
      {useMay("draft") && (
        <Link className="button" to={`/studies${search}`}>
          Study it
        </Link>
      )}
      <Link className="button" to={`/hypercubes${search}`}>
        Use in the editor
      </Link>
    </>
  );
}
