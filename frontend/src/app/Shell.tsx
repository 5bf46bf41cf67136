import { useQuery } from "@tanstack/react-query";
import { useEffect } from "react";
import { Link, Navigate, Outlet, ScrollRestoration, useNavigate } from "react-router";

import { meQuery, type Permission, useMay, useMe } from "@/features/accounts/useMay";
import { Button } from "@/ui/Button";
import { Empty, Loaded } from "@/ui/Page";

import { Connection } from "./Connection";
import { TopBar } from "./TopBar";

/** Everything behind the sign-in. */
export function SignedIn() {
  const navigate = useNavigate();

  useEffect(() => {
    const next = () => window.location.pathname + window.location.search;
    const toSignIn = () => void navigate("/sign-in", { replace: true, state: next() });
    window.addEventListener("unauthorised", toSignIn, { once: true });
    return () => window.removeEventListener("unauthorised", toSignIn);
  }, [navigate]);

  return (
    <Loaded query={useQuery(meQuery)}>
      {() => (
        <>
          <Outlet />
          <Connection />
          <ScrollRestoration />
        </>
      )}
    </Loaded>
  );
}

export function Shell() {
  return (
    <>
      <TopBar />
      <Outlet />
    </>
  );
}

export function Home() {
  return <Navigate to={useMe().role === "committee" ? "/committee" : "/hypercubes"} replace />;
}

export function Needs({ permission }: { permission: Permission }) {
  if (useMay(permission)) return <Outlet />;
  return (
    <main>
      <title>Not for your role · stresscube</title>
      <Empty title="This page is not for your role" action={<Link to="/">Go to your home page</Link>}>
        An administrator can change your role.
      </Empty>
    </main>
  );
}

export function NotFound() {
  return (
    <Empty title="There is no such page" action={<Link to="/">Go to your home page</Link>}>
      Check the address.
    </Empty>
  );
}

export function Broken() {
  return (
    <Empty
      title="This page has stopped working"
      action={<Button onClick={() => window.location.reload()}>Reload</Button>}
    >
      Your drafts are kept in this browser, and will be here after a reload.
    </Empty>
  );
}
