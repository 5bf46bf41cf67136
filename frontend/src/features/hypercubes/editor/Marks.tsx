import type { Point } from "@/api/types";

import type { Path } from "../draft/story";
import { type Frame, MARGIN, xOf, yOf } from "./frame";
import { anchorOf, type Edge } from "./points";

interface MarksProps {
  path: Path;
  frame: Frame;
  today: number;
  floor: number;
}

/** Solid where every step is fixed, and dotted where the model chooses the way. */
function outline({ path, frame, today, floor }: MarksProps): { fixed: string; free: string } {
  const lines = { fixed: "", free: "" };
  const at = (step: number, value: number) => `${xOf(frame, step)},${yOf(frame, value)}`;
  let from: Point = { step: 0, equals: today };
  for (const to of path.points) {
    const [start, end, steps] = [anchorOf(from, today), anchorOf(to, today), to.step - from.step];
    const fixed = from.equals != null && to.equals != null && (path.between === "straight" || steps === 1);
    let line = `M${at(from.step, start)}`;
    // A price's straight line is straight in its logarithm.
    for (let step = 1; fixed && floor > -Infinity && step < steps; step++) {
      line += `L${at(from.step + step, floor + (start - floor) * ((end - floor) / (start - floor)) ** (step / steps))}`;
    }
    lines[fixed ? "fixed" : "free"] += `${line}L${at(to.step, end)}`;
    from = to;
  }
  return lines;
}

/** The line through a path's points, and the stretch that each bound allows. */
export function Marks(props: MarksProps) {
  const { path, frame, today } = props;
  const { fixed, free } = outline(props);
  return (
    <>
      <path className="path-line" d={fixed} />
      <path className="path-line free" d={free} />
      {path.points.map(({ step, equals, at_least: low, at_most: high }, place) =>
        equals == null ? (
          <line
            key={place}
            className="allowed"
            x1={xOf(frame, step)}
            x2={xOf(frame, step)}
            y1={high == null ? MARGIN.t : yOf(frame, high)}
            y2={low == null ? frame.height - MARGIN.b : yOf(frame, low)}
          />
        ) : null,
      )}
      <circle className="today" cx={xOf(frame, 0)} cy={yOf(frame, today)} r={3.5} />
    </>
  );
}

/** A bound's triangle points the way that is allowed. */
export function Glyph({ edge }: { edge: Edge }) {
  if (edge === "equals") return <circle className="glyph" r={6.5} />;
  return <path className="glyph" d={edge === "at_most" ? "M-8,-4H8L0,9Z" : "M-8,4H8L0,-9Z"} />;
}

interface CaptionProps {
  frame: Frame;
  x: number;
  y: number;
  above?: boolean;
  faint?: boolean;
  children: string;
}

/** Words above or below a place, or beside it where the chart has no room for that. */
export function Caption({ frame, x, y, above, faint, children }: CaptionProps) {
  const halfWidth = children.length * 3.9;
  const fits = above ? y > 28 : y + 26 < frame.height - MARGIN.b;
  const aside = x + 2 * halfWidth + 18 < frame.width ? halfWidth + 18 : -halfWidth - 18;
  const place = fits
    ? { x: Math.min(x, frame.width - halfWidth), y: y + (above ? -19 : 29) }
    : { x: x + aside, y: y + 5 };
  return (
    <text className={`caption ${faint ? "faint" : ""}`} {...place}>
      {children}
    </text>
  );
}
