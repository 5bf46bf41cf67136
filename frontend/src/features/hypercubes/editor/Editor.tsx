import "./editor.css";

import { useCallback, useState } from "react";

import { errorAt } from "@/api/errors";
import type { Model } from "@/api/types";
import { FanLegend } from "@/charts/Legend";
import { Empty } from "@/ui/Page";
import { count } from "@/words/numbers";

import { type Path, withPath } from "../draft/story";
import { StorySummary } from "../StorySummary";
import type { DeskState } from "../useDesk";
import { FactorCard, type Mode } from "./FactorCard";
import { Inspector } from "./Inspector";
import { AddFactor, Affects, Horizon } from "./StorySettings";
import { naturalUnit } from "./units";

interface EditorProps {
  desk: DeskState;
  /** With "drag" the points move, and there are no other tools. */
  mode: Mode;
}

export function Editor({ desk, mode }: EditorProps) {
  const { story, model, timeline, preview } = desk;
  const { edit } = desk.draft;
  const [wanted, setWanted] = useState<{ factor: string; index: number }>();
  const select = useCallback((factor: string, index: number) => setWanted({ factor, index }), []);
  const change = useCallback(
    (path: Path, gesture?: unknown) => edit((old) => withPath(old, path), gesture),
    [edit],
  );
  const basisOf = (factor: string) => model.factors.find(({ name }) => name === factor);

  // An undo may have taken away what was selected.
  const active = story.core.find(({ factor }) => factor === wanted?.factor) ?? story.core[0];
  const firstCounted = Math.max(0, active?.points.findIndex(({ counts }) => counts) ?? 0);
  const index =
    active && active.factor === wanted?.factor
      ? Math.min(wanted.index, active.points.length - 1)
      : firstCounted;

  function add({ name: factor, kind }: Model["factors"][number]) {
    const points = [{ step: story.horizon, equals: 0, counts: true }];
    edit((old) => ({
      ...old,
      core: [...old.core, { factor, unit: naturalUnit(kind), between: "free", points }],
    }));
    select(factor, 0);
  }

  return (
    <>
      {mode !== "edit" ? (
        story.story && <p className="prose told-story">{story.story}</p>
      ) : (
        <textarea
          className="seamless story"
          aria-label="Story"
          placeholder="Tell the story in your own words: what happens, and why?"
          rows={2}
          value={story.story}
          onChange={({ target: { value } }) => edit((old) => ({ ...old, story: value }), "story")}
        />
      )}
      <div className="row settings">
        {mode !== "edit" ? (
          <span className="muted">
            Over the next {count(story.horizon, timeline.stepName)}
            {story.affects && `, moving ${count(story.affects.length, "other factor")}`}
          </span>
        ) : (
          <>
            <AddFactor story={story} model={model} onAdd={add} />
            <Horizon story={story} edit={edit} stepName={timeline.stepName} />
            <Affects story={story} edit={edit} model={model} />
          </>
        )}
        <span className="push" />
        <FanLegend />
      </div>
      {active ? (
        <>
          <div className="paths" data-count={Math.min(story.core.length, 3)}>
            {story.core.map((path, place) => (
              <FactorCard
                key={path.factor}
                path={path}
                modelId={model.id}
                asOf={model.today}
                basis={basisOf(path.factor)}
                horizon={story.horizon}
                timeline={timeline}
                cone={preview.unstressed?.factors[path.factor]?.quantiles}
                fan={preview.answer?.factors[path.factor]?.quantiles}
                stale={preview.stage === "stale"}
                error={errorAt(preview.error, "hypercube", "core", place)}
                mode={mode}
                selected={path === active && mode !== "read" ? index : undefined}
                onSelect={select}
                onChange={change}
              />
            ))}
          </div>
          {mode === "read" && (
            <div className="visually-hidden">
              <StorySummary hypercube={story} stepName={timeline.stepName} />
            </div>
          )}
          {mode === "edit" && (
            <Inspector
              path={active}
              index={index}
              basis={basisOf(active.factor)}
              horizon={story.horizon}
              timeline={timeline}
              onSelect={(place) => select(active.factor, place)}
              onChange={change}
            />
          )}
        </>
      ) : (
        <Empty title="What happens?">
          {mode === "edit"
            ? "Add a core factor, then drag its point to where the story takes it. The model fills in every other factor."
            : "No path has been drawn yet."}
        </Empty>
      )}
    </>
  );
}
