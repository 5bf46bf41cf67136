import { useQuery } from "@tanstack/react-query";

import { api, unwrap } from "@/api/client";
import { ApiError, OUTAGE_RETRY_MS } from "@/api/errors";
import { Notice } from "@/ui/Notice";

import { useLive } from "./useLive";

/** Asks who is signed in: that needs the server and its database, and also notices an ended sign-in. */
async function diagnose(): Promise<string | null> {
  try {
    await unwrap(api.GET("/api/v1/auth/me"));
    return null;
  } catch (error) {
    const noDatabase = error instanceof ApiError && error.status === 503;
    return noDatabase ? "The server cannot reach its database." : "The server does not answer.";
  }
}

// The trouble is the query's data, since an error would vanish during each new try.
function Outage() {
  const { data: trouble } = useQuery({
    queryKey: ["outage"],
    queryFn: diagnose,
    refetchInterval: OUTAGE_RETRY_MS,
    gcTime: 0,
  });
  if (!trouble) return null;
  return (
    <Notice tone="warning">
      {trouble} Your drafts are kept in this browser, and are saved as soon as it is back.
    </Notice>
  );
}

export function Connection() {
  return (
    <div className="outage" role="status">
      {useLive().broken && <Outage />}
    </div>
  );
}
