import "./hypercubes.css";

import { useQuery } from "@tanstack/react-query";
import { useEffect } from "react";
import { Link, Navigate, useLocation, useNavigate, useParams } from "react-router";

import { isActive } from "@/api/cache";
import { readLocal, writeLocal } from "@/api/local";
import type { Model } from "@/api/types";
import { useMay } from "@/features/accounts/useMay";
import { cancelModel } from "@/features/models/api";
import { type ModelChoice, useChosenModel } from "@/features/models/useChosenModel";
import { JobProgress } from "@/ui/Job";
import { ErrorNotice } from "@/ui/Notice";
import { Empty, Loaded } from "@/ui/Page";

import { hypercubeQuery, hypercubesQuery } from "./api";
import { Desk } from "./Desk";
import { suits } from "./draft/story";
import { NewHypercube, Sidebar } from "./Sidebar";
import { type PortfolioChoice, useChosenPortfolio } from "./useChosenPortfolio";

export function HypercubesPage() {
  const models = useChosenModel();
  return models.model ? <Workspace model={models.model} models={models} /> : <NoModel models={models} />;
}

function NoModel({ models }: { models: ModelChoice }) {
  const mayCurate = useMay("curate");
  const fitting = models.all.find(isActive);
  if (models.loading) return <p className="loading">Loading…</p>;
  return (
    <main className="page stack">
      <title>Hypercubes · stresscube</title>
      <ErrorNotice error={models.error} />
      {fitting ? (
        <section className="card stack">
          <h1>The editor opens as soon as “{fitting.name}” is fitted</h1>
          <JobProgress job={fitting} doing="Fitting" cancel={cancelModel} />
        </section>
      ) : (
        <Empty
          title="A story needs a model"
          action={
            mayCurate && (
              <>
                <Link className="button primary" to="/data">
                  Upload history
                </Link>
                <Link className="button" to="/models">
                  Fit or import a model
                </Link>
              </>
            )
          }
        >
          {mayCurate
            ? "Upload the history of your prices and rates, fit a model to it, and come back to draw a story."
            : "Ask a quant to upload history and fit a model to it."}
        </Empty>
      )}
    </main>
  );
}

function Workspace({ model, models }: { model: Model; models: ModelChoice }) {
  const { id } = useParams();
  const portfolios = useChosenPortfolio(model);
  return (
    <div className="hypercubes">
      <Sidebar model={model} models={models} portfolios={portfolios} />
      <main className="stack">
        <Loaded query={portfolios.query}>
          {() =>
            id ? <Opened id={id} model={model} portfolios={portfolios} /> : <FirstHypercube model={model} />
          }
        </Loaded>
      </main>
    </div>
  );
}

function Opened({ id, model, portfolios }: { id: string; model: Model; portfolios: PortfolioChoice }) {
  const navigate = useNavigate();
  const location = useLocation();
  const portfolioId = portfolios.chosen?.id;

  useEffect(() => void writeLocal("hypercube", id), [id]);

  // Defaults are written into the address, so that a link goes on showing the same thing.
  useEffect(() => {
    const params = new URLSearchParams(location.search);
    const before = params.size;
    if (!params.has("model")) params.set("model", model.id);
    if (!params.has("portfolio") && portfolioId) params.set("portfolio", portfolioId);
    if (params.size > before)
      void navigate({ search: params.toString() }, { replace: true, state: location.state as unknown });
  }, [location, navigate, model.id, portfolioId]);

  return (
    <Loaded query={useQuery(hypercubeQuery(id))}>
      {(stored) => (
        <Desk key={`${id} ${model.id}`} stored={stored} model={model} portfolio={portfolios.priced} />
      )}
    </Loaded>
  );
}

/** Of the hypercubes that suit the model, opens the one last seen here, or else the newest. */
function FirstHypercube({ model }: { model: Model }) {
  const { search } = useLocation();

  return (
    <Loaded query={useQuery(hypercubesQuery)}>
      {(hypercubes) => {
        const suited = hypercubes.filter((hypercube) => suits(hypercube, model));
        const first = suited.find(({ id }) => id === readLocal("hypercube")) ?? suited[0];
        if (first) return <Navigate to={{ pathname: `/hypercubes/${first.id}`, search }} replace />;
        return (
          <section className="card">
            <title>Hypercubes · stresscube</title>
            <Empty title="Draw a story" action={<NewHypercube model={model} prominent />}>
              Say what a few factors do, or replay a crisis. The model fills in the rest, and says how rare it
              is and what it costs.
            </Empty>
          </section>
        );
      }}
    </Loaded>
  );
}
