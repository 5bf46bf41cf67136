import type { QueryKey } from "@tanstack/react-query";
import { useEffect, useState } from "react";

import { cache } from "@/api/cache";
import { OUTAGE_RETRY_MS } from "@/api/errors";
import { SHARED } from "@/api/shared";
import type { Schemas } from "@/api/types";

type Change = Schemas["Event"];

const GATHER_MS = 200;
const AT_WORK_MS = 5 * 60_000;

const FIGURES = [["workshops"], ["committee"], ["limits"]];
const LISTS = ["runs", "studies", "models", "portfolios", "datasets"].map((name) => [name, "list"]);
const EVERYTHING = [...SHARED.map((name) => [name]), ...LISTS];

function touchedBy({ subject_type: type, hypercube_id: id, action }: Change): QueryKey[] {
  const own = action === "deleted" && type === "hypercube" ? [] : [["hypercubes", id]];
  const touched: Record<string, QueryKey[] | undefined> = {
    hypercube: [["hypercubes", "list"], ...own, ...FIGURES],
    comment: [["hypercubes", id, "comments"]],
    run: [["runs", "list"], ...FIGURES],
    portfolio: [["portfolios", "list"], ...FIGURES],
    model: [["models", "list"]],
    dataset: [["datasets", "list"]],
    study: [["studies", "list"]],
    workshop: [["workshops"]],
    meeting: [["committee"]],
    limit: [["limits"]],
  };
  return [...(touched[type] ?? []), ["audit"]];
}

/** Refreshes each key once for a burst of events. */
function gatherer(): (keys: QueryKey[], delay?: number) => void {
  const waiting = new Map<string, QueryKey>();
  function refresh() {
    for (const queryKey of waiting.values()) void cache.invalidateQueries({ queryKey });
    waiting.clear();
  }
  return (keys, delay = GATHER_MS) => {
    if (waiting.size === 0 && keys.length > 0) setTimeout(refresh, delay);
    for (const key of keys) waiting.set(JSON.stringify(key), key);
  };
}

/**
 * How long lists wait after a change. Every open page refreshes its own, so the more people are at work,
 * the longer each waits, and none at the same moment as the rest.
 */
function pacer(): (change: Change) => number {
  const lastSeen = new Map<string, number>();
  return ({ actor_id: actor }) => {
    if (actor) lastSeen.set(actor, Date.now());
    const atWork = [...lastSeen.values()].filter((time) => Date.now() - time < AT_WORK_MS).length;
    return GATHER_MS * Math.max(atWork, 1) * (0.5 + Math.random());
  };
}

/** Keeps the page in step with what others do, and says whether the stream of their changes has broken. */
export function useLive(): { broken: boolean } {
  const [broken, setBroken] = useState(false);
  useEffect(() => {
    const [refresh, refreshLists, pace] = [gatherer(), gatherer(), pacer()];
    let source: EventSource | undefined;
    let timer: ReturnType<typeof setTimeout> | undefined;

    function disconnect() {
      clearTimeout(timer);
      source?.close();
    }

    // A browser has six connections for a server, so a tab that is out of sight gives its own back.
    function connect() {
      disconnect();
      if (document.hidden) return;
      source = new EventSource("/api/v1/events");
      source.addEventListener("ready", () => {
        setBroken(false);
        refresh(EVERYTHING);
      });
      source.onmessage = ({ data }: MessageEvent<string>) => {
        const change = JSON.parse(data) as Change;
        const keys = touchedBy(change);
        // Whoever has the changed hypercube open sees it at once.
        const own = keys.filter((key) => key[1] === change.hypercube_id);
        const lists = keys.filter((key) => !own.includes(key));
        refresh(own);
        refreshLists(lists, pace(change));
      };
      source.onerror = () => {
        disconnect();
        setBroken(true);
        timer = setTimeout(connect, OUTAGE_RETRY_MS);
      };
    }

    connect();
    document.addEventListener("visibilitychange", connect);
    return () => {
      document.removeEventListener("visibilitychange", connect);
      disconnect();
    };
  }, []);
  return { broken };
}
