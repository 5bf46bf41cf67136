import { RefreshCw } from "lucide-react";
import { useNavigate } from "react-router";

import { useChange } from "@/api/cache";
import type { Run } from "@/api/types";
import { useMay } from "@/features/accounts/useMay";
import { Button } from "@/ui/Button";
import { ErrorNotice, Notice } from "@/ui/Notice";
import { moment } from "@/words/dates";

import { repeatRun } from "./api";

export function Pruned({ run }: { run: Run }) {
  const navigate = useNavigate();
  const mayDraft = useMay("draft");
  const repeating = useChange("runs", repeatRun, ({ id }) => navigate(`/runs/${id}`));
  if (!run.pruned_at) return null;
  return (
    <>
      <Notice>
        <p>
          <strong>The figures stand, but the paths are gone.</strong> They were pruned on{" "}
          {moment(run.pruned_at)}, to save room. Who loses, the limits and the scenario set need them.{" "}
          {mayDraft ? "A" : "Ask an economist for a"} new run with the same inputs and seed
          {mayDraft ? " brings them back." : "."}
        </p>
        {mayDraft && (
          <div className="row">
            <Button icon={RefreshCw} disabled={repeating.isPending} onClick={() => repeating.mutate(run)}>
              Run it again
            </Button>
          </div>
        )}
      </Notice>
      <ErrorNotice error={repeating.error} />
    </>
  );
}
