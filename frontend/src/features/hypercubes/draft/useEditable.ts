import { useState } from "react";

import type { Hypercube } from "@/api/types";
import { useMay } from "@/features/accounts/useMay";

/** A decided hypercube is edited only on purpose, since a stray drag would start a new draft of it. */
export function useEditable({ state, revision }: Hypercube) {
  const [reopened, setReopened] = useState<number>();
  const open = useMay("draft") && state !== "in_review";
  const editable = open && (state === "draft" || reopened === revision);
  return { editable, reopen: open && !editable ? () => setReopened(revision) : undefined };
}
