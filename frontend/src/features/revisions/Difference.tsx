import "./revisions.css";

import { useQuery } from "@tanstack/react-query";
import type { Data } from "plotly.js";
import { useMemo } from "react";

import type { CoreFactor, Hypercube, Model, Point, Schemas, Unit } from "@/api/types";
import { Chart } from "@/charts/Chart";
import type { LegendEntry } from "@/charts/Legend";
import { COLOURS } from "@/charts/theme";
import { titled } from "@/charts/traces";
import { anchorOf, edgesOf, pointWords } from "@/features/hypercubes/editor/points";
import { fromLevel, inUnit, SUFFIXES } from "@/features/hypercubes/editor/units";
import { Loaded } from "@/ui/Page";
import { stepName } from "@/words/dates";
import { count, percent } from "@/words/numbers";

import { differenceQuery } from "./api";
import { fieldName } from "./words";

type Change = Schemas["Difference"];

const SYMBOLS = { equals: "circle", at_most: "triangle-down", at_least: "triangle-up" };
const MOST_POINTS = 6;

function traces({ points, unit }: CoreFactor, level: number | undefined, old: boolean): Data[] {
  const today = unit === "level" ? level : fromLevel(1, unit, 1);
  const colour = old ? COLOURS.text : COLOURS.story;
  const ordered = points.toSorted((a, b) => a.step - b.step);
  const edges = ordered.flatMap((point) => edgesOf(point).map(([edge, y]) => ({ x: point.step, y, edge })));
  return [
    {
      type: "scatter",
      mode: "lines",
      x: [0, ...ordered.map(({ step }) => step)],
      y: [today ?? null, ...ordered.map((point) => anchorOf(point, today ?? 0))],
      line: { color: colour, width: old ? 1.5 : 2, dash: old ? "dot" : "solid" },
      hoverinfo: "skip",
    },
    {
      type: "scatter",
      mode: "markers",
      x: edges.map(({ x }) => x),
      y: edges.map(({ y }) => y),
      marker: {
        color: colour,
        size: edges.length > 16 ? 4 : 10,
        symbol: edges.map(({ edge }) => SYMBOLS[edge] + (old ? "-open" : "")),
      },
      hovertemplate: "%{y}<extra></extra>",
    },
  ];
}

const said = (point: Point, unit: Unit) =>
  pointWords(point, unit) + (point.counts === false ? " (not counted)" : "");

function Replaced({ before, after }: { before: string | null; after: string | null }) {
  return (
    <>
      {before && <del>{before}</del>} {after && <ins>{after}</ins>}
    </>
  );
}

function PathChange({
  change,
  model,
  legend,
}: {
  change: Change["factors"][number];
  model: Model;
  legend: LegendEntry[];
}) {
  const { factor, before, after, points } = change;
  const step = stepName(model.steps_per_year ?? 0);
  const figure = useMemo(() => {
    const level = model.factors.find(({ name }) => name === factor)?.level;
    const unit = (after ?? before)?.unit ?? "change";
    // Without today's level, a path in another unit cannot share the axis.
    const old =
      before?.unit === unit
        ? before
        : before && level !== undefined && inUnit({ between: "free", ...before }, unit, level);
    return {
      data: [...(old ? traces(old, level, true) : []), ...(after ? traces(after, level, false) : [])],
      layout: {
        xaxis: { ...titled(`${step}s from today`), zeroline: false },
        yaxis: { ticksuffix: SUFFIXES[unit] },
      },
    };
  }, [factor, before, after, model, step]);
  return (
    <div className="stack tight">
      <Chart
        title={factor + (before ? (after ? "" : ", removed") : ", added")}
        legend={legend}
        figure={figure}
        height={170}
      />
      <ul>
        {points.slice(0, MOST_POINTS).map((point) => (
          <li key={point.step}>
            On {step} {point.step}:{" "}
            <Replaced
              before={before && point.before && said(point.before, before.unit)}
              after={after && point.after && said(point.after, after.unit)}
            />
          </li>
        ))}
        {points.length > MOST_POINTS && (
          <li className="muted">and {count(points.length - MOST_POINTS, "more point")}</li>
        )}
        {before && after && before.between !== after.between && (
          <li>
            Between points: <Replaced before={before.between ?? "free"} after={after.between ?? "free"} />
          </li>
        )}
      </ul>
    </div>
  );
}

const SETTINGS: Record<Change["others"][number], (hypercube: Hypercube) => string> = {
  horizon: ({ horizon }) => count(horizon),
  probability: ({ probability }) => (probability == null ? "none" : percent(probability, 6)),
  affects: ({ affects }) => (affects ? affects.join(", ") || "none" : "all"),
  reference: ({ reference }) => count(reference?.length ?? 0, "path"),
};

const MARKS = { kept: "span", added: "ins", removed: "del" } as const;

interface DifferenceProps {
  hypercubeId: string;
  base: number;
  revision: number;
  model: Model;
}

export function Difference({ hypercubeId, base, revision, model }: DifferenceProps) {
  const legend: LegendEntry[] = [
    [COLOURS.text, `r${base}, dotted`],
    [COLOURS.story, `r${revision}`],
  ];
  return (
    <Loaded query={useQuery(differenceQuery(hypercubeId, base, revision))}>
      {({ before, after, texts, factors, others }) => (
        <div className="difference stack">
          {texts.length + factors.length + others.length === 0 && (
            <p className="muted">The two say the same.</p>
          )}
          {texts.map(({ field, passages }) => (
            <div key={field}>
              <h3>{fieldName(field)}</h3>
              <p className="prose">
                {passages.map(({ change, text }, place) => {
                  const Mark = MARKS[change];
                  return <Mark key={place}>{text}</Mark>;
                })}
              </p>
            </div>
          ))}
          {others.map((field) => (
            <p key={field}>
              <strong>{fieldName(field)}</strong>{" "}
              <Replaced before={SETTINGS[field](before)} after={SETTINGS[field](after)} />
            </p>
          ))}
          <div className="charts">
            {factors.map((change) => (
              <PathChange key={change.factor} change={change} model={model} legend={legend} />
            ))}
          </div>
        </div>
      )}
    </Loaded>
  );
}
