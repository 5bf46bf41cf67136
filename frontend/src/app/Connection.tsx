import { useQuery } from "@tanstack/react-query";

import { api, unwrap } from "@/api/client";
import { ApiError, OUTAGE_RETRY_MS } from "@/api/errors";
import { Notice } from "@/ui/Notice";

import { useLive } from "./useLive";

/** Asks who is signed in: that needs the server and its database, and also notices an ended sign-in. */
function Outage() {
  const { error } = useQuery({
    queryKey: ["outage"],
    queryFn: () => unwrap(api.GET("/api/v1/auth/me")),
    refetchInterval: OUTAGE_RETRY_MS,
    retry: false,
    gcTime: 0,
  });
  if (!error) return null;
  const noDatabase = error instanceof ApiError && error.status === 503;
  return (
    <Notice tone="warning">
      {noDatabase ? "The server cannot reach its database." : "The server does not answer."} Your drafts are
      kept in this browser, and are saved as soon as it is back.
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
