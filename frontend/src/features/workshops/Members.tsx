import { useQuery } from "@tanstack/react-query";
import { ListChecks } from "lucide-react";

import { useAct } from "@/api/shared";
import { hypercubesQuery } from "@/features/hypercubes/api";
import { StateBadge } from "@/features/review/StateBadge";
import { Button } from "@/ui/Button";
import { Dialog } from "@/ui/Dialog";
import { ErrorNotice } from "@/ui/Notice";
import { Loaded } from "@/ui/Page";

import { setMember, type WorkshopSummary } from "./api";

function Member({ workshop, id, name }: { workshop: WorkshopSummary; id: string; name: string }) {
  const setting = useAct((member: boolean) => setMember(workshop.id, id, member));
  return (
    <div className="stack tight">
      <label className="check">
        <input
          type="checkbox"
          checked={setting.isPending ? setting.variables : workshop.hypercube_ids.includes(id)}
          onChange={({ target }) => setting.mutate(target.checked)}
        />
        <span className="truncate">{name}</span>
      </label>
      <ErrorNotice error={setting.error} />
    </div>
  );
}

function MemberList({ workshop }: { workshop: WorkshopSummary }) {
  return (
    <Loaded query={useQuery(hypercubesQuery)}>
      {(hypercubes) => (
        <ul className="stack notes">
          {hypercubes.length === 0 && <li className="muted">There are none yet. Draw a new one.</li>}
          {hypercubes.map(({ id, name, state }) => (
            <li key={id} className="row nowrap">
              <Member workshop={workshop} id={id} name={name} />
              <span className="push" />
              <StateBadge state={state} />
            </li>
          ))}
        </ul>
      )}
    </Loaded>
  );
}

export function Members({ workshop }: { workshop: WorkshopSummary }) {
  return (
    <Dialog title="Hypercubes in this workshop" trigger={<Button icon={ListChecks}>Add or remove</Button>}>
      {(close) => (
        <>
          <MemberList workshop={workshop} />
          <div className="row">
            <Button look="primary" onClick={close}>
              Done
            </Button>
          </div>
        </>
      )}
    </Dialog>
  );
}
