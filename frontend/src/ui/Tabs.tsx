import { Tabs as Primitive } from "radix-ui";
import { type ReactNode, useRef } from "react";

import { useUrlSetting } from "./useUrlSetting";

interface Tab {
  key: string;
  label: string;
  content: ReactNode;
}

const PANEL_PX = 440;
// Radix moves the focus by script, which would ring a tab that was clicked.
const QUIETLY = { preventScroll: true, focusVisible: false };

/** The open tab is part of the page's address. */
export function Tabs({ label, tabs }: { label: string; tabs: Tab[] }) {
  const [wanted, choose] = useUrlSetting("tab");
  const open = tabs.find((tab) => tab.key === wanted) ?? tabs[0];
  const card = useRef<HTMLDivElement>(null);
  // A tab at the foot of the screen would otherwise open out of sight.
  function reveal() {
    const top = card.current?.getBoundingClientRect().top ?? 0;
    const wanted = Math.max(window.innerHeight - PANEL_PX, window.innerHeight / 4);
    if (top > window.innerHeight - PANEL_PX / 2) window.scrollBy({ top: top - wanted });
  }
  return (
    <Primitive.Root ref={card} className="card flush" value={open?.key} onValueChange={choose}>
      <Primitive.List className="tabs" aria-label={label}>
        {tabs.map((tab) => (
          <Primitive.Trigger
            key={tab.key}
            value={tab.key}
            onClick={reveal}
            onMouseDown={(event) => event.currentTarget.focus(QUIETLY)}
          >
            {tab.label}
          </Primitive.Trigger>
        ))}
      </Primitive.List>
      {tabs.map((tab) => (
        <Primitive.Content key={tab.key} value={tab.key} className="tab-panel">
          {tab.content}
        </Primitive.Content>
      ))}
    </Primitive.Root>
  );
}
