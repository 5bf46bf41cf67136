import { useEffect, useState, useSyncExternalStore } from "react";

import { readLocal, writeLocal } from "@/api/local";
import type { Hypercube } from "@/api/types";
import { useMe } from "@/features/accounts/useMay";

import { getHypercube, reviseHypercube } from "../api";
import { Draft, type Keeper, type Revision } from "./draft";
import { toStory } from "./story";

const toRevision = (stored: Hypercube): Revision => ({ revision: stored.revision, story: toStory(stored) });

/** Drafts outlive their editors, so that saving goes on, and undo still works, after a visit elsewhere. */
const drafts = new Map<string, Draft>();

/** Drafts whose changes neither the server nor the browser's storage holds. */
const onlyInMemory = new Set<string>();
window.addEventListener("beforeunload", (event) => {
  if (onlyInMemory.size > 0) event.preventDefault();
});

function keeperOf(id: string, userId: string): Keeper {
  // Whoever signs in next in this browser must not save this work as their own.
  const key = `draft.${userId}.${id}`;
  return {
    save: async (story, base) => toRevision(await reviseHypercube(id, base, story)),
    latest: async () => toRevision(await getHypercube(id)),
    readLocal: () => readLocal(key) as Revision | null,
    writeLocal(copy) {
      if (writeLocal(key, copy) || !copy) onlyInMemory.delete(id);
      else onlyInMemory.add(id);
    },
  };
}

function draftOf(stored: Hypercube, userId: string): Draft {
  const draft = drafts.get(stored.id) ?? new Draft(toRevision(stored), keeperOf(stored.id, userId));
  drafts.set(stored.id, draft);
  return draft;
}

export function useDraft(stored: Hypercube) {
  const userId = useMe().id;
  const [draft] = useState(() => draftOf(stored, userId));
  const state = useSyncExternalStore(draft.subscribe, draft.snapshot);
  // A revision that came during a save, or before the work was dropped, is taken up afterwards.
  useEffect(() => draft.receive(toRevision(stored)), [draft, stored, state.saved]);
  return { draft, state };
}
