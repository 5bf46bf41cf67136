import { expect, test } from "vitest";

import type { Position } from "@/api/types";

import { toPosition, toRow } from "./positions";

const curve = [
  { factor: "US: 2y; bid", years: 2 },
  { factor: "10", years: 10.5 },
];

test.each<Position>([
  { type: "linear", factor: "Shares", value: -1234567.891, name: "Short", book: "Cash" },
  { type: "sensitivity", factor: "10", per_bp: 1e-7 },
  { type: "delta_gamma", factor: "Oil", delta: 0.1 + 0.2, gamma: -3, theta: 0 },
  { type: "currency", factor: "EUR/USD", amount: 5e12, quote: "foreign_per_home", asset: "DAX" },
  { type: "bond", curve, face: 100, coupon: 4.25, maturity_years: 7, payments_per_year: 1, spread: "BBB" },
  {
    type: "option",
    factor: "Oil",
    right: "put",
    strike: 70,
    expiry_years: 0.5,
    quantity: -10,
    volatility: 30,
    rate: "10",
  },
])("the grid gives back a $type position exactly", (position) => {
  expect(toPosition(toRow(position))).toEqual(position);
});

test.each(["", "US 2y", "US 2y: two", "US 2y: 2; US 10y", "US 2y: 1,5"])(
  "the curve “%s” is refused",
  (text) => {
    const texts = { face: "100", coupon: "4", maturity_years: "7" };
    expect(toPosition({ type: "bond", texts: { ...texts, curve: "US 2y: 2" } })).not.toBeNull();
    expect(toPosition({ type: "bond", texts: { ...texts, curve: text } })).toBeNull();
  },
);

test("a size may be typed in millions, but 3M is no time to expiry", () => {
  const texts = {
    factor: "Oil",
    quantity: "-2.5M",
    strike: "70",
    volatility: "30",
    rate: "2",
    expiry_years: "0.25",
  };
  expect(toPosition({ type: "option", texts })).toMatchObject({ quantity: -2_500_000 });
  expect(toPosition({ type: "option", texts: { ...texts, expiry_years: "3M" } })).toBeNull();
});
