import { atHorizon } from "@/charts/fan";
import { biggestFirst } from "@/features/results/movers";
import { Term } from "@/ui/Term";
import { move } from "@/words/numbers";

import type { DeskState } from "./useDesk";

/** As many as fit on one line are seen. */
const MOST_MOVERS = 6;

/** What the other factors do, in one line that stays in sight during a drag. */
export function Movers({ desk: { story, preview, model } }: { desk: DeskState }) {
  const { whole, unstressed } = preview;
  const drawn = story.core.map(({ factor }) => factor);
  if (drawn.length === 0 || drawn.length >= model.factors.length || story.affects?.length === 0) return null;
  const movers = whole
    ? biggestFirst(whole.answer.factors, unstressed?.factors, [...drawn, ...whole.answer.held_still])
    : [];
  return (
    <section className={`movers answer ${whole?.stale ? "stale" : ""}`} aria-label="What follows">
      <h2 className="eyebrow">
        <Term is="follows">What follows</Term>
      </h2>
      <ul>
        {movers.slice(0, MOST_MOVERS).map(({ name, fan }) => (
          <li key={name}>
            <span className="truncate" title={name}>
              {name}
            </span>
            <strong>{move(atHorizon(fan.quantiles, "0.5"), fan.unit)}</strong>
          </li>
        ))}
      </ul>
    </section>
  );
}
