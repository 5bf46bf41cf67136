import { useLocation } from "react-router";

import { Page } from "@/ui/Page";

import { KINDS } from "./kinds";
import { StudyList } from "./StudyList";
import { StudyMenu } from "./StudyMenu";

export function StudiesPage() {
  const { search } = useLocation();
  return (
    <Page title="Studies" lead="Find where a portfolio is weak, and whether a model deserves your trust.">
      <StudyMenu title="Ask about a portfolio" group="portfolio" search={search} />
      <StudyMenu title="Test a model" group="model" search={search} />
      <StudyList label="Studies" kinds={KINDS} />
    </Page>
  );
}
