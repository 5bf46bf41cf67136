import { type KeyboardEvent, type PointerEvent, useEffect, useRef, useState } from "react";

import { stepLabel, type Timeline } from "@/charts/timeline";

import type { Path } from "../draft/story";
import { type Frame, grainOf, type Range, snap, span, stepAt, valueAt, xOf, yOf } from "./frame";
import { Caption, Glyph, Marks } from "./Marks";
import { clamp, type Edge, edgesOf, edgeWords, moveEdge, placePoint, withoutPoint } from "./points";
import { tidy, valueWords } from "./units";

interface PointLayerProps {
  path: Path;
  frame: Frame;
  timeline: Timeline;
  today: number;
  floor: number;
  selected: number | undefined;
  onSelect: (index: number) => void;
  onChange: (path: Path, gesture?: unknown) => void;
  /** Holds the value axis during a drag, and lets go with null. */
  onHold: (values: Range | null) => void;
}

interface Drag {
  index: number;
  edge: Edge;
  /** The frame and pointer at the start: a drag is measured from there, even while the axis gives way. */
  frame: Frame;
  x: number;
  y: number;
  step: number;
  value: number;
  moved: boolean;
}

/** With more points than this, only the selected one and those that count get a handle. */
const MOST_HANDLES = 16;
const MOST_CAPTIONS = 5;
const NUDGES: Record<string, [steps: number, grains: number] | undefined> = {
  ArrowUp: [0, 1],
  ArrowDown: [0, -1],
  ArrowLeft: [-1, 0],
  ArrowRight: [1, 0],
};

/** The layer over a chart on which points are added, dragged and moved by keyboard. */
export function PointLayer({
  path,
  frame,
  timeline,
  today,
  floor,
  selected,
  onSelect,
  onChange,
  onHold,
}: PointLayerProps) {
  const layer = useRef<SVGSVGElement>(null);
  const drag = useRef<Drag>(null);
  const refocus = useRef(false);
  const [ghost, setGhost] = useState<{ step: number; value: number }>();
  const horizon = frame.steps[1];
  const grain = grainOf(frame.values);
  const dense = path.points.length > MOST_HANDLES;

  useEffect(() => {
    if (refocus.current)
      layer.current?.querySelector<SVGElement>(".handle.selected")?.focus({ preventScroll: true });
    refocus.current = false;
  });

  // Browsers ignore `touch-action` on shapes inside an SVG, and would scroll the page under a dragging finger.
  useEffect(() => {
    const node = layer.current;
    const hold = (event: TouchEvent) => {
      if (drag.current) event.preventDefault();
    };
    node?.addEventListener("touchmove", hold, { passive: false });
    return () => node?.removeEventListener("touchmove", hold);
  }, []);

  function select(index: number) {
    refocus.current = true;
    onSelect(clamp(index, 0, path.points.length - 1));
  }

  function placeUnder(event: { clientX: number; clientY: number }) {
    const box = layer.current?.getBoundingClientRect();
    if (!box) return undefined;
    const step = Math.min(stepAt(frame, event.clientX - box.left), horizon);
    const value = snap(clamp(valueAt(frame, event.clientY - box.top), ...frame.values), grain, floor);
    return step >= 1 ? { step, value } : undefined;
  }

  function addUnder(event: { clientX: number; clientY: number }) {
    const place = placeUnder(event);
    if (!place) return;
    const placed = placePoint(path, { step: place.step, equals: place.value, counts: true });
    onChange(placed.path);
    refocus.current = true;
    onSelect(placed.index);
    setGhost(undefined);
  }

  function grab(event: PointerEvent, index: number, edge: Edge, step: number, value: number) {
    if (event.button !== 0) return;
    event.currentTarget.setPointerCapture(event.pointerId);
    drag.current = { index, edge, frame, step, value, x: event.clientX, y: event.clientY, moved: false };
    onHold(frame.values);
    select(index);
  }

  function pull(event: PointerEvent) {
    const start = drag.current;
    if (!start) return;
    const [dx, dy] = [event.clientX - start.x, event.clientY - start.y];
    start.moved ||= Math.hypot(dx, dy) > 3;
    if (!start.moved) return;
    const { values } = start.frame;
    const step = stepAt(start.frame, xOf(start.frame, start.step) + dx);
    const value = snap(valueAt(start.frame, yOf(start.frame, start.value) + dy), grainOf(values), floor);
    onChange(moveEdge(path, start.index, start.edge, { step, value }, horizon), start);
    const room = span(values) * 0.04;
    onHold([Math.min(values[0], value - room), Math.max(values[1], value + room)]);
  }

  function release() {
    drag.current = null;
    onHold(null);
  }

  function press(event: KeyboardEvent, index: number, edge: Edge, step: number, value: number) {
    const nudge = NUDGES[event.key];
    if (nudge) {
      const [steps, grains] = nudge.map((size) => size * (event.shiftKey ? 10 : 1)) as [number, number];
      const wanted = tidy(value + grains * grain);
      const to = { step: step + steps, value: wanted > floor ? wanted : value };
      onChange(moveEdge(path, index, edge, to, horizon), `${path.factor} ${index} ${event.key}`);
    } else if (event.key === "PageUp" || event.key === "PageDown")
      select(index + (event.key === "PageUp" ? -1 : 1));
    else if (event.key === "Delete" || event.key === "Backspace") {
      onChange(withoutPoint(path, index));
      select(index - 1);
    } else return;
    event.preventDefault();
  }

  const fewCount = path.points.filter((point) => point.counts).length <= MOST_HANDLES;
  const captioned = (index: number, counts = true) =>
    index === selected || (dense ? counts && fewCount : path.points.length <= MOST_CAPTIONS);

  return (
    <svg
      ref={layer}
      className="point-layer"
      width={frame.width}
      height={frame.height}
      role="group"
      aria-label={`Points of ${path.factor}`}
    >
      <Marks path={path} frame={frame} today={today} floor={floor} />
      {ghost && (
        <g>
          <circle className="ghost" cx={xOf(frame, ghost.step)} cy={yOf(frame, ghost.value)} r={5} />
          <Caption frame={frame} x={xOf(frame, ghost.step)} y={yOf(frame, ghost.value)} faint>
            {`${timeline.stepName} ${ghost.step}: ${valueWords(ghost.value, path.unit)}`}
          </Caption>
        </g>
      )}
      <rect
        className="future"
        x={xOf(frame, 0)}
        width={Math.max(0, frame.width - xOf(frame, 0))}
        height={frame.height}
        onClick={addUnder}
        onPointerMove={(event) => {
          const place = event.pointerType === "touch" ? undefined : placeUnder(event);
          const taken = path.points.find(({ step }) => step === place?.step);
          setGhost(place && taken ? { step: taken.step, value: edgesOf(taken)[0]?.[1] ?? today } : place);
        }}
        onPointerLeave={() => setGhost(undefined)}
      />
      {path.points.map((point, index) => {
        if (dense && !captioned(index, point.counts)) return null;
        return edgesOf(point).map(([edge, value]) => {
          const [x, y] = [xOf(frame, point.step), yOf(frame, value)];
          const band = edgesOf(point).length > 1;
          return (
            <g key={`${index} ${edge}`}>
              {captioned(index, point.counts) && (
                <Caption
                  frame={frame}
                  x={x}
                  y={y}
                  above={edge === "equals" ? value > today : edge === "at_most"}
                >
                  {band ? valueWords(value, path.unit) : edgeWords(edge, value, path.unit)}
                </Caption>
              )}
              <g
                className={`handle ${index === selected ? "selected" : ""} ${point.counts ? "" : "uncounted"}`}
                transform={`translate(${x} ${y})`}
                role="slider"
                tabIndex={0}
                aria-orientation="vertical"
                aria-label={`${path.factor}, point ${index + 1}`}
                aria-valuemin={frame.values[0]}
                aria-valuemax={frame.values[1]}
                aria-valuenow={value}
                aria-valuetext={`${edgeWords(edge, value, path.unit)} on ${stepLabel(timeline, point.step)}`}
                onFocus={() => onSelect(index)}
                onKeyDown={(event) => press(event, index, edge, point.step, value)}
                onPointerDown={(event) => grab(event, index, edge, point.step, value)}
                onPointerMove={pull}
                onLostPointerCapture={release}
              >
                <circle className="reach" r={15} />
                <Glyph edge={edge} />
              </g>
            </g>
          );
        });
      })}
    </svg>
  );
}
