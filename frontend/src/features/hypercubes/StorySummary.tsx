import type { CoreFactor, Hypercube } from "@/api/types";
import { count } from "@/words/numbers";

import { pointWords } from "./editor/points";

const MOST_POINTS = 6;

function pathWords({ points, unit, between }: CoreFactor, stepName: string): string {
  const counted = points.filter(({ counts }) => counts);
  const shown = points.length > MOST_POINTS ? counted.slice(0, MOST_POINTS) : points;
  const parts = shown.map(
    (point) =>
      `${pointWords(point, unit)} on ${stepName} ${point.step}${point.counts ? "" : " (not counted)"}`,
  );
  if (shown.length < points.length) parts.push(count(points.length - shown.length, "other point"));
  return parts.join("; ") + (between === "straight" ? ", in straight lines" : "");
}

/** A hypercube in words. */
export function StorySummary({
  hypercube,
  stepName,
}: {
  hypercube: Pick<Hypercube, "core">;
  stepName: string;
}) {
  if (hypercube.core.length === 0)
    return <p className="muted">Nothing is imposed: this is the model's own outlook.</p>;
  return (
    <dl className="stack notes" tabIndex={0}>
      {hypercube.core.map((path) => (
        <div key={path.factor}>
          <dt>
            <strong>{path.factor}</strong>
          </dt>
          <dd>{pathWords(path, stepName)}</dd>
        </div>
      ))}
    </dl>
  );
}
