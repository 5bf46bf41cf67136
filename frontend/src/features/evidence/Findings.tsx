import "./evidence.css";

import type { ReactNode } from "react";
import { Link } from "react-router";

import type { Schemas } from "@/api/types";
import { Notice } from "@/ui/Notice";
import { count, pValue } from "@/words/numbers";

import { evidencePath } from "./api";

/** The first few, and the rest on request. */
export function Folded({ items, noun, first = 4 }: { items: ReactNode[]; noun: string; first?: number }) {
  const rest = items.length > first + 1 || first === 0 ? items.slice(first) : [];
  return (
    <div className="stack tight">
      {rest.length > 0 ? items.slice(0, first) : items}
      {rest.length > 0 && (
        <details>
          <summary>{count(rest.length, first > 0 ? `more ${noun}` : noun)}</summary>
          <div className="stack tight">{rest}</div>
        </details>
      )}
    </div>
  );
}

/** Remarks that need no action, in one box. */
export function NoteList({ notes }: { notes: readonly string[] }) {
  if (notes.length === 0) return null;
  return (
    <Notice>
      <Folded
        items={notes.map((note, place) => (
          <p key={place}>{note}</p>
        ))}
        noun="note"
      />
    </Notice>
  );
}

interface FindingsProps {
  findings: readonly Schemas["Finding"][];
  /** Links each finding about one factor to its evidence in this model. */
  modelId?: string;
}

/** Every problem is in sight. Only cautions may be folded away. */
export function Findings({ findings, modelId }: FindingsProps) {
  if (findings.length === 0) return <Notice>No problem found.</Notice>;
  const problems = findings.filter(({ severity }) => severity === "problem").length;
  const items = findings.map(({ severity, message, advice, factors: [factor, ...others] = [] }, place) => (
    <Notice key={place} tone={severity === "problem" ? "warning" : "info"}>
      <span>
        <strong>{severity === "problem" ? "Problem. " : "Caution. "}</strong>
        {message} {advice}{" "}
        {modelId && factor && others.length === 0 && (
          <Link to={evidencePath(modelId, factor)}>See the evidence</Link>
        )}
      </span>
    </Notice>
  ));
  return <Folded items={items} noun="caution" first={Math.max(3, problems)} />;
}

const MARKED_BELOW = 0.01;

interface PProps {
  of: Schemas["Verdict"] | null;
  /** Markets fail this test as a rule, so failing it is not marked. */
  expected?: boolean;
  /** In a sentence rather than a table. */
  prose?: boolean;
}

export function P({ of, expected, prose }: PProps) {
  if (!of) return "–";
  const figure = pValue(of.p_value);
  return (
    <span className={of.p_value < MARKED_BELOW && !expected ? "marked" : undefined}>
      {prose && (figure.startsWith("<") ? "p\u00a0" : "p\u00a0=\u00a0")}
      {figure}
    </span>
  );
}
