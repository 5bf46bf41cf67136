import { useEffect } from "react";

import type { Draft } from "./draft";

export function useUndoKeys(draft: Draft, enabled: boolean): void {
  useEffect(() => {
    if (!enabled) return;
    function press(event: KeyboardEvent) {
      const key = event.key.toLowerCase();
      if (!(event.ctrlKey || event.metaKey) || (key !== "z" && key !== "y")) return;
      // Text in a dialog, a search box or a comment has the browser's own undo.
      if (
        event.target instanceof Element &&
        event.target.closest("[role=dialog], [type=search], [data-own-undo]")
      )
        return;
      event.preventDefault();
      if (key === "y" || event.shiftKey) draft.redo();
      else draft.undo();
    }
    window.addEventListener("keydown", press);
    return () => window.removeEventListener("keydown", press);
  }, [draft, enabled]);
}
