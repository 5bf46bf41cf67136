import { useState } from "react";

import type { Schemas } from "@/api/types";
import { Form } from "@/ui/Form";
import { SelectField } from "@/ui/SelectField";
import { TextField } from "@/ui/TextField";

import { PeriodFields } from "../fields";
import { inPerCent, type Reader, textsOf, useStudyForm } from "@/features/studies/useStudyForm";
import { LineGrid, readLine } from "./LineGrid";
import { useEvents } from "./useEvents";
import { type Joining, JOININGS } from "./words";

type Earlier = Schemas["OperationalLossStudy"];

const tidied = (value: unknown): unknown =>
  JSON.parse(
    JSON.stringify(value ?? null, (_, own: unknown) =>
      typeof own === "number" ? Number(own.toPrecision(5)) : own,
    ),
  );

/** Fitted lines are offered as stated ones, to be changed by hand. */
function initialTexts(earlier: Earlier | undefined) {
  const { events, lines, levels, start, end, counts, dependence, tail_share: share } = earlier?.request ?? {};
  return {
    source: lines && !events ? "lines" : "events",
    ...textsOf({
      dependence: { family: "t", dof: 4, tail_share: 0.05, tail_correlation: 0.7, ...dependence },
    }),
    ...textsOf({
      start,
      end,
      counts,
      tail_share: share ?? 0.1,
      lines: lines ?? tidied(earlier?.result?.lines),
    }),
    levels: inPerCent(levels ?? [0.95, 0.99, 0.995, 0.999]),
  };
}

export function OperationalForm({ earlier }: { earlier?: Earlier }) {
  const form = useStudyForm(initialTexts(earlier));
  const [size, setSize] = useState((earlier?.result ?? earlier?.request)?.lines?.length ?? 1);
  const { events, fields } = useEvents(earlier?.request.events ?? undefined);
  const stated = form.texts.source === "lines";
  const family = form.texts["dependence.family"] as Joining;
  const several = stated ? size > 1 : new Set(events?.map(({ line }) => line)).size !== 1;
  const used = earlier?.result?.correlation;
  const matrix = stated && used?.length === size ? used : undefined;

  const build = (read: Reader): Schemas["OperationalLossRequest"] => ({
    kind: "operational_loss",
    ...(stated
      ? { lines: Array.from({ length: size }, (_, place) => readLine(read, place)) }
      : {
          events,
          start: read.text("start"),
          end: read.text("end"),
          counts: read.text("counts") as Schemas["StatedCounts"]["family"] | undefined,
          tail_share: read.optional("tail_share"),
        }),
    dependence:
      !several || family === "independent"
        ? { family: "independent" }
        : {
            family,
            correlation: read.optional("dependence.correlation") ?? matrix,
            ...(family !== "counts" && { dof: read.number("dependence.dof") }),
            ...(family === "pieced" && {
              tail_share: read.number("dependence.tail_share"),
              tail_correlation: read.number("dependence.tail_correlation"),
            }),
          },
    levels: read.shares("levels"),
    years: read.optional("years"),
  });

  const ifEmpty = !stated ? " If empty, it is estimated." : matrix ? " If empty, as before." : "";
  return (
    <Form
      action="Simulate the losses"
      state={form.state("lines", "start", "end", "tail_share", "dependence", "levels", "years")}
      disabled={!stated && !events}
      onSubmit={() => form.start(build)}
    >
      <div className="fields three">
        <SelectField
          label="Start from"
          {...form.field("source")}
          options={[
            ["events", "A list of loss events"],
            ["lines", "Stated parameters"],
          ]}
        />
        <TextField label="Levels, in per cent" {...form.field("levels")} />
        <TextField label="Years to simulate" hint="If empty, up to a million." {...form.field("years")} />
      </div>
      {stated ? (
        <LineGrid form={form} size={size} onSize={setSize} />
      ) : (
        <>
          {fields}
          <div className="fields three">
            <SelectField
              label="Counts"
              {...form.field("counts")}
              options={[
                ["", "As a test suggests"],
                ["poisson", "Poisson"],
                ["negative_binomial", "Negative binomial"],
              ]}
            />
            <TextField
              label="Share of events in the Pareto tail"
              hint="0 for none."
              {...form.field("tail_share")}
            />
            <PeriodFields form={form} hint="When records began. If empty, the first event." />
          </div>
        </>
      )}
      {several && (
        <div className="fields three">
          <SelectField
            label="Lines are joined by"
            {...form.field("dependence.family")}
            options={Object.entries(JOININGS)}
          />
          {family !== "independent" && (
            <TextField
              label="Correlation"
              hint={`For every pair.${ifEmpty}`}
              {...form.field("dependence.correlation")}
            />
          )}
          {(family === "t" || family === "pieced") && (
            <TextField label="Degrees of freedom" {...form.field("dependence.dof")} />
          )}
          {family === "pieced" && (
            <>
              <TextField label="Share of years in the tail" {...form.field("dependence.tail_share")} />
              <TextField label="Correlation in the tail" {...form.field("dependence.tail_correlation")} />
            </>
          )}
        </div>
      )}
    </Form>
  );
}
