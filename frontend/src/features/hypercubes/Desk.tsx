import { useLocation } from "react-router";

import { Standing } from "@/features/review/Standing";
import { Notices } from "@/ui/Notice";

import { Answers } from "./Answers";
import { NextSteps, ScaleAction } from "./DeskActions";
import { Details } from "./Details";
import { Editor } from "./editor/Editor";
import { Movers } from "./Movers";
import { SaveTrouble } from "./SaveTrouble";
import { TitleBar } from "./TitleBar";
import { type DeskProps, useDesk } from "./useDesk";

/** One hypercube, with all that follows from it. */
export function Desk(props: DeskProps) {
  const desk = useDesk(props);
  const { stored, model, portfolio, draft, state, story, preview, runs, editable } = desk;
  const arrivedWith: unknown = useLocation().state;
  return (
    <>
      <title>{`${story.name || "Hypercubes"} · stresscube`}</title>
      <div className="desk">
        <section className="editor card stack" aria-label="Editor">
          <TitleBar stored={stored} draft={draft} state={state} editable={editable} />
          <Standing stored={stored} onReopen={desk.reopen} />
          <SaveTrouble id={stored.id} model={model} draft={draft} state={state} />
          <Notices messages={Array.isArray(arrivedWith) ? arrivedWith.map(String) : []} />
          <Editor desk={desk} mode={editable ? "edit" : "read"} />
          <Movers desk={desk} />
        </section>
        <Answers
          desk={desk}
          belowRarity={
            editable && (
              <ScaleAction
                story={story}
                edit={draft.edit}
                modelId={model.id}
                disabled={!preview.rare?.answer.rarity || !!preview.error}
              />
            )
          }
          footer={
            <NextSteps
              stored={stored}
              runs={runs}
              basis={`“${model.name}” ${portfolio ? `and “${portfolio.name}”` : "with no portfolio"}`}
            />
          }
        />
      </div>
      <Details desk={desk} />
    </>
  );
}
