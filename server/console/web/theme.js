// Light, dark, or as the system has it.
import { byId } from "./dom.js";
import { preferences } from "./memory.js";

const THEMES = ["auto", "light", "dark"];

/**
 * A colour of base.css as it is now, for a canvas.
 * @param {string} name
 */
export function colour(name) {
  const probe = document.head;
  probe.style.color = `var(--${name})`;
  return getComputedStyle(probe).color;
}

/** @param {() => void} changed */
export function startTheme(changed) {
  let theme = preferences.get("theme") ?? "auto";
  const apply = () => {
    document.documentElement.dataset.theme = theme;
    byId("theme").textContent = `Theme: ${theme}`;
    changed();
  };
  byId("theme").onclick = () => {
    theme = THEMES[(THEMES.indexOf(theme) + 1) % THEMES.length];
    preferences.set("theme", theme);
    apply();
  };
  matchMedia("(prefers-color-scheme: dark)").addEventListener("change", changed);
  apply();
}
