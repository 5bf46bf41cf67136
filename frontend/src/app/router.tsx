import { createBrowserRouter, type RouteObject } from "react-router";

import { AccountPage, UserPage } from "@/features/accounts/AccountPage";
import { SignInPage } from "@/features/accounts/SignInPage";
import { UsersPage } from "@/features/accounts/UsersPage";
import { WelcomePage } from "@/features/accounts/WelcomePage";
import { AuditPage } from "@/features/audit/AuditPage";
import { CommitteePage } from "@/features/committee/CommitteePage";
import { ComparisonPage } from "@/features/committee/ComparisonPage";
import { DatasetPage } from "@/features/datasets/DatasetPage";
import { DatasetsPage } from "@/features/datasets/DatasetsPage";
import { UploadPage } from "@/features/datasets/upload/UploadPage";
import { FactorPage } from "@/features/evidence/FactorPage";
import { ImportPage } from "@/features/exchange/ImportPage";
import { HypercubesPage } from "@/features/hypercubes/HypercubesPage";
import { PresentationPage } from "@/features/hypercubes/PresentationPage";
import { LimitsPage } from "@/features/limits/LimitsPage";
import { TradePage } from "@/features/limits/TradePage";
import { FitPage } from "@/features/models/FitPage";
import { ModelPage } from "@/features/models/ModelPage";
import { ModelsPage } from "@/features/models/ModelsPage";
import { NewPortfolioPage, PortfolioPage } from "@/features/portfolios/PortfolioPage";
import { PortfoliosPage } from "@/features/portfolios/PortfoliosPage";
import { ReviewPage } from "@/features/review/ReviewPage";
import { RunPage } from "@/features/runs/RunPage";
import { RunsPage } from "@/features/runs/RunsPage";
import { studyRoutes } from "@/features/studies/routes";
import { toolboxRoutes } from "@/features/toolbox/routes";
import { WorkshopPage } from "@/features/workshops/WorkshopPage";
import { WorkshopsPage } from "@/features/workshops/WorkshopsPage";

import { Broken, Home, Needs, NotFound, Shell, SignedIn } from "./Shell";

const pages: RouteObject[] = [
  { index: true, Component: Home },
  { path: "hypercubes/:id?", Component: HypercubesPage },
  { path: "runs", Component: RunsPage },
  { path: "runs/:id", Component: RunPage },
  { path: "data", Component: DatasetsPage },
  { path: "data/:id", Component: DatasetPage },
  { path: "models", Component: ModelsPage },
  { path: "models/new", Component: FitPage },
  { path: "models/:id", Component: ModelPage },
  { path: "models/:id/evidence", Component: FactorPage },
  { path: "portfolios", Component: PortfoliosPage },
  { path: "portfolios/:id", Component: PortfolioPage },
  ...studyRoutes,
  ...toolboxRoutes,
  { path: "workshops", Component: WorkshopsPage },
  { path: "workshops/:id", Component: WorkshopPage },
  { path: "review/:id", Component: ReviewPage },
  { path: "committee", Component: CommitteePage },
  { path: "committee/compare", Component: ComparisonPage },
  { path: "limits", Component: LimitsPage },
  { path: "limits/check", Component: TradePage },
  { path: "account", Component: AccountPage },
  { element: <Needs permission="draft" />, children: [{ path: "hypercubes/import", Component: ImportPage }] },
  {
    element: <Needs permission="curate" />,
    children: [
      { path: "data/new", Component: UploadPage },
      { path: "portfolios/new", Component: NewPortfolioPage },
    ],
  },
  { element: <Needs permission="audit" />, children: [{ path: "audit", Component: AuditPage }] },
  {
    element: <Needs permission="administer" />,
    children: [
      { path: "users", Component: UsersPage },
      { path: "users/:id", Component: UserPage },
    ],
  },
  { path: "*", Component: NotFound },
];

export const router = createBrowserRouter([
  { path: "/sign-in", Component: SignInPage, ErrorBoundary: Broken },
  { path: "/welcome", Component: WelcomePage, ErrorBoundary: Broken },
  {
    Component: SignedIn,
    ErrorBoundary: Broken,
    children: [
      { path: "present/:id", Component: PresentationPage },
      { Component: Shell, children: pages },
    ],
  },
]);
