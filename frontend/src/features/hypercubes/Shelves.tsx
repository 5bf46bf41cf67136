import { useQuery } from "@tanstack/react-query";
import { NavLink, useLocation } from "react-router";

import type { Hypercube, Model } from "@/api/types";
import { type State, STATE_NAMES } from "@/features/review/StateBadge";
import { Loaded } from "@/ui/Page";

import { hypercubesQuery } from "./api";
import { suits } from "./draft/story";

const GROUPS = Object.entries({ ...STATE_NAMES, draft: "Drafts" }) as [State, string][];

function Links({ label, hypercubes, model }: { label: string; hypercubes: Hypercube[]; model: Model }) {
  const { search } = useLocation();
  return (
    <ul className="choices" aria-label={label}>
      {hypercubes.map((hypercube) => (
        <li key={hypercube.id}>
          <NavLink
            to={{ pathname: `/hypercubes/${hypercube.id}`, search }}
            {...(!suits(hypercube, model) && {
              className: "unsuited",
              title: "It has factors that this model lacks",
            })}
          >
            {hypercube.name}
            {hypercube.approved_revision !== null && hypercube.state !== "approved" && (
              <span className="muted small">r{hypercube.approved_revision} stands approved</span>
            )}
          </NavLink>
        </li>
      ))}
    </ul>
  );
}

/** The hypercubes by state: all of them, or `only` those of a workshop. */
export function Shelves({ model, only }: { model: Model; only: string[] | undefined }) {
  return (
    <Loaded query={useQuery(hypercubesQuery)}>
      {(all) => (
        <ul aria-label="Hypercubes">
          {GROUPS.map(([state, label]) => {
            const hypercubes = all.filter(
              (each) => each.state === state && (only?.includes(each.id) ?? true),
            );
            return (
              hypercubes.length > 0 && (
                <li key={state}>
                  <details className="shelf" open={state !== "retired"}>
                    <summary>{`${label} · ${hypercubes.length}`}</summary>
                    <Links label={label} hypercubes={hypercubes} model={model} />
                  </details>
                </li>
              )
            );
          })}
        </ul>
      )}
    </Loaded>
  );
}
