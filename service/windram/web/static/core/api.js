// Calls the service's public routes. Paths are relative, so that the service may stand under any path.

const POLL_MS = 400;
const LARGEST_PAGE = 1000;

/** A problem document, or a failure to reach the service. */
export class Problem extends Error {
  constructor({ status = 0, code = "unreachable", detail, errors = [], ...more }) {
    super(detail);
    Object.assign(this, { status, code, errors, more });
  }
}

/** Empty values are left out, and a list repeats its name. */
export function url(path, query = {}) {
  const pairs = Object.entries(query).flatMap(([name, values]) => [values].flat().map((value) => [name, value]));
  const given = pairs.filter(([, value]) => value !== "" && value != null);
  return given.length ? `${path}?${new URLSearchParams(given)}` : path;
}

export const fleetPath = (id, rest = "") => `fleets/${encodeURIComponent(id)}${rest}`;

export async function call(method, path, { json, body, signal } = {}) {
  const content = json ? { body: JSON.stringify(json), headers: { "Content-Type": "application/json" } } : { body };
  let response;
  try {
    response = await fetch(path, { method, signal, ...content });
  } catch {
    signal?.throwIfAborted();
    const advice = body ? ", and choose the file again if it has changed" : "";
    throw new Problem({ detail: `The service does not answer. Check that it is running${advice}.` });
  }
  if (response.status === 204) return null;
  if (response.ok) return response.headers.get("Content-Type")?.includes("json") ? response.json() : response.text();
  if (response.status === 401 && path !== "session") dispatchEvent(new Event("signed-out"));
  const { status } = response;
  const problem = await response.json().catch(() => ({}));
  throw new Problem({ detail: `The service answered with status ${status}.`, ...problem, status });
}

export const get = (path, query, signal) => call("GET", url(path, query), { signal });

export const post = (path, json, signal) => call("POST", path, { json, signal });

/** The items of every page of a list. */
export async function getAll(path, query, signal) {
  const items = [];
  let cursor = null;
  do {
    const page = await get(path, { ...query, cursor, limit: LARGEST_PAGE }, signal);
    items.push(...page.items);
    cursor = page.next_cursor;
  } while (cursor);
  return items;
}

export const isRunning = (job) => ["queued", "running"].includes(job.status);

/** The result of a job, once it has one. Jobs outlast a restart of the service, and so does this. */
export async function resultOf(job, onProgress, signal) {
  let reached = true;
  while (isRunning(job)) {
    onProgress(job, reached);
    await new Promise((resume) => setTimeout(resume, POLL_MS));
    try {
      [job, reached] = [await get(`jobs/${job.id}`, {}, signal), true];
    } catch (error) {
      if (![0, 502, 503, 504].includes(error.status)) throw error;
      reached = false;
    }
  }
  if (job.status === "succeeded") return job.result;
  throw new Problem(job.error ?? { code: "cancelled", detail: "Cancelled. Nothing was changed." });
}
