import { useQuery } from "@tanstack/react-query";

import { ApiError } from "@/api/errors";
import type { Model } from "@/api/types";
import { Difference } from "@/features/revisions/Difference";
import { Button } from "@/ui/Button";
import { Dialog } from "@/ui/Dialog";
import { ErrorNotice, Notice } from "@/ui/Notice";

import { hypercubeQuery } from "./api";
import { combine } from "./draft/combine";
import { type Draft, type DraftState, isFinal, type Revision } from "./draft/draft";
import { toStory } from "./draft/story";
import { useCopy } from "./useCopy";

interface TroubleProps {
  id: string;
  model: Model;
  draft: Draft;
  state: DraftState;
}

function Conflict({ id, model, draft, state, theirs }: TroubleProps & { theirs: Revision }) {
  const copying = useCopy(state.story, draft.takeTheirs);
  const who = useQuery(hypercubeQuery(id, theirs.revision)).data?.updated_by.name ?? "Someone else";
  const base = useQuery(hypercubeQuery(id, state.revision)).data;
  const both = base && combine(toStory(base), toStory(state.story), theirs.story);
  function saveBoth() {
    if (both) draft.edit(() => both);
    draft.keepMine();
  }
  return (
    <Notice tone="warning">
      <p role="alert">
        {who} saved revision {theirs.revision} while you were editing. Your version is still here.
      </p>
      <div className="row">
        {both && (
          <Button look="primary" title="You changed different things" onClick={saveBoth}>
            Combine them
          </Button>
        )}
        <Button title="Yours becomes a new hypercube" onClick={() => copying.mutate()}>
          Keep both
        </Button>
        <Button title="Theirs stays in the history" onClick={draft.keepMine}>
          Save mine over it
        </Button>
        <Button title="Yours stays one undo away" onClick={draft.takeTheirs}>
          Take theirs
        </Button>
        <Dialog title={`What ${who} changed`} trigger={<Button look="quiet">See their changes</Button>}>
          {() => (
            <Difference hypercubeId={id} base={state.revision} revision={theirs.revision} model={model} />
          )}
        </Dialog>
      </div>
      <ErrorNotice error={copying.error} />
    </Notice>
  );
}

/** Why what is on screen is not on the server, and the ways out. None of them loses the work unasked. */
export function SaveTrouble(props: TroubleProps) {
  const { draft, state } = props;
  const copying = useCopy(state.story, draft.revert);
  if (state.conflict) return <Conflict {...props} theirs={state.conflict} />;
  if (!state.error) return null;
  const final = isFinal(state.error) && !(state.error instanceof ApiError && state.error.status === 422);
  return (
    <Notice tone="warning">
      Not saved yet, but kept in this browser. {state.error.message}
      {final && (
        <div className="row">
          <Button onClick={() => copying.mutate()}>Keep mine as a copy</Button>
          <Button onClick={draft.retry}>Try again</Button>
          <Button onClick={draft.revert}>Drop my changes</Button>
        </div>
      )}
      <ErrorNotice error={copying.error} />
    </Notice>
  );
}
