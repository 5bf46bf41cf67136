import type { Kind, Model, Position, Schemas } from "@/api/types";
import { parseAmount, parseNumber, significant } from "@/words/numbers";

import { LABELS, type PositionType, type Term, termsOf, TYPES } from "./positionTypes";

/** A position as it is typed. */
export interface Row {
  type: PositionType;
  texts: Partial<Record<string, string>>;
}

export type Kinds = ReadonlyMap<string, Kind>;

type Value = string | number | Schemas["Pillar"][] | null | undefined;

export const BLANK: Row = { type: "linear", texts: {} };

export const TYPE_FOR: Record<Kind, PositionType> = { price: "linear", rate: "sensitivity" };

const valuesOf = (position: Position) => position as Record<string, Value>;

const EXACT = new Intl.NumberFormat("en-US", { maximumSignificantDigits: 17 });

/** A factor whose name reads as a number goes in quotes wherever a number could stand too. */
function written(value: Value, { takes }: Term): string {
  if (typeof value === "number") return EXACT.format(value);
  if (Array.isArray(value)) return value.map(({ factor, years }) => `${factor}: ${years}`).join("; ");
  return takes === "level" && value && parseNumber(value) !== null ? `"${value}"` : (value ?? "");
}

export function toRow(position: Position): Row {
  const terms = [...LABELS, ...termsOf(position.type)];
  const texts = terms.map((term) => [term.key, written(valuesOf(position)[term.key], term)] as const);
  return { type: position.type, texts: Object.fromEntries(texts) };
}

function parseCurve(text: string): Schemas["Pillar"][] | null {
  const pillar = /\s*(\S.*?)\s*:\s*([\d.e+-]+)\s*(?:;|$)/gy;
  const found = [...text.matchAll(pillar)];
  const curve = found.map(([, factor = "", years]) => ({ factor, years: Number(years) }));
  const whole = found.map(([part]) => part).join("") === text;
  return whole && curve.every(({ years }) => Number.isFinite(years)) ? curve : null;
}

function read({ takes, optional, isAmount }: Term, typed = ""): { value?: Value; fault?: string } {
  const text = typed.trim();
  if (typeof takes !== "string") return { value: text || takes[0]?.[0] };
  if (!text && optional) return {};
  const either = (value: Value, fault: string) => (value === null || !text ? { fault } : { value });
  if (takes === "number") return either((isAmount ? parseAmount : parseNumber)(text), "Type a number.");
  if (takes === "curve")
    return either(parseCurve(text), "Give each rate and its years, such as US 2y: 2; US 10y: 10.");
  if (takes === "level")
    return either(parseNumber(text) ?? text.replace(/^"(.+)"$/, "$1"), "Type a number or a factor.");
  return either(text, "Name a factor.");
}

export const faultOf = (row: Row, term: Term): string | undefined => read(term, row.texts[term.key]).fault;

export function toPosition({ type, texts }: Row): Position | null {
  const position: Record<string, Value> = { type };
  for (const term of [...LABELS, ...termsOf(type)]) {
    const { value, fault } = read(term, texts[term.key]);
    if (fault) return null;
    if (value !== undefined) position[term.key] = value;
  }
  return position as Position;
}

/** Another type keeps what was typed, and its size. */
export function retyped({ type: old, texts }: Row, type: PositionType): Row {
  return { type, texts: { ...texts, [TYPES[type].size.key]: texts[TYPES[old].size.key] } };
}

export const kindsOf = (model: Model): Map<string, Kind> =>
  new Map(model.factors.map(({ name, kind }) => [name, kind]));

function factorsIn({ takes }: Term, value: Value): string[] {
  if (Array.isArray(value)) return value.map(({ factor }) => factor);
  return typeof value === "string" && (takes === "factor" || takes === "level") ? [value] : [];
}

/** Why a model with these kinds of factors cannot price what depends on `factors`. */
export function lacking(factors: readonly string[], kinds: Kinds): string | undefined {
  const missing = factors.find((factor) => !kinds.has(factor));
  return missing && `The model has no factor called ${missing}.`;
}

export function adviceOn(row: Row, term: Term, kinds: Kinds): string | undefined {
  const factors = factorsIn(term, read(term, row.texts[term.key]).value);
  const unfit = term.kind && factors.find((factor) => kinds.get(factor) !== term.kind);
  return (
    lacking(factors, kinds) ?? (unfit && `${unfit} is not a ${term.kind ?? ""}, which this position needs.`)
  );
}

export function positionName(position: Position): string {
  if (position.name) return position.name;
  if (position.type === "bond")
    return `${position.coupon}% bond, ${significant(position.maturity_years, 3)} years`;
  if (position.type === "option")
    return `${position.factor} ${position.right} at ${significant(position.strike, 6)}`;
  return position.type === "delta_gamma" ? `${position.factor} delta–gamma` : position.factor;
}

/** Such as "1,500,000 face". */
export function positionSize(position: Position): string {
  const { key, label } = TYPES[position.type].size;
  return `${significant(Number(valuesOf(position)[key]), 4)} ${label}`;
}
