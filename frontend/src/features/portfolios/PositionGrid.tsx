import "./portfolios.css";

import { X } from "lucide-react";
import { useId } from "react";

import { ApiError } from "@/api/errors";
import { IconButton } from "@/ui/Button";
import { FieldError } from "@/ui/Field";
import { Unseen } from "@/ui/Panel";
import { Select } from "@/ui/Select";
import { Term as Explained } from "@/ui/Term";

import { adviceOn, faultOf, type Kinds, retyped, type Row, TYPE_FOR } from "./positions";
import { LABELS, type PositionType, type Term, termsOf, TYPES } from "./positionTypes";

const TYPE_OPTIONS = Object.entries(TYPES).map(([type, { label }]) => [type as PositionType, label] as const);

/** What the server says is wrong with a row: at a field, or with no key at the row as a whole. */
interface Refusal {
  key: string | number | undefined;
  message: string;
}

/** The place of the first row that an error is about. */
export function refusedRow(error: Error | null): number | undefined {
  const places = error instanceof ApiError ? error.problems.map(({ location }) => location[1]) : [];
  return places.find((place) => typeof place === "number");
}

function refusalAt(error: Error | null, place: number): Refusal | undefined {
  const problem =
    error instanceof ApiError ? error.problems.find(({ location }) => location[1] === place) : undefined;
  const steps = problem?.location.slice(2).filter((step) => step !== "position" && !(step in TYPES));
  return problem && { key: steps?.[0], message: problem.message };
}

interface PositionGridProps {
  /** What a row is called. */
  noun?: string;
  rows: Row[];
  /** The places of the rows to show. By default, all. */
  shown?: readonly number[];
  /** The columns besides the position's own. */
  labels?: Term[];
  /** The factors of the model that names are suggested from and checked against. */
  kinds: Kinds | undefined;
  /** Whether to point out what is still blank. */
  strict: boolean;
  /** Its problems are located by the list's name and the row's place. */
  refusal: Error | null;
  onChange: (rows: Row[]) => void;
}

export function PositionGrid(props: PositionGridProps) {
  const { noun = "position", rows, labels = LABELS, kinds, strict, refusal, onChange } = props;
  const shown = props.shown ?? [...rows.keys()];
  const suggestions = useId();
  return (
    <div className="scrolls">
      <datalist id={suggestions}>
        {[...(kinds?.keys() ?? [])].map((name) => (
          <option key={name} value={name} />
        ))}
      </datalist>
      <table className="positions editable" aria-label="Positions">
        <thead>
          <tr>
            <th scope="col" className="place">
              Row
            </th>
            <th scope="col" className="type">
              Type
            </th>
            <th scope="col" className="follows">
              Factor
            </th>
            <th scope="col" className="size">
              Size
            </th>
            {labels.map(({ key, label }) => (
              <th key={key} scope="col">
                {key === "book" ? <Explained is="book">{label}</Explained> : label}
              </th>
            ))}
            <th scope="col" className="place">
              <Unseen>Remove</Unseen>
            </th>
          </tr>
        </thead>
        {shown.map(
          (place) =>
            rows[place] && (
              <Line
                key={place}
                {...{ labels, kinds, strict, suggestions }}
                row={rows[place]}
                number={place + 1}
                name={`${noun} ${place + 1}`}
                refusal={refusalAt(refusal, place)}
                onChange={(row) => onChange(rows.with(place, row))}
                onRemove={() => onChange(rows.toSpliced(place, 1))}
              />
            ),
        )}
      </table>
    </div>
  );
}

interface LineProps extends Pick<PositionGridProps, "kinds" | "strict"> {
  row: Row;
  number: number;
  name: string;
  labels: Term[];
  suggestions: string;
  refusal: Refusal | undefined;
  onChange: (row: Row) => void;
  onRemove: () => void;
}

function Line(props: LineProps) {
  const { row, number, name, labels, refusal, onChange, onRemove } = props;
  const { follows, size, terms, help } = TYPES[row.type];
  const unplaced = ![...labels, ...termsOf(row.type)].some(({ key }) => key === refusal?.key);
  return (
    <tbody>
      <tr>
        <th scope="row" className="muted">
          {number}
        </th>
        <td>
          <div className="field">
            <Select
              aria-label={`Type of ${name}`}
              title={help}
              value={row.type}
              options={TYPE_OPTIONS}
              onChange={(type) => onChange(retyped(row, type))}
            />
          </div>
        </td>
        <td>
          <Cell {...props} term={follows} />
        </td>
        <td>
          <Cell {...props} term={{ ...size, label: "Size" }} unit={size.label} />
        </td>
        {labels.map((term) => (
          <td key={term.key}>
            <Cell {...props} term={term} />
          </td>
        ))}
        <td>
          <IconButton icon={X} label={`Remove ${name}`} onClick={onRemove} />
        </td>
      </tr>
      {(terms.length > 0 || (refusal && unplaced)) && (
        <tr>
          <td />
          <td colSpan={labels.length + 3}>
            <div className="terms">
              {terms.map((term) => (
                <Cell key={term.key} {...props} term={term} captioned />
              ))}
            </div>
            <FieldError message={unplaced ? refusal?.message : undefined} />
          </td>
          <td />
        </tr>
      )}
    </tbody>
  );
}

function Cell(props: LineProps & { term: Term; unit?: string; captioned?: boolean }) {
  const { row, name, term, unit, captioned, kinds, strict, refusal, suggestions, onChange } = props;
  const { key, label, takes, placeholder } = term;
  const errorId = useId();
  const error =
    (strict ? faultOf(row, term) : undefined) ?? (refusal?.key === key ? refusal.message : undefined);
  const advice = kinds && !error && adviceOn(row, term, kinds);
  const control = {
    "aria-label": `${label} of ${name}`,
    "aria-invalid": !!error,
    "aria-describedby": error && errorId,
  };

  function write(text: string) {
    const changed = { ...row, texts: { ...row.texts, [key]: text } };
    const kind = key === "factor" && Object.values(TYPE_FOR).includes(row.type) && kinds?.get(text);
    onChange(kind ? retyped(changed, TYPE_FOR[kind]) : changed);
  }

  return (
    <div className="field">
      {captioned && <span className="muted small">{label}</span>}
      {typeof takes === "string" ? (
        <input
          {...control}
          className={takes === "number" ? "numeric" : undefined}
          list={takes === "number" || takes === "text" ? undefined : suggestions}
          placeholder={placeholder}
          value={row.texts[key] ?? ""}
          onChange={(event) => write(event.target.value)}
        />
      ) : (
        <Select {...control} value={row.texts[key] ?? ""} options={takes} onChange={write} />
      )}
      {unit && <span className="unit muted small">{unit}</span>}
      <FieldError id={errorId} message={error} />
      {advice && <span className="field-advice">{advice}</span>}
    </div>
  );
}
