import type { CoreFactor, HypercubeBody, Model, Point } from "@/api/types";

/** What the editor holds of a hypercube: every field present, and points in order of step. */
export interface Story {
  name: string;
  story: string;
  assumptions: string;
  management_actions: string;
  probability: number | null;
  horizon: number;
  core: Path[];
  affects: string[] | null;
  reference: CoreFactor[];
}

export type Path = Required<CoreFactor>;

/** Equal content gives equal JSON, whichever optional fields the body spelled out. */
export function toStory(body: HypercubeBody): Story {
  return {
    name: body.name ?? "",
    story: body.story ?? "",
    assumptions: body.assumptions ?? "",
    management_actions: body.management_actions ?? "",
    probability: body.probability ?? null,
    horizon: body.horizon,
    core: (body.core ?? []).map(({ factor, unit, between, points }) => ({
      factor,
      unit,
      between: between ?? "free",
      points: points.toSorted((a, b) => a.step - b.step).map(tidyPoint),
    })),
    affects: body.affects ?? null,
    reference: body.reference ?? [],
  };
}

function tidyPoint(point: Point): Point {
  return {
    step: point.step,
    equals: point.equals ?? undefined,
    at_least: point.at_least ?? undefined,
    at_most: point.at_most ?? undefined,
    counts: point.counts ?? true,
  };
}

export function sameStory(a: Story, b: Story): boolean {
  return a === b || JSON.stringify(toStory(a)) === JSON.stringify(toStory(b));
}

/** A path whose last point has gone leaves the core. */
export function withPath(story: Story, path: Path): Story {
  const core = story.core.map((old) => (old.factor === path.factor ? path : old));
  return { ...story, core: core.filter(({ points }) => points.length > 0) };
}

export function lastStep(story: Story): number {
  return Math.max(1, ...story.core.map(({ points }) => points.at(-1)?.step ?? 1));
}

export function suits({ core }: { core: CoreFactor[] }, model: Model): boolean {
  return core.every(({ factor }) => model.factors.some(({ name }) => name === factor));
}
