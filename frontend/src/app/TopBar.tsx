import { useMutation } from "@tanstack/react-query";
import { ChevronDown, LogOut } from "lucide-react";
import { Link, NavLink } from "react-router";

import { api, unwrap } from "@/api/client";
import { ROLES } from "@/features/accounts/roles";
import { type Permission, useMe } from "@/features/accounts/useMay";
import { Brand } from "@/ui/Brand";
import { Button, IconButton } from "@/ui/Button";
import { Popover } from "@/ui/Dialog";
import { FieldError } from "@/ui/Field";

type Entry = readonly [to: string, label: string, needs: Permission];

const SECTIONS: Entry[] = [
  ["/hypercubes", "Hypercubes", "read"],
  ["/workshops", "Workshops", "read"],
  ["/committee", "Committee", "read"],
  ["/limits", "Limits", "read"],
  ["/runs", "Runs", "read"],
  ["/data", "Data", "read"],
  ["/models", "Models", "read"],
  ["/portfolios", "Portfolios", "read"],
  ["/studies", "Studies", "read"],
  ["/toolbox", "Toolbox", "curate"],
];

const MENU: Entry[] = [
  ["/account", "Your account", "read"],
  ["/users", "People", "administer"],
  ["/audit", "Audit log", "audit"],
];

export function TopBar() {
  const me = useMe();
  const offered = (entries: Entry[]) => entries.filter(([, , needs]) => me.permissions.includes(needs));
  const signOut = useMutation({
    mutationFn: () => unwrap(api.POST("/api/v1/auth/sign-out")),
    // A full load, so that nothing of this user's stays in memory.
    onSuccess: () => window.location.assign("/sign-in"),
  });
  const trigger = (
    <Button look="quiet" aria-label={`Menu of ${me.name}`}>
      <span className="truncate">{me.name}</span>
      <ChevronDown />
    </Button>
  );
  return (
    <header className="top-bar">
      <Link to="/">
        <Brand />
      </Link>
      <nav aria-label="Sections">
        {offered(SECTIONS).map(([to, label]) => (
          <NavLink key={to} to={to}>
            {label}
          </NavLink>
        ))}
      </nav>
      <div className="who push">
        <FieldError message={signOut.error?.message} />
        {!me.email && (
          <Link className="badge waiting" to="/account">
            Set a password
          </Link>
        )}
        <Popover title="Account" trigger={trigger}>
          {(close) => (
            <>
              <p className="muted small">
                <strong>{ROLES[me.role].name}.</strong> {ROLES[me.role].may}
              </p>
              <ul className="choices">
                {offered(MENU).map(([to, label]) => (
                  <li key={to}>
                    <Link to={to} onClick={close}>
                      {label}
                    </Link>
                  </li>
                ))}
                <li>
                  <a href="/api/v1/docs" target="_blank">
                    API documentation
                  </a>
                </li>
              </ul>
            </>
          )}
        </Popover>
        <IconButton icon={LogOut} label="Sign out" onClick={() => signOut.mutate()} />
      </div>
    </header>
  );
}
