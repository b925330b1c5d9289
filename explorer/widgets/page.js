// What every page needs in the browser: the keys of a presenter's remote, formulas that fit their
// column, a keyboard stop on whatever scrolls, and a menu that closes after use.

const REMOTE = {
  PageDown: [".st-key-on", ".st-key-scene-Next"],
  PageUp: [".st-key-back", ".st-key-scene-Back"],
};
const MIN_FORMULA_SCALE = 0.62; // A formula that is still too wide scrolls sideways.
const FORMULA_BOX = ".katex-display, p, li, td, [data-testid=stMarkdownContainer]";

// A lesson's buttons come before those of a stepper that it shows. Without either, the keys scroll.
function pressByRemote(event) {
  const isModified = event.altKey || event.ctrlKey || event.metaKey || event.shiftKey;
  const needsTheKey = event.target.closest?.("textarea, [role=combobox][aria-expanded=true], [role=dialog]");
  if (!(event.key in REMOTE) || isModified || needsTheKey) return;
  const button = REMOTE[event.key]
    .flatMap((key) => [...document.querySelectorAll(`${key} button`)])
    .find((each) => each.checkVisibility());
  if (!button) return;
  event.preventDefault();
  event.stopPropagation(); // A focused slider would move as well.
  button.click();
}

// On a phone the navigation is in the sidebar, which would stay open and cover the chosen page.
function closeMenu({ target }) {
  if (!target.closest?.("[data-testid=stSidebarNavLink]")) return;
  setTimeout(() => {
    if (!document.querySelector("[data-testid=stExpandSidebarButton]"))
      document.querySelector("[data-testid=stSidebarCollapseButton] button")?.click();
  });
}

function markScrolling(box, scrolls) {
  box.toggleAttribute("data-scrolls", scrolls);
  if (scrolls) box.tabIndex = 0;
  else box.removeAttribute("tabindex");
}

// KaTeX breaks a formula into lines between its parts, so only the widest part has to fit.
function fitFormulas() {
  const measured = [...document.querySelectorAll(".katex-html")].flatMap((formula) => {
    const box = formula.closest(FORMULA_BOX);
    if (!box?.clientWidth) return [];
    const scale = formula.scale ?? 1;
    const parts = [...formula.children].map((part) => part.getBoundingClientRect().width);
    const wanted = (scale * (box.clientWidth - 4)) / Math.max(1, ...parts);
    return [{ formula, box, scale, wanted }];
  });
  const tooWide = new Set(measured.filter((m) => m.wanted < MIN_FORMULA_SCALE).map((m) => m.box));
  for (const { formula, box, scale, wanted } of measured) {
    const fitted = Math.min(1, Math.max(MIN_FORMULA_SCALE, wanted));
    if (fitted < scale - 0.005 || fitted > scale + 0.02) {
      formula.scale = fitted;
      formula.style.fontSize = `${fitted}em`;
    }
    markScrolling(box, tooWide.has(box));
  }
}

function watchLayout() {
  let frame;
  const fit = () => {
    frame ??= requestAnimationFrame(() => {
      frame = undefined;
      fitFormulas();
      for (const table of document.querySelectorAll(".mpdptw-wide"))
        markScrolling(table, table.scrollWidth > table.clientWidth + 1);
    });
  };
  const isInChart = ({ target }) => target.closest?.(".mpdptw-chart");
  const changes = new MutationObserver((records) => records.every(isInChart) || fit());
  changes.observe(document.body, { childList: true, subtree: true, attributeFilter: ["open"] });
  window.addEventListener("resize", fit);
  document.addEventListener("transitionend", ({ target }) => target.matches(".stSidebar") && fit());
  document.fonts.addEventListener("loadingdone", fit);
  return fit;
}

export default function ({ data }) {
  const root = document.documentElement;
  root.classList.toggle("mpdptw-large", data.large);
  root.dataset.page = data.page;
  root.style.setProperty("--page-title", JSON.stringify(data.title));
  if (!window.mpdptwFit) {
    window.mpdptwFit = watchLayout();
    window.addEventListener("keydown", pressByRemote, true);
    window.addEventListener("click", closeMenu);
  }
  window.mpdptwFit();
}
