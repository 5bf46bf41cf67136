import { useState } from "react";
import { useNavigate } from "react-router";

import { useChange } from "@/api/cache";
import { errorAt } from "@/api/errors";
import type { StudyRequest } from "@/api/types";
import { parseNumber } from "@/words/numbers";

import { startStudy } from "./api";
import { studyPath } from "./kinds";

type Texts = Record<string, string>;

/** A request's values as texts, each under its path, such as `lines.0.severity.mu`. */
export function textsOf(value: unknown, path: string[] = []): Texts {
  if (typeof value === "string" || typeof value === "number") return { [path.join(".")]: String(value) };
  if (typeof value !== "object" || value === null) return {};
  return Object.fromEntries(
    Object.entries(value).flatMap(([key, part]) => Object.entries(textsOf(part, [...path, key]))),
  );
}

/** Reads the fields that a request needs, and notes those that are at fault. */
class Reader {
  faults: Texts = {};

  constructor(private texts: Texts) {}

  text(path: string): string | undefined {
    const text = this.texts[path]?.trim();
    return text === "" ? undefined : text;
  }

  optional(path: string): number | undefined {
    return this.text(path) === undefined ? undefined : this.number(path);
  }

  number(path: string): number {
    const value = parseNumber(this.texts[path] ?? "");
    if (value === null) this.faults[path] = "Type a number.";
    return value ?? NaN;
  }

  /** Parted by spaces, line breaks or semicolons, or by commas with a space after them. */
  list(path: string): number[] {
    const parts = (this.text(path) ?? "").split(/,?\s+|\s*;\s*/);
    const wrong = parts.find((part) => parseNumber(part) === null);
    if (wrong !== undefined)
      this.faults[path] = wrong ? `“${wrong.slice(0, 40)}” is not a number.` : "Type some numbers.";
    return parts.map((part) => parseNumber(part) ?? NaN);
  }

  /** Typed in per cent. */
  shares(path: string): number[] {
    return this.list(path).map((value) => Number((value / 100).toPrecision(12)));
  }
}

export type { Reader };

export const inPerCent = (shares: readonly number[]) =>
  shares.map((share) => Number((100 * share).toPrecision(12))).join(", ");

/** Each field is named by its path in the request, so that a refusal shows beside its cause. */
export function useStudyForm(initial: Texts) {
  const navigate = useNavigate();
  const [texts, setTexts] = useState(initial);
  const [faults, setFaults] = useState<Texts>({});
  const starting = useChange("studies", startStudy, (study) => navigate(studyPath(study)));
  const errorOf = (path: string) =>
    faults[path] ??
    errorAt(starting.error, ...path.split(".").map((part) => (/^\d+$/.test(part) ? +part : part)));
  const set = (changes: Texts) => setTexts((old) => ({ ...old, ...changes }));
  const field = (path: string) => ({
    value: texts[path] ?? "",
    error: errorOf(path),
    onChange: (text: string) => set({ [path]: text }),
  });
  return {
    texts,
    set,
    errorOf,
    error: starting.error,
    field,
    whole: (path: string) => ({ ...field(path), type: "number", min: 0, required: !!initial[path] }),
    start(build: (read: Reader) => StudyRequest) {
      const reader = new Reader(texts);
      const request = build(reader);
      setFaults(reader.faults);
      if (Object.keys(reader.faults).length === 0) starting.mutate(request);
      else starting.reset();
    },
    /** For the form's own notice: the refusal, unless a field has it. `shown` names them all. */
    state: (...shown: string[]) => ({
      ...starting,
      error: shown.some(errorOf) ? null : starting.error,
    }),
  };
}

export type StudyForm = ReturnType<typeof useStudyForm>;
