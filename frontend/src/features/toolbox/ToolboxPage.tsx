import { StudyList } from "@/features/studies/StudyList";
import { Menu, type MenuEntry } from "@/features/studies/StudyMenu";
import { Page } from "@/ui/Page";

import { TOOLS } from "./tools";

const needs = "curate";

const EXTREMES = Object.entries(TOOLS).map(([kind, words]): MenuEntry => ({
  ...words,
  to: `/toolbox/new/${kind}`,
  needs,
}));

const DEPENDENCE: MenuEntry[] = [
  {
    to: "/toolbox/copulas",
    title: "Compare copulas",
    question: "Which family joins these factors best?",
    needs,
  },
  {
    to: "/toolbox/tails",
    title: "Stress the dependence",
    question: "What does another copula, or a tighter tail, do to a loss?",
    needs,
  },
];

export function ToolboxPage() {
  return (
    <Page
      title="Toolbox"
      lead="Sharper tools for a few factors at a time: their extremes, and how they depend."
    >
      <Menu title="Extremes" entries={EXTREMES} />
      <Menu title="Dependence" entries={DEPENDENCE} />
      <StudyList label="Studies of extremes" kinds={TOOLS} />
    </Page>
  );
}
