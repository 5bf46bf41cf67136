import { WhatFollows } from "@/features/results/WhatFollows";

import type { DeskState } from "./useDesk";

/** What the other factors do, in one line that stays in sight during a drag. */
export function Movers({ desk: { story, preview, model } }: { desk: DeskState }) {
  const { whole, unstressed } = preview;
  if (story.core.length >= model.factors.length || story.affects?.length === 0) return null;
  return (
    <WhatFollows
      inLine
      answer={whole?.answer}
      cones={unstressed?.factors}
      core={story.core}
      stale={whole?.stale}
    />
  );
}
