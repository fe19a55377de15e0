// Calls the service's public routes.

const POLL_MS = 400;

/** A problem document, or a failure to reach the service. */
export class Problem extends Error {
  constructor({ status = 0, code = "unreachable", detail, errors = [] }) {
    super(detail);
    Object.assign(this, { status, code, errors });
  }
}

export function url(path, query = {}) {
  const given = Object.entries(query).filter(([, value]) => value !== "" && value != null);
  return given.length ? `${path}?${new URLSearchParams(given)}` : path;
}

export const fleetPath = (id, rest = "") => `/fleets/${encodeURIComponent(id)}${rest}`;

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
  if (response.status === 401 && path !== "/session") dispatchEvent(new Event("signed-out"));
  const { status } = response;
  const problem = await response.json().catch(() => ({}));
  throw new Problem({ detail: `The service answered with status ${status}.`, ...problem, status });
}

export const get = (path, query, signal) => call("GET", url(path, query), { signal });

/** Null where there is no such thing. */
export async function find(path) {
  try {
    return await get(path);
  } catch (error) {
    if (error.status === 404) return null;
    throw error;
  }
}

export const isRunning = (job) => ["queued", "running"].includes(job.status);

/** The result of a job, once it has one. Jobs outlast a restart of the service, and so does this. */
export async function resultOf(job, onProgress, signal) {
  let reached = true;
  while (isRunning(job)) {
    onProgress(job, reached);
    await new Promise((resume) => setTimeout(resume, POLL_MS));
    try {
      [job, reached] = [await get(`/jobs/${job.id}`, {}, signal), true];
    } catch (error) {
      if (![0, 502, 503, 504].includes(error.status)) throw error;
      reached = false;
    }
  }
  if (job.status === "succeeded") return job.result;
  throw new Problem(job.error ?? { code: "cancelled", detail: "Cancelled. Nothing was changed." });
}
