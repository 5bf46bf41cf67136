import type { Kind, Position } from "@/api/types";

export type PositionType = Position["type"];

/** One field of a position. `level` is a number or the name of a factor. */
export interface Term {
  key: string;
  label: string;
  takes:
    "text" | "number" | "factor" | "level" | "curve" | readonly (readonly [value: string, label: string])[];
  /** It may be typed as 25M, which elsewhere could be taken for months. */
  isAmount?: boolean;
  optional?: boolean;
  /** The kind of factor that it needs, where it matters. */
  kind?: Kind;
  placeholder?: string;
}

interface TypeWords {
  label: string;
  help: string;
  /** What it follows and how large it is have columns of their own. The other terms go below. */
  follows: Term;
  size: Term;
  terms: Term[];
}

const factor = (kind?: Kind): Term => ({ key: "factor", label: "Factor", takes: "factor", kind });
const number = (key: string, label: string): Term => ({ key, label, takes: "number" });
const amount = (key: string, label: string): Term => ({ ...number(key, label), isAmount: true });
const zeroIfBlank = { optional: true, placeholder: "0" };

export const TYPES: Record<PositionType, TypeWords> = {
  linear: {
    label: "Holding",
    help: "Gains its value times the factor's return. A negative value is a short position.",
    follows: factor("price"),
    size: amount("value", "value"),
    terms: [],
  },
  sensitivity: {
    label: "Sensitivity",
    help: "Gains this amount for each basis point that the rate rises. A bond's is negative.",
    follows: factor("rate"),
    size: amount("per_bp", "per bp"),
    terms: [],
  },
  delta_gamma: {
    label: "Delta–gamma",
    help: "Gains delta × move + gamma × move² ÷ 2 + theta × years. A price moves in its own unit, a rate in bp.",
    follows: factor(),
    size: amount("delta", "delta"),
    terms: [number("gamma", "Gamma"), { ...number("theta", "Theta, a year"), ...zeroIfBlank }],
  },
  currency: {
    label: "Foreign currency",
    help: "An amount of foreign currency, whose exchange rate is the factor. It may be invested in an asset with a price.",
    follows: factor("price"),
    size: amount("amount", "foreign"),
    terms: [
      {
        key: "quote",
        label: "Quoted as",
        takes: [
          ["home_per_foreign", "Home per foreign"],
          ["foreign_per_home", "Foreign per home"],
        ],
      },
      {
        key: "asset",
        label: "Invested in",
        takes: "factor",
        kind: "price",
        optional: true,
        placeholder: "Cash",
      },
    ],
  },
  bond: {
    label: "Bond",
    help: "Fixed coupons, discounted on a curve of rate factors. Give each with its term in years: US 2y: 2; US 10y: 10.",
    follows: {
      key: "curve",
      label: "Curve",
      takes: "curve",
      kind: "rate",
      placeholder: "Factor: years; factor: years",
    },
    size: amount("face", "face"),
    terms: [
      number("coupon", "Coupon, %"),
      number("maturity_years", "Years to maturity"),
      { ...number("payments_per_year", "Payments a year"), optional: true, placeholder: "2" },
      { key: "spread", label: "Spread, % or factor", takes: "level", ...zeroIfBlank },
    ],
  },
  option: {
    label: "Option",
    help: "A European option, fully revalued: Black–Scholes on a price, the normal model on a rate.",
    follows: factor(),
    size: amount("quantity", "units"),
    terms: [
      {
        key: "right",
        label: "Right",
        takes: [
          ["call", "Call"],
          ["put", "Put"],
        ],
      },
      number("strike", "Strike"),
      number("expiry_years", "Years to expiry"),
      { key: "volatility", label: "Volatility, % or factor", takes: "level" },
      { key: "rate", label: "Rate, % or factor", takes: "level" },
      { key: "dividend_yield", label: "Dividend, % or factor", takes: "level", ...zeroIfBlank },
    ],
  },
};

export const LABELS: Term[] = [
  { key: "name", label: "Name", takes: "text", optional: true },
  { key: "book", label: "Book", takes: "text", optional: true },
];

export const termsOf = (type: PositionType): Term[] => [
  TYPES[type].follows,
  TYPES[type].size,
  ...TYPES[type].terms,
];
