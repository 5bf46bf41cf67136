import type { Path, Story } from "./story";

const same = (a: unknown, b: unknown) => JSON.stringify(a) === JSON.stringify(b);

/** Both people's changes to `base`, or null if they changed one field, or one factor's path, in different ways. */
export function combine(base: Story, mine: Story, theirs: Story): Story | null {
  const clashes: unknown[] = [];
  function pick<T>(of: (story: Story) => T): T {
    const [old, own, other] = [of(base), of(mine), of(theirs)];
    if (same(own, old)) return other;
    if (!same(other, old) && !same(other, own)) clashes.push(own);
    return own;
  }
  const factors = new Set([...theirs.core, ...mine.core].map(({ factor }) => factor));
  const core = [...factors].flatMap(
    (name): Path | [] => pick((story) => story.core.find(({ factor }) => factor === name)) ?? [],
  );
  const fields = (Object.keys(base) as (keyof Story)[]).filter((field) => field !== "core");
  const both: Story = {
    ...base,
    ...Object.fromEntries(fields.map((field) => [field, pick((story) => story[field])])),
    core,
  };
  const fits = core.every(({ points }) => points.every(({ step }) => step <= both.horizon));
  return clashes.length === 0 && fits ? both : null;
}
