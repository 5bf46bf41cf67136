import { useQuery } from "@tanstack/react-query";

import { datasetQuery } from "@/features/datasets/api";
import { TextField } from "@/ui/TextField";

import type { StudyForm } from "@/features/studies/useStudyForm";

export const BLOCKS: [perYear: string, name: string][] = [
  ["12", "Month"],
  ["6", "Two months"],
  ["4", "Quarter"],
  ["3", "Four months"],
  ["2", "Half-year"],
  ["1", "Year"],
];

/** For a sentence, such as "in the same month". */
export function blockName(perYear: number): string {
  const name = BLOCKS.find(([own]) => Number(own) === perYear)?.[1].toLowerCase();
  return name && !name.includes(" ") ? name : "block";
}

/** Empty until they have arrived. */
export function useFactors(datasetId: string | undefined) {
  return useQuery({ ...datasetQuery(datasetId ?? ""), enabled: datasetId !== undefined }).data?.factors ?? [];
}

export function PeriodFields({ form, hint }: { form: StudyForm; hint: string }) {
  return (
    <>
      <TextField label="From" type="date" hint={hint} {...form.field("start")} />
      <TextField label="To" type="date" {...form.field("end")} />
    </>
  );
}
