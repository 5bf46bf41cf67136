import { useQuery } from "@tanstack/react-query";
import { Check, Send, X } from "lucide-react";
import type { ReactNode } from "react";

import type { Schemas } from "@/api/types";
import { runLimitsQuery } from "@/features/limits/api";
import { Button } from "@/ui/Button";
import { Confirm } from "@/ui/Confirm";
import { count } from "@/words/numbers";

import { decide, retire, submit, withdraw } from "./api";

interface SubmitProps {
  hypercubeId: string;
  /** Such as the model's and the portfolio's names. */
  basis: string;
  /** Saves and runs what is on screen, unless that is done, and gives the run's id. */
  finishedRun: () => Promise<string>;
  progress: ReactNode;
}

export function Submit({ hypercubeId, basis, finishedRun, progress }: SubmitProps) {
  return (
    <Confirm
      title="Submit to the committee"
      trigger={<Button icon={Send}>Submit</Button>}
      action="Run and submit"
      progress={progress}
      act={async () => submit(hypercubeId, await finishedRun())}
    >
      The story is saved, run on {basis}, and frozen with its figures. Nobody can edit it until it is decided
      or withdrawn.
    </Confirm>
  );
}

export function Withdraw({ hypercubeId }: { hypercubeId: string }) {
  return (
    <Confirm
      title="Withdraw from review?"
      trigger={<Button look="quiet">Withdraw</Button>}
      action="Withdraw"
      act={() => withdraw(hypercubeId)}
    >
      It becomes a draft again, and leaves the committee's list.
    </Confirm>
  );
}

/** The review's id goes with the verdict, so that it cannot land on a submission that nobody here has read. */
export function Decide({
  review: { id, hypercube_id, revision, name, run_id },
}: {
  review: Schemas["Review"];
}) {
  const breaches = useQuery(runLimitsQuery(run_id)).data?.breaches ?? 0;
  const verdict = (decision: "approve" | "reject") => (comment: string | undefined) =>
    decide(hypercube_id, { decision, comment, review_id: id });
  return (
    <>
      <Confirm
        title={`Reject “${name}”?`}
        trigger={<Button icon={X}>Reject</Button>}
        action="Reject"
        look="danger"
        asks="What should change (optional)"
        act={verdict("reject")}
      >
        Revision {revision} goes back to its writers, who can start a new draft from it.
      </Confirm>
      <Confirm
        title={`Approve “${name}”?`}
        trigger={
          <Button look="primary" icon={Check}>
            Approve
          </Button>
        }
        action="Approve"
        asks="Comment for the record (optional)"
        act={verdict("approve")}
      >
        Revision {revision} joins the approved set under your name, in place of any earlier one. Limits then
        apply to it.
        {breaches > 0 && <strong> As the portfolio stands, it breaches {count(breaches, "limit")}.</strong>}
      </Confirm>
    </>
  );
}

export function Retire({ hypercubeId }: { hypercubeId: string }) {
  return (
    <Confirm
      title="Retire this scenario?"
      trigger={<Button>Retire</Button>}
      action="Retire"
      look="danger"
      asks="Why (optional)"
      act={(why) => retire(hypercubeId, why)}
    >
      It no longer stands approved, and limits stop applying to it. The record of its decisions stays.
    </Confirm>
  );
}
