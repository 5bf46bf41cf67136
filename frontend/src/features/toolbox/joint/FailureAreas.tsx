import { useQuery } from "@tanstack/react-query";
import { useMemo, useState } from "react";
import { useNavigate } from "react-router";

import { useChange } from "@/api/cache";
import type { HypercubeBody } from "@/api/types";
import { Legend } from "@/charts/Legend";
import { Plot } from "@/charts/Plot";
import { COLOURS } from "@/charts/theme";
import { useMay } from "@/features/accounts/useMay";
import { createHypercube } from "@/features/hypercubes/api";
import { SUFFIXES } from "@/features/hypercubes/editor/units";
import { modelsQuery } from "@/features/models/api";
import { Button } from "@/ui/Button";
import { ErrorNotice } from "@/ui/Notice";
import { SelectField } from "@/ui/SelectField";
import { Table } from "@/ui/Table";
import { Term } from "@/ui/Term";
import { TextField } from "@/ui/TextField";
import { significant } from "@/words/numbers";

import { curvesFigure, LETTERS, surfaceFigure } from "./figures";
import { directionWords, type JointProps, moveWords } from "./words";

type Props = JointProps & { block: string };

const onceIn = ({ result }: Props) => `once in ${significant(result.failure_years ?? NaN, 6)} years`;

/** A factor that the point asks nothing of is left to the model. */
function hypercubeAt(props: Props, point: number[]): HypercubeBody {
  const { result, block } = props;
  const moves = result.factors
    .map((factor, place) => ({ factor, place, value: Number((point[place] ?? 0).toPrecision(3)) }))
    .filter(({ value }) => value !== 0);
  return {
    name: moves
      .map(({ factor, place, value }) => `${factor} ${moveWords(result, place, value)}`)
      .join(", ")
      .slice(0, 200),
    story:
      `By their joint extremes, these moves are all passed in the same ${block} ${onceIn(props)}. ` +
      "Here they come in one step and the model judges them, so its waiting time differs.",
    horizon: 1,
    core: moves.map(({ factor, place, value }) => ({
      factor,
      unit: result.units?.[place] ?? "percent",
      points: [value < 0 ? { step: 1, at_most: value } : { step: 1, at_least: value }],
    })),
  };
}

function useMaking(props: Props) {
  const { request, result } = props;
  const navigate = useNavigate();
  const suited = useQuery(modelsQuery).data?.find(
    ({ status, dataset_id: dataset }) => status === "done" && dataset === request.dataset_id,
  );
  const search = Object.entries({ model: request.model_id ?? suited?.id, portfolio: request.portfolio_id })
    .flatMap(([name, id]) => (id ? `${name}=${id}` : []))
    .join("&");
  const making = useChange(
    "hypercubes",
    (point: number[]) => createHypercube(hypercubeAt(props, point)),
    ({ id }) => navigate(`/hypercubes/${id}?${search}`),
  );
  const allowed = useMay("draft") && result.units !== null;
  return {
    ...making,
    make: allowed ? (point: number[]) => !making.isPending && making.mutate(point) : undefined,
  };
}

export function FailureAreas(props: Props) {
  const { result } = props;
  const { failure_areas: areas, factors, units } = result;
  const solid = factors.length === 3;
  const side = Math.round((areas[0]?.points.length ?? 0) ** (solid ? 0.5 : 1));
  const [which, setWhich] = useState("0");
  const [across, setAcross] = useState(Math.floor(side / 2));
  const [up, setUp] = useState(solid ? Math.floor(side * 0.4) : 0);
  const area = areas[Number(which)];
  const point = area?.points[up * side + across];
  const { make, error, isPending } = useMaking(props);
  const figure = useMemo(() => {
    if (!area || !point) return undefined;
    const suffixes = point.map((_, place) => (units?.[place] ? SUFFIXES[units[place]] : ""));
    return solid ? surfaceFigure(area, point, suffixes) : curvesFigure(areas, point, suffixes);
  }, [area, areas, point, solid, units]);
  if (!area || !point || !figure) return null;

  const spoken = factors
    .map((name, place) => `${name} ${moveWords(result, place, point[place] ?? NaN)}`)
    .join(", ");
  const slider = (label: string, value: number, set: (value: number) => void) => (
    <TextField
      label={label}
      type="range"
      min={0}
      max={side - 1}
      value={value}
      aria-valuetext={spoken}
      onChange={(text) => set(Number(text))}
    />
  );
  return (
    <section className="card stack" aria-label="Failure areas">
      <header className="row">
        <div className="stack tight">
          <h2>
            <Term is="failureArea">Failure areas</Term>: {onceIn(props)}
          </h2>
          <p className="muted">
            The moves need only come in the same {props.block}. {solid && "Drag to turn the surface. "}
            {make
              ? "Click a point to make it a hypercube, or choose one with the controls."
              : "Each point is a scenario that is this rare."}
          </p>
        </div>
        <span className="push" />
        {!solid && (
          <Legend
            entries={[
              [COLOURS.story, "With the copula"],
              [COLOURS.unstressed, "If independent"],
              [COLOURS.actual, "Chosen"],
            ]}
          />
        )}
      </header>
      <div className="columns">
        <Plot
          figure={figure}
          label={`Failure areas of ${factors.join(", ")}`}
          height={solid ? 480 : 420}
          onPick={make}
        />
        <div className="stack point-picker">
          {areas.length > 1 && (
            <SelectField
              label="Directions"
              value={which}
              options={areas.map(({ directions }, place) => [
                String(place),
                directionWords(result, directions),
              ])}
              onChange={setWhich}
            />
          )}
          {slider("From A towards B", across, setAcross)}
          {solid && slider("Towards C", up, setUp)}
          <Table
            label="The chosen point"
            rows={factors.map((name, place) => ({ name, place }))}
            columns={[
              { head: "Axis", cell: ({ name, place }) => `${LETTERS[place]}: ${name}` },
              {
                head: "Chosen",
                cell: ({ place }) => <strong>{moveWords(result, place, point[place] ?? NaN)}</strong>,
                numeric: true,
              },
              {
                head: <Term is="riskScale">Alone</Term>,
                cell: ({ place }) => moveWords(result, place, area.alone[place] ?? NaN),
                numeric: true,
              },
            ]}
          />
          <ErrorNotice error={error} />
          {make && (
            <Button look="primary" disabled={isPending} onClick={() => make(point)}>
              Make it a hypercube
            </Button>
          )}
        </div>
      </div>
    </section>
  );
}
