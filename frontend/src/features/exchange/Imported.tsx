import { useState } from "react";
import { useNavigate } from "react-router";

import { useChange } from "@/api/cache";
import type { CoreFactor, Model, Schemas } from "@/api/types";
import { NoteList } from "@/features/evidence/Findings";
import { createHypercube } from "@/features/hypercubes/api";
import { StorySummary } from "@/features/hypercubes/StorySummary";
import { Form } from "@/ui/Form";
import { Term } from "@/ui/Term";
import { TextField } from "@/ui/TextField";
import { stepName } from "@/words/dates";
import { MOST_NAME_LENGTH } from "@/words/names";
import { count } from "@/words/numbers";

const FEWEST_IN_A_PATH = 4;

/** Matching a whole published path at every step is far rarer than going as far as it goes. */
function countingFurthest(core: CoreFactor, paths: Schemas["PublishedPath"][]): CoreFactor {
  const path = paths.find(({ factor }) => factor === core.factor);
  const sizes = path?.moves?.map(Math.abs) ?? [];
  if (
    sizes.length < Math.max(FEWEST_IN_A_PATH, core.points.length) ||
    core.points.some(({ counts }) => !counts)
  )
    return core;
  const furthest = path?.steps[sizes.indexOf(Math.max(...sizes))];
  return { ...core, points: core.points.map((point) => ({ ...point, counts: point.step === furthest })) };
}

type ImportedProps = Schemas["ImportedHypercube"] & { model: Model; busy: boolean };

export function Imported({ model, hypercube, paths, notes, busy }: ImportedProps) {
  const navigate = useNavigate();
  const [typed, setTyped] = useState<string>();
  const [onlyFurthest, setOnlyFurthest] = useState(true);
  const name = typed ?? hypercube.name ?? "Pasted story";
  const asRead = hypercube.core ?? [];
  const thinned = asRead.map((each) => countingFurthest(each, paths));
  const core = onlyFurthest ? thinned : asRead;
  const creating = useChange(
    "hypercubes",
    () => createHypercube({ ...hypercube, core, name }),
    ({ id }) => navigate(`/hypercubes/${id}?model=${model.id}`),
  );
  const step = stepName(model.steps_per_year ?? 0);
  const published = hypercube.reference?.length ?? 0;
  return (
    <Form action="Open in the editor" state={creating} disabled={busy} onSubmit={creating.mutate}>
      <div className={`answer stack ${busy ? "stale" : ""}`}>
        <h2>
          What happens over {count(hypercube.horizon, step)}
          {published > 0 && (
            <span className="muted"> · {count(published, "published path")} to compare with</span>
          )}
        </h2>
        <StorySummary hypercube={{ core }} stepName={step} />
        {thinned.some((each, place) => each !== asRead[place]) && (
          <div className="row">
            <label className="check">
              <input
                type="checkbox"
                checked={onlyFurthest}
                onChange={({ target }) => setOnlyFurthest(target.checked)}
              />
              Measure the rarity by each factor's furthest point
            </label>
            <span className="muted small">
              Only that point then <Term is="counts">counts</Term>. The whole path is still followed.
            </span>
          </div>
        )}
        <NoteList notes={notes} />
      </div>
      <TextField label="Name" maxLength={MOST_NAME_LENGTH} value={name} onChange={setTyped} />
    </Form>
  );
}
