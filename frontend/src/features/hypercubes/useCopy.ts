import { useChange } from "@/api/cache";
import { MOST_NAME_LENGTH } from "@/words/names";

import { createHypercube } from "./api";
import type { Story } from "./draft/story";
import { useOpenHypercube } from "./useOpenHypercube";

/** Stores what is on screen as a new hypercube, and opens that. */
export function useCopy(story: Story, onCopied?: () => void) {
  const open = useOpenHypercube();
  const name = `Copy of ${story.name}`.slice(0, MOST_NAME_LENGTH);
  return useChange(
    "hypercubes",
    () => createHypercube({ ...story, name }),
    ({ id }) => {
      onCopied?.();
      open(id);
    },
  );
}
