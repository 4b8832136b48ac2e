// The conversation: sends what they tap, type or choose, and listens for news.

import { questionFor, signIn, takeCode } from "./entrance.js";
import * as log from "./log.js";
import { drawMenu, open } from "./menu.js";
import { Refusal, byId, call, insist, language, newKey, openSession, pause, tell, whenVisible } from "./server.js";

const [composer, text, file] = ["composer", "text", "file"].map(byId);
const touch = matchMedia("(pointer: coarse)");
const page = newKey(); // so that news which answers its own input is not sent to it twice
let patient = true; // until a long wait fails, as it does behind a proxy that allows only 30 seconds
let latest = null; // the newest news
let sending = null; // the input that is on its way: its key, whether it is known to have arrived, and its end

const position = () => (latest ? { page, person: latest.person, after: latest.version } : {});

function show(news, asked = false, ticked = false) {
  if (news.language !== language) return location.reload();
  const fresh = !latest || news.person !== latest.person || news.restored;
  const following = log.atEnd();
  if (fresh) {
    log.clear();
    byId("earlier").hidden = !news.earlier;
  }
  const { added, changed } = log.place(news.messages, false);
  if (fresh || news.version >= latest.version) {
    latest = news;
    drawMenu(news);
    composer.classList.toggle("asked", news.wants === "text");
    text.placeholder = text.dataset[news.wants === "text" ? "asked" : "free"];
    byId("choose-file").hidden = news.wants !== "file";
  }
  if (fresh) {
    if (news.messages.length > 2 || byId("log").querySelector("button.for, button.against")) log.revealLast();
  } else if (asked) {
    const first = changed[0] || added.find((each) => !each.matches(".own"));
    if (added.length) log.markPast(added[0]);
    // In a long list of candidates, a tick must leave the next one under their finger.
    log.reveal(ticked && changed[0] ? log.hiddenWarning(changed[0]) : changed[0] || added[0]);
    if (first && document.activeElement !== text) first.focus({ preventScroll: true });
  } else if (added.length) {
    // While they are answering a question, a notice must not move the buttons under their finger.
    (following && !news.wants ? log.reveal : log.markUnread)(added[0]);
    if (log.atEnd()) byId("unread").hidden = true;
  }
}

function refused(error) {
  if (["web.signed-out", "web.stale-page"].includes(error.code)) location.reload();
  else tell(error.code === "web.file-too-large" ? latest.upload.refusal : error.message);
}

/** One input at a time, under one key however many tries it takes. False if it was not taken. */
async function send(path, query, body, button) {
  if (sending) return false;
  tell();
  const ticked = Boolean(button) && /^[☐☑]/.test(button.textContent);
  if (button) button.setAttribute("aria-busy", "true");
  const slow = setTimeout(() => byId("status").textContent || tell("sending"), 600);
  const trouble = () => (sending.received ? "received" : "unsent");
  const done = insist(() => call(path, { ...query, ...position() }, body), trouble)
    .then((news) => (tell(), show(news, true, ticked), true))
    .catch((error) => (refused(error), false));
  sending = { key: query.key || body.key, received: false, done };
  const taken = await done;
  clearTimeout(slow);
  sending = null;
  if (button) button.removeAttribute("aria-busy");
  return taken;
}

const say = (value, kind = "text") => send("input", {}, { key: newKey(), kind, value });

async function listen() {
  for (;;) {
    await whenVisible();
    const news = await insist(async () => {
      // A hidden page asks for nothing, so nobody is logged as looking at a tally that they cannot see.
      const stop = new AbortController();
      document.onvisibilitychange = () => stop.abort();
      try {
        return await call("news", { ...position(), patient }, undefined, stop);
      } catch (error) {
        if (document.hidden) return;
        if (!patient || error instanceof Refusal) throw error;
        patient = false;
      }
    }, "offline");
    if (!news) continue; // none came in time, or the page was hidden
    if (sending && news.handling.includes(sending.key)) {
      // Long work says how far it has got before it answers.
      show(news, !sending.received);
      sending.received = true;
      tell("received");
    } else {
      // The answer comes first, to be shown as an answer. If it is slow, later news may say why.
      if (sending) await Promise.race([sending.done, pause(2)]);
      if (sending) continue;
      show(news);
    }
    await pause(news.pause);
  }
}

byId("log").addEventListener("click", ({ target, detail }) => {
  // The second half of a double tap would land on the next question's button.
  if (!target.dataset.action || detail > 1) return;
  const origin = Number(target.closest(".message").dataset.id);
  send("input", {}, { key: newKey(), kind: "tap", value: target.dataset.action, origin }, target);
});

byId("menu").addEventListener("click", ({ target }) => {
  if (target.dataset.command) say(`/${target.dataset.command}`, "menu");
});

composer.onsubmit = async (event) => {
  event.preventDefault();
  const typed = text.value;
  if (typed.trim() && (await say(typed.trim())) && text.value === typed) text.value = "";
  text.oninput();
};
text.oninput = () => (text.rows = Math.min(5, Math.max(text.value.split("\n").length, Math.ceil(text.value.length / 30))));
text.onkeydown = (event) => {
  if (touch.matches) return; // with no Shift key, Enter is the only way to a new line
  // Enter also picks a character in a Chinese keyboard, which Safari reports only by this code.
  if (event.key === "Enter" && !event.shiftKey && !event.isComposing && event.keyCode !== 229) composer.onsubmit(event);
};

byId("choose-file").onclick = () => file.click();
file.onchange = async () => {
  const [chosen] = file.files;
  if (chosen && chosen.size > latest.upload.bytes) tell(latest.upload.refusal);
  else if (chosen) await send("upload", { key: newKey(), name: chosen.name }, chosen, byId("choose-file"));
  file.value = "";
};

byId("earlier").onclick = async () => {
  const news = await insist(() => call("news", { before: log.oldestId() }), "offline").catch(refused);
  if (!news) return;
  byId("earlier").hidden = !news.earlier;
  log.reveal(log.place(news.messages, true).added.pop());
};

byId("sign-out").onclick = () => insist(() => call("sign-out", {}, {}), "offline").then(() => location.reload(), refused);

async function offerInvitation() {
  const code = takeCode();
  if (!/^[\w-]{12,20}$/.test(code)) return;
  const use = () => say(`/start ${code}`, "menu");
  // A link that needs an ID ending grants nothing by being opened.
  if (await questionFor(code).catch(() => null)) return use();
  byId("use-invitation").onclick = use;
  open("invitation");
}

async function start() {
  if (!(await openSession())) await signIn();
  const news = await insist(() => call("news"), "offline");
  byId("chat").hidden = composer.hidden = byId("open-menu").hidden = false;
  show(news);
  if (!latest) return; // the page is reloading in their language
  window.onhashchange = offerInvitation;
  offerInvitation();
  await listen();
}

start().catch(refused);
