import { count } from "@/words/numbers";

import { Button } from "./Button";
import { useUrlSetting } from "./useUrlSetting";

const PAGE_SIZE = 50;

/** The page of a long list that the address asks for. */
export function usePaging() {
  const [from] = useUrlSetting("from");
  return { limit: PAGE_SIZE, offset: Math.max(0, Math.floor(Number(from) || 0)) };
}

/** For a list that has the newest first. */
export function Pager({ total }: { total: number }) {
  const { limit, offset } = usePaging();
  const goTo = useUrlSetting("from")[1];
  if (offset === 0 && total <= limit) return null;
  const end = Math.min(total, offset + limit);
  return (
    <div className="row">
      <Button
        disabled={offset === 0}
        onClick={() => goTo(String(Math.max(0, Math.min(offset, total) - limit)))}
      >
        Newer
      </Button>
      <Button disabled={end === total} onClick={() => goTo(String(end))}>
        Older
      </Button>
      {offset < end && (
        <span className="muted">{`${count(offset + 1)}–${count(end)} of ${count(total)}`}</span>
      )}
    </div>
  );
}
