import { Copy, Presentation, Redo2, Undo2 } from "lucide-react";
import { Link, useLocation, useNavigate } from "react-router";

import { useAct } from "@/api/shared";
import type { Hypercube } from "@/api/types";
import { useMay, useMe } from "@/features/accounts/useMay";
import { HypercubeExport } from "@/features/exchange/HypercubeExport";
import { STATE_NAMES } from "@/features/review/StateBadge";
import { duplicateRevision } from "@/features/revisions/api";
import { IconButton } from "@/ui/Button";
import { ErrorNotice } from "@/ui/Notice";
import { DeleteAction } from "@/ui/RecordActions";
import { MOST_NAME_LENGTH } from "@/words/names";

import { deleteHypercube } from "./api";
import type { Draft, DraftState } from "./draft/draft";
import { useOpenHypercube } from "./useOpenHypercube";

interface TitleBarProps {
  stored: Hypercube;
  draft: Draft;
  state: DraftState;
  editable: boolean;
}

export function SaveStatus({ stored, state }: Pick<TitleBarProps, "stored" | "state">) {
  const writer = stored.updated_by;
  const by = writer.id === useMe().id ? "" : ` by ${writer.name}`;
  const saved = `${STATE_NAMES[stored.state]} r${state.revision}, saved${by}`;
  const status = state.saved ? saved : state.error || state.conflict ? "Not saved" : "Saving…";
  return (
    <span className="muted small truncate save-status" title={status}>
      {status}
    </span>
  );
}

export function TitleBar({ stored, draft, state, editable }: TitleBarProps) {
  const navigate = useNavigate();
  const open = useOpenHypercube();
  const { search } = useLocation();
  const mayDraft = useMay("draft");
  // The server makes the copy, so that it knows who wrote the original.
  const copying = useAct(
    async () => duplicateRevision(stored.id, await draft.flush()),
    ({ id }) => open(id),
  );

  function leave() {
    draft.discard();
    void navigate({ pathname: "/hypercubes", search: window.location.search });
  }

  return (
    <>
      <h1 className="visually-hidden">{state.story.name}</h1>
      <header className="title-bar">
        <input
          className="seamless"
          aria-label="Name"
          placeholder="Name the story"
          maxLength={MOST_NAME_LENGTH}
          readOnly={!editable}
          value={state.story.name}
          onChange={({ target: { value: name } }) => draft.edit((story) => ({ ...story, name }), "name")}
        />
        <div className="tools">
          <SaveStatus stored={stored} state={state} />
          {editable && (
            <>
              <IconButton icon={Undo2} label="Undo" disabled={!state.canUndo} onClick={draft.undo} />
              <IconButton icon={Redo2} label="Redo" disabled={!state.canRedo} onClick={draft.redo} />
            </>
          )}
          <Link
            className="button icon"
            to={{ pathname: `/present/${stored.id}`, search }}
            aria-label="Present"
            title="Present"
          >
            <Presentation />
          </Link>
          {mayDraft && (
            <IconButton
              icon={Copy}
              label="Duplicate"
              disabled={copying.isPending}
              onClick={() => copying.mutate()}
            />
          )}
          <HypercubeExport id={stored.id} disabled={!state.saved} />
          {mayDraft && stored.state === "draft" && (
            <DeleteAction
              collection="hypercubes"
              record={stored}
              remove={deleteHypercube}
              onDeleted={leave}
            />
          )}
        </div>
      </header>
      <ErrorNotice error={copying.error} />
    </>
  );
}
