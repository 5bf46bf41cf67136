interface Reply<Question, Answer> {
  question: Question;
  answer: Answer;
  refined: boolean;
}

interface LaneState<Question, Answer> {
  /** The newest answer that has arrived, which may be to an older question. */
  reply: Reply<Question, Answer> | null;
  lastRefined: Reply<Question, Answer> | null;
  failure: { question: Question; error: Error } | null;
}

type Send<Question, Answer> = (question: Question, refined: boolean, signal: AbortSignal) => Promise<Answer>;

export const REFINE_DELAY_MS = 250;

/**
 * Answers the newest question quickly, and then, if it still stands, carefully.
 * Only one request is ever in flight, so replies cannot arrive out of order.
 */
export class Lane<Question, Answer> {
  private newest: Question | null = null;
  private flight: { controller: AbortController; refined: boolean } | null = null;
  private timer: ReturnType<typeof setTimeout> | undefined;
  private state: LaneState<Question, Answer> = { reply: null, lastRefined: null, failure: null };
  private readonly listeners = new Set<() => void>();

  constructor(private readonly send: Send<Question, Answer>) {}

  readonly subscribe = (listener: () => void): (() => void) => {
    this.listeners.add(listener);
    return () => this.listeners.delete(listener);
  };

  readonly snapshot = (): LaneState<Question, Answer> => this.state;

  ask(question: Question): void {
    this.newest = question;
    clearTimeout(this.timer);
    // A quick request is left to finish: abandoning each one would show nothing during a drag.
    if (!this.flight) void this.fly(question, false);
    else if (this.flight.refined) this.flight.controller.abort();
  }

  stop(): void {
    this.newest = null;
    clearTimeout(this.timer);
    this.flight?.controller.abort();
  }

  private async fly(question: Question, refined: boolean): Promise<void> {
    const controller = new AbortController();
    this.flight = { controller, refined };
    let next: LaneState<Question, Answer>;
    try {
      const reply = { question, refined, answer: await this.send(question, refined, controller.signal) };
      next = { reply, lastRefined: refined ? reply : this.state.lastRefined, failure: null };
    } catch (error) {
      next = {
        ...this.state,
        failure: { question, error: error instanceof Error ? error : new Error(String(error)) },
      };
    }
    this.flight = null;
    const abandoned = controller.signal.aborted;
    if (!abandoned) {
      this.state = next;
      this.listeners.forEach((listener) => listener());
    }
    if (this.newest === null) return;
    if (abandoned || this.newest !== question) void this.fly(this.newest, false);
    else if (!refined && !next.failure)
      this.timer = setTimeout(() => void this.fly(question, true), REFINE_DELAY_MS);
  }
}
