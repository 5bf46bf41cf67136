import { Check, Save, Scaling } from "lucide-react";
import { Link } from "react-router";

import { isActive } from "@/api/cache";
import type { Hypercube } from "@/api/types";
import { useMay } from "@/features/accounts/useMay";
import { Submit } from "@/features/review/Actions";
import { cancelRun } from "@/features/runs/api";
import { ScaleForm } from "@/features/studies/ScaleForm";
import { Button } from "@/ui/Button";
import { Dialog } from "@/ui/Dialog";
import { JobProgress } from "@/ui/Job";
import { ErrorNotice } from "@/ui/Notice";

import type { Draft } from "./draft/draft";
import { type Story, toStory } from "./draft/story";
import type { RunsState } from "./useRuns";

interface ScaleProps {
  story: Story;
  edit: Draft["edit"];
  modelId: string;
  disabled: boolean;
}

export function ScaleAction({ story, edit, modelId, disabled }: ScaleProps) {
  const { horizon, core, affects } = story;
  const trigger = (
    <Button look="quiet" icon={Scaling} disabled={disabled}>
      Scale to once in … years
    </Button>
  );
  return (
    <Dialog title="Scale this story" trigger={trigger}>
      {(close) => (
        <ScaleForm
          modelId={modelId}
          hypercube={{ horizon, core, affects }}
          onScaled={(scaled) => {
            edit((old) => ({ ...old, core: toStory(scaled).core }));
            close();
          }}
        />
      )}
    </Dialog>
  );
}

export function NextSteps({ stored, runs, basis }: { stored: Hypercube; runs: RunsState; basis: string }) {
  const { current, starting } = runs;
  const mayDraft = useMay("draft");
  const progress = current && (
    <JobProgress key={current.id} job={current} doing="Running" cancel={cancelRun} />
  );
  return (
    <footer className="stack tight">
      <ErrorNotice error={starting.error} />
      {progress}
      <div className="row nowrap next-steps">
        {current?.status === "done" ? (
          <Link className="button" to={`/runs/${current.id}`}>
            <Check />
            Open the run
          </Link>
        ) : (
          mayDraft &&
          !isActive(current) && (
            <Button
              look="primary"
              icon={Save}
              disabled={starting.isPending}
              onClick={() => starting.mutate()}
            >
              Save as a run
            </Button>
          )
        )}
        {mayDraft && stored.state === "draft" && (
          <Submit hypercubeId={stored.id} basis={basis} finishedRun={runs.finished} progress={progress} />
        )}
      </div>
    </footer>
  );
}
