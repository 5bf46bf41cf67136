import { expect, test } from "vitest";

import type { Losses } from "@/api/types";

import type { Limit } from "./api";
import { readOff, usageWords } from "./readings";

const losses = { risk: [{ level: 0.99, var: 95, es: null }] } as Pick<Losses, "risk">;
const standing = ({ maximum = 200, ...terms }: Partial<Limit>) =>
  readOff(
    { measure: "var", level: 0.99, book: null, maximum, near_from: maximum - 10, ...terms } as Limit,
    losses,
  ).standing;

test("a limit is breached only beyond its maximum", () => {
  expect([200, 100, 95, 94.9].map((maximum) => standing({ maximum }))).toEqual([
    "within",
    "near",
    "near",
    "breach",
  ]);
});

test("what the figures cannot show is never a pass", () => {
  const beyond: Partial<Limit>[] = [
    { book: "Rates" },
    { level: 0.999 },
    { measure: "es" },
    { measure: "chance" },
  ];
  expect(new Set(beyond.map(standing))).toEqual(new Set(["unknown"]));
});

test("an ES that does not exist still breaches a limit that VaR breaches", () => {
  expect(standing({ measure: "es", maximum: 90 })).toBe("breach");
});

test("rounding never hides which side of the limit a figure is on", () => {
  expect([0.998, 1, 1.002, -0.3].map(usageWords)).toEqual(["99%", "100%", "101%", "0%"]);
});
