import { useNavigate } from "react-router";

import { setMember } from "@/features/workshops/api";

/**
 * Opens a hypercube that was just made, with the same model, portfolio and tab, and within the same workshop.
 * `notes` are shown above it.
 */
export function useOpenHypercube(): (id: string, notes?: string[]) => void {
  const navigate = useNavigate();
  async function open(id: string, notes: string[]) {
    const { search } = window.location;
    const workshop = new URLSearchParams(search).get("workshop");
    const state = [...notes];
    if (workshop)
      await setMember(workshop, id, true).catch(() => state.push("It could not be added to the workshop."));
    await navigate({ pathname: `/hypercubes/${id}`, search }, { state });
  }
  return (id, notes = []) => void open(id, notes);
}
