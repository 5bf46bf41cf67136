import type { Schemas } from "@/api/types";
import type { Options } from "@/features/models/fit/options";

/** The same options without the tail stress or, if there is none, with the t copula. Null for the usual model. */
export function baseOf(options: Options): Options | null {
  if (options.tail) return { ...options, tail: null, drivers: [] };
  if (options.copula === "t") return null;
  return { ...options, copula: "t", rotation: null, copula_fit: "ranks", drivers: [] };
}

type Summary = Schemas["ModelSummary"];

export const isStressed = ({ copula, dataset_id: id }: Summary): boolean => !!id && !!copula?.title;

export const baseName = ({ name }: Summary): string => `Base of ${name.slice(0, 150)}`;

/** Without the models that the toolbox made, which are a quant's experiments. */
export function withoutExperiments(models: readonly Summary[]): Summary[] {
  const bases = new Set(models.filter(isStressed).map(baseName));
  return models.filter((model) => !isStressed(model) && !bases.has(model.name));
}

/** A block goes by the name of its first factor. */
export const leadersOf = (names: readonly string[], { blocks = [] }: Options): string[] =>
  names.filter((name) => !blocks.some((block) => block.indexOf(name) > 0));
