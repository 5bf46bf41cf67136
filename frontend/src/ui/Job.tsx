import { useMutation } from "@tanstack/react-query";

import { isActive } from "@/api/cache";
import type { Job } from "@/api/types";
import { useMay } from "@/features/accounts/useMay";

import { Button } from "./Button";
import { ErrorNotice, Notice } from "./Notice";

interface JobProgressProps {
  job: Job;
  doing: string;
  cancel: (id: string) => Promise<unknown>;
}

const isInLine = (job: Job) => job.delay?.cause === "others_ahead";

const waiting = (job: Job) => (isInLine(job) ? "Others are ahead" : "Waiting");

/** What holds a job up, when it is more than a queue. */
const trouble = (job: Job) => (isInLine(job) ? undefined : job.delay?.message);

/** Progress with cancel, or why the job came to nothing. A finished job shows nothing here. */
export function JobProgress({ job, doing, cancel }: JobProgressProps) {
  const cancelling = useMutation({ mutationFn: () => cancel(job.id) });
  const mayCancel = useMay("draft");
  if (job.status === "failed") return <Notice tone="error">{job.error}</Notice>;
  if (job.status === "cancelled") return <Notice>Cancelled.</Notice>;
  if (!isActive(job)) return null;
  return (
    <>
      <div className="row nowrap">
        <span className="muted">{job.status === "queued" ? waiting(job) : doing}…</span>
        <progress value={job.progress} aria-label={doing} />
        {mayCancel && (
          <Button disabled={cancelling.isPending} onClick={() => cancelling.mutate()}>
            Cancel
          </Button>
        )}
      </div>
      {trouble(job) && <Notice tone="warning">{trouble(job)}</Notice>}
      <ErrorNotice error={cancelling.error} />
    </>
  );
}

export function JobBadge({ job }: { job: Job }) {
  const running = `Running, ${Math.round(job.progress * 100)}%`;
  const words = { queued: "Waiting", running, done: "Ready", failed: "Failed", cancelled: "Cancelled" };
  const held = {
    no_queue: "Queue is down",
    no_worker: "No worker",
    lost_worker: "Lost its worker",
    others_ahead: "Waiting",
  };
  return (
    <span className={`badge ${trouble(job) ? "waiting" : job.status}`} title={job.delay?.message}>
      {job.delay ? held[job.delay.cause] : words[job.status]}
    </span>
  );
}
