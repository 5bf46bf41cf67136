import { keepPreviousData, useQuery } from "@tanstack/react-query";
import { X } from "lucide-react";
import { memo, useMemo, useRef, useState } from "react";

import type { Unit } from "@/api/types";
import type { Quantiles } from "@/charts/fan";
import { Plot } from "@/charts/Plot";
import type { Timeline } from "@/charts/timeline";
import { useSize } from "@/charts/useSize";
import { historyQuery } from "@/features/models/api";
import { IconButton } from "@/ui/Button";
import { FieldError } from "@/ui/Field";
import { Select } from "@/ui/Select";
import { fullDate } from "@/words/dates";
import { GLOSSARY } from "@/words/glossary";
import { significant } from "@/words/numbers";

import type { Path } from "../draft/story";
import type { Frame, Range } from "./frame";
import { type Backdrop, pathFigure, todayIn, valueRange } from "./pathFigure";
import { PointLayer } from "./PointLayer";
import { type Basis, floorOf, inUnit, naturalUnit, UNIT_NAMES } from "./units";

export type Mode = "edit" | "drag" | "read";

interface FactorCardProps {
  mode: Mode;
  path: Path;
  modelId: string;
  /** The date of the model's levels, if it has one. */
  asOf: string | null;
  basis: Basis | undefined;
  horizon: number;
  timeline: Timeline;
  cone: Quantiles | undefined;
  fan: Quantiles | undefined;
  stale: boolean;
  error: string | undefined;
  selected: number | undefined;
  onSelect: (factor: string, index: number) => void;
  onChange: (path: Path, gesture?: unknown) => void;
}

export const FactorCard = memo(function FactorCard(props: FactorCardProps) {
  const { path, modelId, basis, horizon, timeline, cone, fan, selected, onSelect, onChange } = props;
  const { factor, unit } = path;
  const canvas = useRef<HTMLDivElement>(null);
  const size = useSize(canvas);
  const [held, setHeld] = useState<Range | null>(null);
  const pastSteps = Math.max(2, Math.round(horizon * 0.75));
  const { data: history, error } = useQuery({
    ...historyQuery(modelId, factor, pastSteps + 1),
    enabled: !!basis,
    placeholderData: keepPreviousData,
  });

  const backdrop = useMemo(
    (): Backdrop => ({ unit, basis, cone, fan, history: history?.values ?? [] }),
    [unit, basis, cone, fan, history],
  );
  const [low, high] = held ?? valueRange(backdrop, path);
  const first = history?.values.length === 0 ? -horizon / 20 : -pastSteps;
  const frame = useMemo(
    (): Frame => ({ ...size, steps: [first, horizon], values: [low, high] }),
    [size, first, horizon, low, high],
  );
  const figure = useMemo(
    () =>
      pathFigure(backdrop, frame, history?.dates.length ? { ...timeline, past: history.dates } : timeline),
    [backdrop, frame, timeline, history],
  );

  return (
    <section className={`factor-card ${selected === undefined ? "" : "active"}`} aria-label={factor}>
      <CardHeader mode={props.mode} asOf={props.asOf} path={path} basis={basis} onChange={onChange} />
      <FieldError message={props.error ?? error?.message} />
      <div ref={canvas} inert={props.mode === "read"} className={`canvas ${props.stale ? "stale" : ""}`}>
        <Plot figure={figure} label={`History and outlook of ${factor}`} height="100%" still />
        {size.width > 0 && (
          <PointLayer
            path={path}
            frame={frame}
            timeline={timeline}
            today={todayIn(unit, basis)}
            floor={floorOf(unit, basis)}
            selected={selected}
            onSelect={(index) => onSelect(factor, index)}
            onChange={onChange}
            onHold={setHeld}
          />
        )}
      </div>
    </section>
  );
});

const BETWEEN = [
  ["free", "free"],
  ["straight", "straight"],
] as const;

function CardHeader({
  asOf,
  mode,
  path,
  basis,
  onChange,
}: Pick<FactorCardProps, "asOf" | "mode" | "path" | "basis" | "onChange">) {
  const units = new Set<Unit>(basis ? [naturalUnit(basis.kind), "change", "level", path.unit] : [path.unit]);
  return (
    <header className="row nowrap">
      <h2 className="truncate" title={path.factor}>
        {path.factor}
      </h2>
      {basis && (
        <span className="muted small unbroken level">
          {significant(basis.level, 5)}
          {basis.kind === "rate" && "%"} {asOf ? `on ${fullDate(asOf)}` : "today"}
        </span>
      )}
      {mode === "edit" && (
        <>
          <span className="muted small truncate hint">· Drag a point, or click to add one</span>
          <Select
            className="seamless push"
            aria-label={`Unit of ${path.factor}`}
            title="The unit that the points are stated in"
            value={path.unit}
            options={[...units].map((unit) => [unit, UNIT_NAMES[unit]])}
            onChange={(unit) => basis && onChange(inUnit(path, unit, basis.level))}
          />
          <Select
            className="seamless"
            aria-label={`Path of ${path.factor} between points`}
            title={GLOSSARY.between}
            value={path.between}
            options={BETWEEN}
            onChange={(between) => onChange({ ...path, between })}
          />
          <IconButton
            icon={X}
            label={`Remove ${path.factor}`}
            onClick={() => onChange({ ...path, points: [] })}
          />
        </>
      )}
    </header>
  );
}
