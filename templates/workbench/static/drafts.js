// What was typed and not saved, kept in the browser for each project and address.
import { words } from "./words.js";

const start = `${document.body.dataset.project}\n`;
const here = () => decodeURIComponent(location.pathname) + location.search;

export const draftHere = () => JSON.parse(localStorage.getItem(start + here()))?.values;
export const forgetDraft = (address = here()) => localStorage.removeItem(start + address);

export function storeDraft(values) {
  const title = document.body.dataset.title;
  localStorage.setItem(start + here(), JSON.stringify({ title, href: location.pathname + location.search, values }));
}

// A form that was left for another page, as by a finding's link, must not seem lost.
export function listOtherDrafts() {
  const keys = Object.keys(localStorage).filter((key) => key.startsWith(start) && key !== start + here());
  if (!keys.length) return;
  const notice = Object.assign(document.createElement("p"), { id: "the-drafts", className: "notice warn" });
  keys.sort().forEach((key, index) => {
    const { title, href } = JSON.parse(localStorage.getItem(key));
    const link = Object.assign(document.createElement("a"), { href, textContent: title });
    const discard = Object.assign(document.createElement("button"), { className: "icon", textContent: "×" });
    discard.ariaLabel = discard.title = words("discardDraft", { title });
    discard.addEventListener("click", () => {
      localStorage.removeItem(key);
      notice.remove();
      listOtherDrafts();
    });
    notice.append(index ? " " : `${words("drafts")} `, link, discard);
  });
  document.getElementById("the-notices").append(notice);
}
