import type { Data } from "plotly.js";

import type { Unit } from "@/api/types";
import { coneTraces, fanTraces, fromToday, type Quantiles } from "@/charts/fan";
import type { Figure } from "@/charts/Plot";
import { COLOURS } from "@/charts/theme";
import { timeAxis, type Timeline } from "@/charts/timeline";

import type { Path } from "../draft/story";
import { type Frame, MARGIN, type Range, rangeAround } from "./frame";
import { edgesOf } from "./points";
import { type Basis, convert, floorOf, fromLevel, naturalUnit, SUFFIXES } from "./units";

/** All that lies behind a factor's points. `basis` is missing when the model lacks the factor. */
export interface Backdrop {
  unit: Unit;
  basis: Basis | undefined;
  /** Levels, ending today. */
  history: readonly number[];
  cone: Quantiles | undefined;
  fan: Quantiles | undefined;
}

export const todayIn = (unit: Unit, basis: Basis | undefined): number =>
  unit === "level" ? (basis?.level ?? 0) : 0;

function fromResult({ unit, basis }: Backdrop): (move: number) => number {
  return (move) => (basis ? convert(move, naturalUnit(basis.kind), unit, basis.level) : move);
}

function pastValues({ unit, basis, history }: Backdrop): number[] {
  return basis ? history.map((level) => fromLevel(level, unit, basis.level)) : [];
}

/** As a share of the cone's reach. */
const PAST_A_BOUND = 0.6;

/** Leaves room beyond the cone, since that is where stress stories are drawn. */
export function valueRange(backdrop: Backdrop, path: Path): Range {
  const { unit, basis, cone } = backdrop;
  const usual = basis?.kind === "rate" ? [-50, 50] : [-10, 10];
  const reach = cone
    ? [...fromToday(cone, "0.01"), ...fromToday(cone, "0.99")].map((move) => move * 1.2)
    : usual;
  const floor = floorOf(unit, basis);
  const today = todayIn(unit, basis);
  const ends = reach.map(fromResult(backdrop));
  const [down, up] = [Math.min(...ends) - today, Math.max(...ends) - today];
  // The paths go on past an open bound. Their fan is not used for this: it would move the axis with each answer.
  const pastBounds = path.points.flatMap(({ at_most: most, at_least: least }) => {
    if (most != null && least == null) return most + PAST_A_BOUND * down;
    return least != null && most == null ? least + PAST_A_BOUND * up : [];
  });
  return rangeAround([
    ...[...ends, ...pastBounds].map((value) => Math.max(value, floor)),
    ...pastValues(backdrop),
    ...path.points.flatMap((point) => edgesOf(point).map(([, value]) => value)),
  ]);
}

export function pathFigure(backdrop: Backdrop, frame: Frame, timeline: Timeline): Figure {
  const past = pastValues(backdrop);
  const history: Data = {
    type: "scatter",
    mode: "lines",
    x: past.map((_, place) => place + 1 - past.length),
    y: past,
    line: { color: COLOURS.history, width: 1.6 },
  };
  return {
    data: [
      ...coneTraces(backdrop.cone, fromResult(backdrop)),
      ...fanTraces(backdrop.fan, fromResult(backdrop)),
      history,
    ],
    layout: {
      margin: { ...MARGIN, pad: 3 },
      xaxis: {
        ...timeAxis(timeline, ...frame.steps, frame.width / 80),
        range: frame.steps,
        automargin: false,
      },
      yaxis: {
        range: frame.values,
        automargin: false,
        nticks: Math.round(frame.height / 26),
        ticksuffix: SUFFIXES[backdrop.unit],
        zeroline: backdrop.unit !== "level",
      },
    },
  };
}
