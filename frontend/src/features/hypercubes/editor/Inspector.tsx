import { ChevronLeft, ChevronRight, Plus, Trash2 } from "lucide-react";

import type { Point } from "@/api/types";
import { stepLabel, type Timeline } from "@/charts/timeline";
import { IconButton } from "@/ui/Button";
import { NumberInput, wholeBetween } from "@/ui/NumberInput";
import { Select } from "@/ui/Select";
import { Term } from "@/ui/Term";

import type { Path } from "../draft/story";
import { roundSize } from "./frame";
import { todayIn } from "./pathFigure";
import {
  anchorOf,
  type Edge,
  edgesOf,
  freeStep,
  placePoint,
  reshape,
  type Shape,
  shapeOf,
  withoutPoint,
  withPoint,
} from "./points";
import { type Basis, floorOf, SUFFIXES } from "./units";

const SHAPES = [
  ["equals", "exactly"],
  ["at_most", "at or below"],
  ["at_least", "at or above"],
  ["band", "between"],
] as const;

const VALUE_LABELS: Record<Edge, string> = {
  equals: "Value",
  at_least: "Lowest value",
  at_most: "Highest value",
};

interface InspectorProps {
  path: Path;
  index: number;
  basis: Basis | undefined;
  horizon: number;
  timeline: Timeline;
  onSelect: (index: number) => void;
  onChange: (path: Path) => void;
}

/** The selected point as a sentence that can be typed into. */
export function Inspector({ path, index, basis, horizon, timeline, onSelect, onChange }: InspectorProps) {
  const point = path.points[index];
  if (!point) return null;
  const today = todayIn(path.unit, basis);
  const floor = floorOf(path.unit, basis);
  const anchor = anchorOf(point, today);
  const shape = shapeOf(point);
  const spare = freeStep(path, horizon);
  const set = (changed: Point) => onChange(withPoint(path, index, changed));
  const setShape = (next: Shape) =>
    set(reshape(point, next, { today, floor, width: roundSize(Math.abs(anchor - today) / 2 || 1) }));

  function place(on: Path, added: Point) {
    const placed = placePoint(on, added);
    onChange(placed.path);
    onSelect(placed.index);
  }

  const checkStep = (step: number) =>
    wholeBetween(1, horizon)(step) ??
    (step !== point.step && path.points.some((other) => other.step === step)
      ? "Another point is there."
      : undefined);

  const checkValue = (edge: Edge) => (value: number) => {
    const { at_least: low, at_most: high }: Point = { ...point, [edge]: value };
    if (value <= floor) return "That takes the price to zero or below.";
    return low != null && high != null && low > high ? "The lowest value is above the highest." : undefined;
  };

  return (
    <div
      key={`${path.factor} ${path.unit}`}
      className="inspector dock row"
      role="group"
      aria-label="Selected point"
    >
      <span className="row nowrap">
        <strong className="truncate" title={path.factor}>
          {path.factor}
        </strong>
        <span className="unbroken" title={stepLabel(timeline, point.step)}>
          on {timeline.stepName}
        </span>
        <NumberInput
          aria-label="Step"
          size="narrow"
          value={point.step}
          check={checkStep}
          onChange={(step) => place(withoutPoint(path, index), { ...point, step })}
        />
      </span>
      <span className="row nowrap">
        <Select aria-label="Condition" value={shape} options={SHAPES} onChange={setShape} />
        {edgesOf(point).map(([edge, value]) => (
          <NumberInput
            key={edge}
            aria-label={VALUE_LABELS[shape === "band" ? edge : "equals"]}
            digits={5}
            value={value}
            check={checkValue(edge)}
            onChange={(typed) => set({ ...point, [edge]: typed })}
          />
        ))}
        {SUFFIXES[path.unit]}
      </span>
      <span className="check">
        <input
          type="checkbox"
          aria-label="Counts"
          checked={point.counts}
          onChange={(event) => set({ ...point, counts: event.target.checked })}
        />
        <Term is="counts">counts</Term>
      </span>
      <span className="point-tools push">
        {path.points.length > 1 && (
          <>
            <IconButton
              icon={ChevronLeft}
              label="Previous point"
              disabled={index === 0}
              onClick={() => onSelect(index - 1)}
            />
            <IconButton
              icon={ChevronRight}
              label="Next point"
              disabled={index === path.points.length - 1}
              onClick={() => onSelect(index + 1)}
            />
          </>
        )}
        <IconButton
          icon={Plus}
          label="Add a point"
          disabled={!spare}
          onClick={() => spare && place(path, { step: spare, equals: anchor, counts: true })}
        />
        <IconButton
          icon={Trash2}
          label="Remove the point"
          onClick={() => onChange(withoutPoint(path, index))}
        />
      </span>
    </div>
  );
}
