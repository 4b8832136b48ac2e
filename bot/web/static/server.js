// Talking to the service. Every address is relative, so the chat works under any path of a proxy.

export const byId = (id) => document.getElementById(id);
export const language = document.documentElement.lang.replace("-", "_");
export const pause = (seconds) => new Promise((done) => setTimeout(done, seconds * 1000));

const ROOT = new URL("../../", import.meta.url);
const PATIENCE_SECONDS = 40;
const LONG_PATIENCE_SECONDS = 65;
let csrf = "";

export class Refusal extends Error {
  constructor({ code, words }, status) {
    super(words);
    this.code = code;
    this.status = status;
  }
}

/** Names one input, so that the service does it once however often it arrives. */
export function newKey() {
  const bytes = crypto.getRandomValues(new Uint8Array(16));
  return Array.from(bytes, (byte) => byte.toString(16).padStart(2, "0")).join("");
}

/** Shows one of the status line's own sentences, or the given words. */
export function tell(what = "") {
  const line = byId("status");
  const words = line.dataset[what] || what;
  if (line.textContent !== words) line.textContent = words;
}

export function whenVisible() {
  return new Promise(function look(done) {
    if (document.hidden) document.addEventListener("visibilitychange", () => look(done), { once: true });
    else done();
  });
}

/** One try. It throws a Refusal if trying again would not help. */
export async function call(path, query = {}, body = undefined, stop = new AbortController()) {
  const isFile = body instanceof Blob;
  const timer = isFile ? 0 : setTimeout(() => stop.abort(), (query.patient ? LONG_PATIENCE_SECONDS : PATIENCE_SECONDS) * 1000);
  try {
    const response = await fetch(`${ROOT}${path}?${new URLSearchParams({ lang: language, ...query })}`, {
      method: body ? "POST" : "GET",
      headers: body ? { "X-CSRF-Token": csrf } : {},
      body: body && (isFile ? body : JSON.stringify(body)),
      signal: stop.signal,
    });
    if (response.status === 413) throw new Refusal({ code: "web.file-too-large", words: "" }); // perhaps a proxy's
    const answer = await response.json();
    if (response.ok) return answer;
    throw response.status >= 500 || answer.code === "web.too-fast" ? new Error(answer.code) : new Refusal(answer, response.status);
  } finally {
    clearTimeout(timer);
  }
}

/** Tries until the service answers, saying `trouble` meanwhile, or what it returns. */
export async function insist(attempt, trouble) {
  for (let failures = 0; ; failures++) {
    try {
      const answer = await attempt();
      if (failures) tell();
      return answer;
    } catch (error) {
      if (error instanceof Refusal) throw error;
      tell(typeof trouble === "function" ? trouble() : trouble);
      await pause(Math.min(0.5 * 2 ** failures, 5) * (1 + Math.random() / 2));
    }
  }
}

/** Whether this browser is signed in. */
export async function openSession() {
  const session = await insist(() => call("session"), "offline");
  csrf = session.csrf;
  return session.signedIn;
}
