import { CircleAlert, Info, TriangleAlert } from "lucide-react";
import type { ReactNode } from "react";

import { ApiError } from "@/api/errors";

const ICONS = { info: Info, warning: TriangleAlert, error: CircleAlert };

interface NoticeProps {
  tone?: keyof typeof ICONS;
  /** A screen reader says it at once. */
  urgent?: boolean;
  children: ReactNode;
}

export function Notice({ tone = "info", urgent = tone === "error", children }: NoticeProps) {
  const Icon = ICONS[tone];
  return (
    <div className={`notice ${tone}`} role={urgent ? "alert" : undefined}>
      <Icon />
      <div className="stack tight">{children}</div>
    </div>
  );
}

export function ErrorNotice({ error }: { error: Error | null | undefined }) {
  if (!error) return null;
  // Being asked to wait is nobody's fault.
  const mustWait = error instanceof ApiError && error.status === 429;
  return (
    <Notice tone={mustWait ? "warning" : "error"} urgent>
      {error.message}
    </Notice>
  );
}

export function Notices({ tone, messages }: { tone?: keyof typeof ICONS; messages: readonly string[] }) {
  if (messages.length === 0) return null;
  return (
    <Notice tone={tone}>
      {messages.map((message, place) => (
        <p key={place}>{message}</p>
      ))}
    </Notice>
  );
}
