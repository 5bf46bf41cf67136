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
  none?: string;
}

/** Findings with the same advice share a box, so that it is given once. */
function byAdvice(findings: FindingsProps["findings"]) {
  const groups = new Map<string | number, Schemas["Finding"][]>();
  for (const [place, finding] of findings.entries()) {
    const key = finding.advice ? finding.severity + finding.advice : place;
    groups.set(key, [...(groups.get(key) ?? []), finding]);
  }
  return [...groups.values()];
}

/** Every problem is in sight. Only cautions may be folded away. */
export function Findings({ findings, modelId, none = "No problem found." }: FindingsProps) {
  if (findings.length === 0) return <Notice>{none}</Notice>;
  const groups = byAdvice(findings);
  const problems = groups.filter((group) => group[0]?.severity === "problem").length;
  const items = groups.map((group, place) => {
    const isProblem = group[0]?.severity === "problem";
    return (
      <Notice key={place} tone={isProblem ? "warning" : "info"}>
        {group.map(({ message, advice, factors: [factor, ...others] = [] }, line) => (
          <span key={line}>
            {line === 0 && <strong>{isProblem ? "Problem. " : "Caution. "}</strong>}
            {message} {group.length === 1 && advice}{" "}
            {modelId && factor && others.length === 0 && (
              <Link to={evidencePath(modelId, factor)}>See the evidence</Link>
            )}
          </span>
        ))}
        {group.length > 1 && <span>{group[0]?.advice}</span>}
      </Notice>
    );
  });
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
