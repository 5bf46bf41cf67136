import "./results.css";

import type { Fan } from "@/api/types";
import { atHorizon } from "@/charts/fan";
import { Term } from "@/ui/Term";
import { move } from "@/words/numbers";

import { biggestFirst } from "./movers";

const MOST_MOVERS = 6;

interface WhatFollowsProps {
  answer: { factors: Record<string, Fan>; held_still: string[] } | undefined;
  cones?: Record<string, Fan>;
  core: readonly { factor: string }[];
  /** On one line, with as many as fit. */
  inLine?: boolean;
  stale?: boolean;
}

/** The biggest movers among the factors that were not drawn. */
export function WhatFollows({ answer, cones, core, inLine, stale }: WhatFollowsProps) {
  const drawn = core.map(({ factor }) => factor);
  const movers = answer ? biggestFirst(answer.factors, cones, [...drawn, ...answer.held_still]) : [];
  // The editor's line keeps its room while the answer is on its way.
  if (drawn.length === 0 || (movers.length === 0 && !inLine)) return null;
  return (
    <section
      className={`movers answer ${inLine ? "in-line" : "stack tight"} ${stale ? "stale" : ""}`}
      aria-label="What follows"
    >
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
