import { X } from "lucide-react";

import { errorAt } from "@/api/errors";
import type { Schemas } from "@/api/types";
import { IconButton } from "@/ui/Button";
import { FieldError } from "@/ui/Field";
import { Unseen } from "@/ui/Panel";
import { Select } from "@/ui/Select";
import { SelectField } from "@/ui/SelectField";
import { type Column, Table } from "@/ui/Table";
import { TextField } from "@/ui/TextField";

import { PART_NAMES, PARTS, wordsFor } from "../words";
import { numberOrUnset, type SectionProps } from "./options";

type Marginal = Schemas["MarginalOptions"];

function choice(
  part: (typeof PART_NAMES)[number],
  unset: string,
  chosen: Marginal,
  onChosen: (changed: Marginal) => void,
) {
  return {
    value: chosen[part] ?? "",
    options: [["", unset] as const, ...Object.entries(wordsFor(part))],
    onChange: (value: string) => onChosen({ ...chosen, [part]: value || undefined }),
  };
}

export function Marginals(props: SectionProps) {
  const { options, error, change } = props;
  const marginals = options.marginals ?? {};
  return (
    <div className="stack">
      <div className="fields three">
        {PART_NAMES.map((part) => (
          <SelectField
            key={part}
            label={PARTS[part].label}
            hint={PARTS[part].hint}
            error={errorAt(error, "marginals", part)}
            {...choice(part, "Chosen from the data", marginals, (changed) => change({ marginals: changed }))}
          />
        ))}
        <TextField
          label="Share in each Pareto tail"
          type="number"
          step="any"
          placeholder="0.1"
          hint="From 0.01 to 0.25."
          defaultValue={marginals.tail_share ?? ""}
          error={errorAt(error, "marginals", "tail_share")}
          onChange={(text) => change({ marginals: { ...marginals, tail_share: numberOrUnset(text) } })}
        />
      </div>
      <Exceptions {...props} />
    </div>
  );
}

function Exceptions({ names, options, error, change }: SectionProps) {
  const overrides = options.overrides ?? {};
  const rows = Object.entries(overrides);
  const set = (name: string, chosen: Marginal) => change({ overrides: { ...overrides, [name]: chosen } });
  const parts = PART_NAMES.map((part): Column<[string, Marginal]> => ({
    head: PARTS[part].label,
    cell: ([name, chosen]) => (
      <div className="field">
        <Select
          aria-label={`${PARTS[part].label} of ${name}`}
          {...choice(part, "As above", chosen, (changed) => set(name, changed))}
        />
      </div>
    ),
  }));
  const remove = (name: string) =>
    change({ overrides: Object.fromEntries(rows.filter(([each]) => each !== name)) });
  return (
    <>
      {rows.length > 0 && (
        <div className="editable">
          <Table
            label="Exceptions"
            rows={rows}
            columns={[
              {
                head: "Exception",
                cell: ([name]) => (
                  <div className="field">
                    {name}
                    <FieldError message={errorAt(error, "overrides", name)} />
                  </div>
                ),
              },
              ...parts,
              {
                head: <Unseen>Remove</Unseen>,
                cell: ([name]) => (
                  <IconButton
                    icon={X}
                    label={`Remove the exception for ${name}`}
                    onClick={() => remove(name)}
                  />
                ),
              },
            ]}
          />
        </div>
      )}
      <div className="row">
        <Select
          aria-label="Make an exception for a factor"
          value=""
          options={[
            ["", "Make an exception for…"],
            ...names.filter((name) => !Object.hasOwn(overrides, name)).map((name) => [name, name] as const),
          ]}
          onChange={(name) => set(name, {})}
        />
      </div>
    </>
  );
}
