import { keepPreviousData, useQuery } from "@tanstack/react-query";
import { useState } from "react";

import { errorAt } from "@/api/errors";
import type { Model } from "@/api/types";
import { UNIT_NAMES } from "@/features/hypercubes/editor/units";
import { WithModel } from "@/features/models/WithModel";
import { FactorChecklist } from "@/ui/FactorChecklist";
import { FieldError } from "@/ui/Field";
import { More } from "@/ui/More";
import { Page } from "@/ui/Page";
import { SelectField } from "@/ui/SelectField";
import { count } from "@/words/numbers";

import { type HypercubeOptions, keyOf, readHypercube, type Source } from "./api";
import { Imported } from "./Imported";
import { Choice, DATE_ORDERS, FILE_OPTIONS, FileOptionFields } from "./optionFields";
import { SourceFields } from "./SourceFields";

export function ImportPage() {
  return (
    <Page
      title="Paste or import a hypercube"
      lead="A table with a row for each date or step and a column for each factor, such as a supervisor's scenario. Or a hypercube that was exported."
    >
      <section className="card roomy stack form-card">
        <WithModel>{(model) => <Importer model={model} />}</WithModel>
      </section>
    </Page>
  );
}

function useReading(
  source: Source,
  options: HypercubeOptions,
  modelId: string | undefined,
  enabled: boolean,
) {
  return useQuery({
    queryKey: ["hypercube-file", keyOf(source), options, modelId],
    queryFn: () => readHypercube(source, options, modelId),
    enabled,
    placeholderData: keepPreviousData,
    staleTime: Infinity,
  });
}

const CORRECTIONS = [...FILE_OPTIONS, "unit", "date_order"];

function Importer({ model }: { model: Model }) {
  const [source, setSource] = useState<Source>("");
  const [options, setOptions] = useState<HypercubeOptions>({});
  const change = (changes: HypercubeOptions) => setOptions({ ...options, ...changes });
  const reading = useReading(source, options, model.id, !!source);
  const errorOf = (option: string) => errorAt(reading.error, "options", option);
  // Read with no core, a table still lists its columns when the chosen ones are refused. So it does with no model.
  const listing = useReading(
    source,
    { ...options, core: [] },
    errorOf("names") ? undefined : model.id,
    reading.isError,
  );
  const paths =
    (source && (reading.data ?? (listing.isPlaceholderData ? undefined : listing.data))?.paths) || [];
  const known = new Set(model.factors.map(({ name }) => name));
  const names = paths.map(({ factor }) => factor).filter((name) => known.has(name));
  const strangers = [
    ...Object.keys(options.names ?? {}),
    ...paths.map(({ factor }) => factor).filter((name) => !known.has(name)),
  ];
  const shownElsewhere = [
    ...CORRECTIONS,
    ...(strangers.length > 0 ? ["names"] : []),
    ...(names.length > 0 ? ["core"] : []),
  ];
  const example = `Step\t${model.factors[0]?.name ?? "Factor"} (${model.factors[0]?.unit ?? "percent"})\n5\t-10\n10\t-15`;
  return (
    <>
      <SourceFields
        source={source}
        example={example}
        error={shownElsewhere.some(errorOf) ? undefined : reading.error?.message}
        onChange={(next) => {
          setSource(next);
          setOptions({});
        }}
      />
      <More title="Correct how it is read" wanted={CORRECTIONS.some(errorOf)}>
        <div className="fields three">
          <Choice
            label="Unit, where none is stated"
            words={UNIT_NAMES}
            value={options.unit}
            error={errorOf("unit")}
            onChange={(unit) => change({ unit })}
          />
          <Choice
            label="Dates are written"
            words={DATE_ORDERS}
            value={options.date_order}
            error={errorOf("date_order")}
            onChange={(order) => change({ date_order: order })}
          />
          <FileOptionFields options={options} errorOf={errorOf} change={change} />
        </div>
      </More>
      {strangers.length > 0 && (
        <Matching
          columns={strangers}
          model={model}
          names={options.names ?? {}}
          error={errorOf("names")}
          onChange={(matched) => change({ names: matched, core: undefined })}
        />
      )}
      {names.length > 0 && (
        <div className="stack tight long-names">
          <FactorChecklist
            label="Core factors"
            names={names}
            chosen={options.core ?? names}
            error={errorOf("core")}
            onChange={(core) => change({ core })}
          />
          <p className="muted small">
            Keep a few. The model fills in the rest, and shows them beside their published paths.
          </p>
        </div>
      )}
      {source && reading.data && (
        <Imported key={keyOf(source)} model={model} {...reading.data} busy={reading.isPlaceholderData} />
      )}
      {reading.isLoading && <p className="loading">Reading…</p>}
    </>
  );
}

interface MatchingProps {
  columns: string[];
  model: Model;
  names: Record<string, string>;
  error: string | undefined;
  onChange: (names: Record<string, string>) => void;
}

function Matching({ columns, model, names, error, onChange }: MatchingProps) {
  const match = (column: string, factor: string) =>
    onChange(Object.fromEntries(Object.entries({ ...names, [column]: factor }).filter(([, each]) => each)));
  return (
    <More title={`Match ${count(columns.length, "column")} that the model does not know`} wanted={!!error}>
      <div className="fields three">
        {columns.toSorted().map((column) => (
          <SelectField
            key={column}
            label={column}
            value={names[column] ?? ""}
            options={[["", "Leave out"], ...model.factors.map(({ name }) => [name, name] as const)]}
            onChange={(factor) => match(column, factor)}
          />
        ))}
      </div>
      <FieldError message={error} />
    </More>
  );
}
