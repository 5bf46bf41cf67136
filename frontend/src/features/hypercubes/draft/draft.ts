import { ApiError } from "@/api/errors";

import { sameStory, type Story } from "./story";

export interface Revision {
  revision: number;
  story: Story;
}

/** Where a draft is kept: as revisions on the server, and in the browser until the server has it. */
export interface Keeper {
  save(story: Story, base: number): Promise<Revision>;
  latest(): Promise<Revision>;
  readLocal(): Revision | null;
  writeLocal(copy: Revision | null): void;
}

export interface DraftState {
  story: Story;
  revision: number;
  saved: boolean;
  /** Why the last save failed. */
  error: Error | null;
  /** Someone else's revision, which stands in the way of saving. */
  conflict: Revision | null;
  canUndo: boolean;
  canRedo: boolean;
}

export const SAVE_DELAY_MS = 1500;
export const RETRY_DELAY_MS = 4000;
const UNDO_DEPTH = 200;

/** Whether the same save would be refused again: it is wrong, not allowed, deleted or in review. */
export const isFinal = (error: Error | null): boolean =>
  error instanceof ApiError && [403, 404, 409, 422].includes(error.status);

/** One hypercube being edited: its undo history and its autosave. */
export class Draft {
  private story: Story;
  private stored: Revision;
  private error: Error | null = null;
  private conflict: Revision | null = null;
  private past: Story[] = [];
  private future: Story[] = [];
  private gesture: unknown;
  private saving: Promise<void> | null = null;
  private timer: ReturnType<typeof setTimeout> | undefined;
  private readonly listeners = new Set<() => void>();
  private state: DraftState;

  constructor(
    stored: Revision,
    private readonly keeper: Keeper,
  ) {
    const local = keeper.readLocal();
    this.stored = stored;
    this.story = stored.story;
    if (local && !sameStory(local.story, stored.story)) {
      this.story = local.story;
      if (local.revision === stored.revision) this.past = [stored.story];
      else [this.conflict, this.stored] = [stored, { ...stored, revision: local.revision }];
      this.saveAfter(0);
    } else if (local) keeper.writeLocal(null);
    this.state = this.describe();
  }

  readonly subscribe = (listener: () => void): (() => void) => {
    this.listeners.add(listener);
    return () => this.listeners.delete(listener);
  };

  readonly snapshot = (): DraftState => this.state;

  /** Edits in a row that name the same `gesture`, such as one drag, are undone together. */
  readonly edit = (change: (story: Story) => Story, gesture?: unknown): void => {
    const next = change(this.story);
    if (sameStory(next, this.story)) return;
    if (gesture === undefined || gesture !== this.gesture)
      this.past = [...this.past.slice(-UNDO_DEPTH), this.story];
    this.future = [];
    this.show(next, gesture);
  };

  readonly undo = (): void => this.travel(this.past, this.future);

  readonly redo = (): void => this.travel(this.future, this.past);

  /** Follows the server's newer revision, unless that would cost unsaved work. */
  receive(latest: Revision): void {
    if (latest.revision <= this.stored.revision || !this.state.saved) return;
    // Every older story lacks the other person's change, so an undo would overwrite it unasked.
    [this.stored, this.past, this.future] = [latest, [], []];
    this.show(latest.story);
  }

  readonly keepMine = (): void => {
    if (!this.conflict) return;
    [this.stored, this.conflict] = [this.conflict, null];
    this.show(this.story);
  };

  /** The work given up stays one undo away. */
  readonly takeTheirs = (): void => {
    if (this.conflict) this.adopt(this.conflict);
  };

  /** Goes back to what the server holds. */
  readonly revert = (): void => this.adopt(this.stored);

  readonly retry = (): void => this.saveAfter(0);

  /** Gives the revision, once the server holds exactly what is on screen. */
  async flush(): Promise<number> {
    while (!this.state.saved) {
      await this.save();
      if (this.conflict)
        throw new Error("Someone else changed this hypercube. Choose which version to keep first.");
      if (this.error) throw this.error;
    }
    return this.stored.revision;
  }

  /** For a hypercube that has been deleted. */
  discard(): void {
    clearTimeout(this.timer);
    this.keeper.writeLocal(null);
  }

  private adopt(latest: Revision): void {
    [this.stored, this.conflict, this.error] = [latest, null, null];
    this.past.push(this.story);
    this.show(latest.story);
  }

  private travel(from: Story[], to: Story[]): void {
    const next = from.pop();
    if (!next) return;
    to.push(this.story);
    this.show(next);
  }

  private show(story: Story, gesture?: unknown): void {
    [this.story, this.gesture] = [story, gesture];
    this.publish();
    this.saveAfter(SAVE_DELAY_MS);
  }

  private saveAfter(delay: number): void {
    clearTimeout(this.timer);
    this.timer = setTimeout(() => void this.save(), delay);
  }

  private save(): Promise<void> {
    if (this.saving) return this.saving;
    if (this.state.saved || this.conflict) return Promise.resolve();
    const sent = this.story;
    this.saving = this.send(sent).then(() => {
      this.saving = null;
      this.publish();
      // A story that the server refuses would be refused again, so it waits for the next edit.
      const refused = isFinal(this.error) && this.story === sent;
      if (!this.state.saved && !refused) this.saveAfter(this.error ? RETRY_DELAY_MS : SAVE_DELAY_MS);
    });
    return this.saving;
  }

  private async send(story: Story): Promise<void> {
    try {
      const { revision } = await this.keeper
        .save(story, this.stored.revision)
        .catch(async (error: unknown) => {
          if (!(error instanceof ApiError && error.status === 412)) throw error;
          // The newer revision may be this very story, from a save whose reply was lost.
          const latest = await this.keeper.latest();
          if (!sameStory(latest.story, story)) this.conflict = latest;
          return latest;
        });
      if (!this.conflict) this.stored = { revision, story };
      this.error = null;
    } catch (error) {
      this.error = error instanceof Error ? error : new Error(String(error));
    }
  }

  private publish(): void {
    this.state = this.describe();
    this.keeper.writeLocal(this.state.saved ? null : { revision: this.stored.revision, story: this.story });
    this.listeners.forEach((listener) => listener());
  }

  private describe(): DraftState {
    const saved = !this.conflict && !this.saving && sameStory(this.story, this.stored.story);
    return {
      story: this.story,
      revision: this.stored.revision,
      saved,
      error: saved ? null : this.error,
      conflict: this.conflict,
      canUndo: this.past.length > 0,
      canRedo: this.future.length > 0,
    };
  }
}
