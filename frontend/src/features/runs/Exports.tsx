import { Download } from "lucide-react";
import type { ReactNode } from "react";

import type { Run } from "@/api/types";
import { Button } from "@/ui/Button";
import { Popover } from "@/ui/Dialog";

interface FileMenuProps {
  trigger: ReactNode;
  folder: string;
  files: readonly (readonly [file: string, name: string, content: string])[];
}

export function FileMenu({ trigger, folder, files }: FileMenuProps) {
  return (
    <Popover title="Export" trigger={trigger}>
      {(close) => (
        <ul className="choices">
          {files.map(([file, name, content]) => (
            <li key={file}>
              <a href={`/api/v1/${folder}/${file}`} download onClick={close}>
                <strong>{name}</strong>
                <span className="muted small">{content}</span>
              </a>
            </li>
          ))}
        </ul>
      )}
    </Popover>
  );
}

const PATHS = [
  "scenarios.csv",
  "Scenario set (CSV)",
  "A row for each equally likely path: every factor's move at the horizon",
] as const;

const CONDENSED = [
  ["condensed.csv?method=median", "Median path (CSV)", "A row for each step: every factor's median move"],
  [
    "condensed.csv?method=mean",
    "Mean path (CSV)",
    "A row for each step: every factor's mean modelled change, cumulated",
  ],
] as const;

export function Exports({ run }: { run: Pick<Run, "id" | "pruned_at"> }) {
  const files = run.pruned_at ? CONDENSED : [PATHS, ...CONDENSED];
  return (
    <FileMenu trigger={<Button icon={Download}>Export</Button>} folder={`runs/${run.id}`} files={files} />
  );
}
