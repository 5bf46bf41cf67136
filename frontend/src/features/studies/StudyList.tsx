import { useQuery } from "@tanstack/react-query";
import { Link } from "react-router";

import { useMay } from "@/features/accounts/useMay";
import { JobBadge } from "@/ui/Job";
import { ListCard } from "@/ui/Page";
import { moment } from "@/words/dates";

import { studiesQuery } from "./api";
import { studyPath } from "./kinds";

interface StudyListProps {
  label: string;
  /** The kinds to list. */
  kinds: Partial<Record<string, { title: string }>>;
}

export function StudyList({ label, kinds }: StudyListProps) {
  const query = useQuery({ ...studiesQuery, select: (all) => all.filter(({ kind }) => kind in kinds) });
  const next = useMay("draft")
    ? "Choose one above. Its result is kept here."
    : "Those that economists and quants make are kept here.";
  return (
    <ListCard
      label={label}
      query={query}
      empty={[`No ${label.toLowerCase()} yet`, next]}
      columns={[
        { head: "Name", cell: (study) => <Link to={studyPath(study)}>{study.name}</Link> },
        { head: "Kind", cell: ({ kind }) => kinds[kind]?.title },
        { head: "Status", cell: (study) => <JobBadge job={study} /> },
        { head: "Made", cell: (study) => moment(study.created_at), numeric: true },
      ]}
    />
  );
}
