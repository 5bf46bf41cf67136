import type { components, paths } from "./schema";

export type Schemas = components["schemas"];

export type Breakdown = Schemas["Breakdown"];
export type Chance = Schemas["Chance"];
export type CoreFactor = Schemas["CoreFactor"];
export type Crisis = Schemas["Crisis"];
export type Dataset = Schemas["Dataset"];
export type DatasetFactor = Schemas["DatasetFactor"];
export type Fan = Schemas["Fan"];
export type FitRequest = Schemas["FitRequest"];
export type Histogram = Schemas["Histogram"];
export type Hypercube = Schemas["Hypercube"];
export type HypercubeBody = Schemas["HypercubeBody"];
export type Losses = Schemas["Losses"];
export type Model = Schemas["Model"];
export type ModelCopula = Schemas["ModelCopula"];
export type ModelImport = Schemas["ModelImport"];
export type Point = Schemas["Point"];
export type Portfolio = Schemas["Portfolio"];
export type PortfolioSummary = Schemas["PortfolioSummary"];
export type Precedents = Schemas["Precedents"];
export type Preview = Schemas["Preview"];
export type Problem = Schemas["Problem"];
export type Rarity = Schemas["Rarity"];
export type RarityResult = Schemas["RarityResult"];
export type Run = Schemas["Run"];

export type Job = Pick<Run, "id" | "status" | "progress" | "delay" | "error">;
export type Kind = DatasetFactor["kind"];
export type Position = Portfolio["positions"][number];
export type Unit = CoreFactor["unit"];
export type StudyRequest = paths["/api/v1/studies"]["post"]["requestBody"]["content"]["application/json"];
export type Study = paths["/api/v1/studies/{id}"]["get"]["responses"][200]["content"]["application/json"];
export type RunRequest = Schemas["RunRequest"];
export type ReplayRequest = Schemas["ReplayRequest"];
export type PreviewRequest = Schemas["PreviewRequest"];
