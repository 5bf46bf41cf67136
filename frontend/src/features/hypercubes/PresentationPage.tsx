import "./presentation.css";

import { useMutation, useQuery } from "@tanstack/react-query";
import { ChevronLeft, ChevronRight, Maximize, X } from "lucide-react";
import { useEffect } from "react";
import { Navigate, useLocation, useNavigate, useParams } from "react-router";

import type { Model } from "@/api/types";
import { useChosenModel } from "@/features/models/useChosenModel";
import { useChosenWorkshop } from "@/features/workshops/useChosenWorkshop";
import { IconButton } from "@/ui/Button";
import { Loaded } from "@/ui/Page";
import { Term } from "@/ui/Term";
import { percent } from "@/words/numbers";

import { Answers } from "./Answers";
import { hypercubeQuery, hypercubesQuery } from "./api";
import { suits } from "./draft/story";
import { Editor } from "./editor/Editor";
import { Movers } from "./Movers";
import { SaveTrouble } from "./SaveTrouble";
import { SaveStatus } from "./TitleBar";
import { useChosenPortfolio } from "./useChosenPortfolio";
import { type DeskProps, useDesk } from "./useDesk";

/** The story and its answers in large type, with no tools. A draft's points can still be dragged. */
export function PresentationPage() {
  const { model, loading } = useChosenModel();
  if (model) return <Show model={model} />;
  return loading ? <p className="loading">Loading…</p> : <Navigate to="/hypercubes" replace />;
}

function Show({ model }: { model: Model }) {
  const { id = "" } = useParams();
  const portfolios = useChosenPortfolio(model);
  const stored = useQuery(hypercubeQuery(id));
  const portfolio = portfolios.priced;
  return (
    <div className="presentation">
      <Controls id={id} model={model} basis={`${model.name} · ${portfolio?.name ?? "no portfolio"}`} />
      <Loaded query={portfolios.query}>
        {() => (
          <Loaded query={stored}>
            {(stored) => <Slide key={id} stored={stored} model={model} portfolio={portfolio} />}
          </Loaded>
        )}
      </Loaded>
    </div>
  );
}

function Controls({ id, model, basis }: { id: string; model: Model; basis: string }) {
  const navigate = useNavigate();
  const { search } = useLocation();
  const workshop = useChosenWorkshop();
  const all = useQuery(hypercubesQuery).data?.filter(
    (each) => each.id === id || (suits(each, model) && each.state !== "retired"),
  );
  const ids = workshop?.hypercube_ids ?? all?.map((each) => each.id) ?? [];
  const place = ids.indexOf(id);
  const go = (path: string) => void navigate({ pathname: path, search });
  const turn = (steps: number) => ids[place + steps] && go(`/present/${ids[place + steps] ?? ""}`);
  const leave = () => go(`/hypercubes/${id}`);
  const filling = useMutation({
    mutationFn: () =>
      document.fullscreenElement ? document.exitFullscreen() : document.documentElement.requestFullscreen(),
  });

  useEffect(() => {
    function press(event: KeyboardEvent) {
      // A point that has the focus takes the arrow keys for itself.
      if (
        event.defaultPrevented ||
        event.altKey ||
        (event.target instanceof Element && event.target.closest("select, [role=dialog]"))
      )
        return;
      if (event.key === "Escape") leave();
      if (event.key === "ArrowRight" || event.key === "PageDown") turn(1);
      if (event.key === "ArrowLeft" || event.key === "PageUp") turn(-1);
    }
    window.addEventListener("keydown", press);
    return () => window.removeEventListener("keydown", press);
  });

  return (
    <nav className="row nowrap small" aria-label="Presentation">
      <strong className="truncate">{workshop?.question ?? workshop?.name}</strong>
      <span className="muted truncate push">{basis}</span>
      <IconButton
        icon={ChevronLeft}
        label="Previous hypercube"
        disabled={place <= 0}
        onClick={() => turn(-1)}
      />
      {place >= 0 && <span className="unbroken">{`${place + 1} of ${ids.length}`}</span>}
      <IconButton
        icon={ChevronRight}
        label="Next hypercube"
        disabled={place >= ids.length - 1}
        onClick={() => turn(1)}
      />
      {document.fullscreenEnabled && (
        <IconButton icon={Maximize} label="Full screen" onClick={() => filling.mutate()} />
      )}
      <IconButton icon={X} label="Leave the presentation" onClick={leave} />
    </nav>
  );
}

function Slide(props: DeskProps) {
  const desk = useDesk(props);
  const { stored, model, draft, state, story, editable } = desk;
  return (
    <main className="desk">
      <title>{`${story.name} · stresscube`}</title>
      <section className="editor card stack" aria-label="Story">
        <header className="row">
          <h1>{story.name}</h1>
          <span className="push" />
          <SaveStatus stored={stored} state={state} />
        </header>
        <SaveTrouble id={stored.id} model={model} draft={draft} state={state} />
        <Editor desk={desk} mode={editable ? "drag" : "read"} />
        <Movers desk={desk} />
      </section>
      <Answers
        desk={desk}
        belowRarity={
          story.probability !== null && (
            <p>
              <strong>{percent(story.probability, 6)}</strong> a year,{" "}
              <Term is="ownProbability">say the economists</Term>
            </p>
          )
        }
      />
    </main>
  );
}
