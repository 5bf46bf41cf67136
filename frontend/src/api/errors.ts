export type Location = readonly (string | number)[];

interface FieldProblem {
  location: Location;
  message: string;
}

/** A problem document, or with status 0 a server that did not answer. */
export class ApiError extends Error {
  constructor(
    readonly status: number,
    message: string,
    readonly problems: readonly FieldProblem[] = [],
  ) {
    super(message);
  }
}

export const OUTAGE_RETRY_MS = 3000;

/** The server or its database is away, by our own word or a proxy's, so asking again later may work. */
export const isOutage = (error: unknown): boolean =>
  error instanceof ApiError && [0, 502, 503, 504].includes(error.status);

/** What an error says about one place in the request's body, or anything inside it. */
export function errorAt(error: Error | null | undefined, ...place: Location): string | undefined {
  if (!(error instanceof ApiError)) return undefined;
  return error.problems.find(({ location }) => place.every((part, depth) => location[depth] === part))
    ?.message;
}

/** The error, unless one of these fields already shows it. */
export function errorBesides(error: Error | null, fields: readonly string[]): Error | null {
  return fields.some((field) => errorAt(error, field)) ? null : error;
}

/** A fault found before sending, in the shape of the server's, so that it shows beside its field. */
export const refusal = (field: string, message: string): ApiError =>
  new ApiError(422, message, [{ location: [field], message }]);
