import { Plus, X } from "lucide-react";

import type { Schemas } from "@/api/types";
import { Button, IconButton } from "@/ui/Button";
import { FieldError } from "@/ui/Field";
import { Unseen } from "@/ui/Panel";
import { Table } from "@/ui/Table";

import type { Reader, StudyForm } from "@/features/studies/useStudyForm";

const CELLS = {
  name: "Business line",
  "counts.mean": "Events a year",
  "counts.size": "Size",
  "severity.mu": "Mean log loss",
  "severity.sigma": "Its deviation",
  "severity.tail.threshold": "Tail from",
  "severity.tail.scale": "Tail scale",
  "severity.tail.shape": "Tail shape",
  "severity.tail.probability": "Tail probability",
};

const PATHS = Object.keys(CELLS);

export function readLine(read: Reader, place: number): Schemas["StatedLine"] {
  const at = (path: string) => `lines.${place}.${path}`;
  const size = read.optional(at("counts.size"));
  const hasTail = PATHS.some((path) => path.includes("tail") && read.text(at(path)));
  return {
    name: read.text(at("name")) ?? `Line ${place + 1}`,
    counts: {
      family: size === undefined ? "poisson" : "negative_binomial",
      mean: read.number(at("counts.mean")),
      size,
    },
    severity: {
      mu: read.number(at("severity.mu")),
      sigma: read.number(at("severity.sigma")),
      tail: hasTail
        ? {
            threshold: read.number(at("severity.tail.threshold")),
            scale: read.number(at("severity.tail.scale")),
            shape: read.number(at("severity.tail.shape")),
            probability: read.optional(at("severity.tail.probability")),
          }
        : undefined,
    },
  };
}

export function LineGrid({
  form,
  size,
  onSize,
}: {
  form: StudyForm;
  size: number;
  onSize: (size: number) => void;
}) {
  const places = Array.from({ length: size }, (_, place) => place);

  function remove(gone: number) {
    const below = (place: number, path: string) =>
      place + 1 < size ? form.texts[`lines.${place + 1}.${path}`] : "";
    form.set(
      Object.fromEntries(
        places
          .slice(gone)
          .flatMap((place) => PATHS.map((path) => [`lines.${place}.${path}`, below(place, path) ?? ""])),
      ),
    );
    onSize(size - 1);
  }

  const faults = places.flatMap((place) =>
    Object.entries(CELLS).flatMap(([path, head]) => {
      const fault = form.errorOf(`lines.${place}.${path}`);
      return fault ? `Line ${place + 1}, ${head.toLowerCase()}: ${fault}` : [];
    }),
  );
  return (
    <div className="editable line-grid stack tight">
      <Table
        label="Business lines"
        rows={places}
        columns={[
          ...Object.entries(CELLS).map(([path, head]) => ({
            head,
            cell: (place: number) => {
              const { value, error, onChange } = form.field(`lines.${place}.${path}`);
              return (
                <input
                  aria-label={`${head}, line ${place + 1}`}
                  aria-invalid={!!error}
                  autoComplete="off"
                  value={value}
                  onChange={({ target }) => onChange(target.value)}
                />
              );
            },
          })),
          {
            head: <Unseen>Remove</Unseen>,
            cell: (place) => (
              <IconButton
                icon={X}
                label={`Remove line ${place + 1}`}
                disabled={size === 1}
                onClick={() => remove(place)}
              />
            ),
          },
        ]}
      />
      <FieldError message={faults[0] ?? form.errorOf("lines")} />
      <div className="row nowrap">
        <Button icon={Plus} onClick={() => onSize(size + 1)}>
          Add a line
        </Button>
        <p className="muted small">
          With a size, counts are negative binomial with variance mean + mean²/size, and otherwise Poisson.
          Losses are lognormal up to the Pareto tail, if there is one. Its probability is the lognormal's
          unless you give it.
        </p>
      </div>
    </div>
  );
}
