const STEPS: Readonly<Record<string, number>> = { ArrowLeft: -1, ArrowRight: 1 };

/** Makes a tab list work by pointer and by arrow keys. Returns a way to show a panel by its id. */
export function connectTabs(list: HTMLElement): (panel: string) => void {
  const tabs = [...list.querySelectorAll("button")];
  const panelOf = (tab: HTMLElement): string => tab.getAttribute("aria-controls")!;

  function show(panel: string): void {
    for (const tab of tabs) {
      const isShown = panelOf(tab) === panel;
      tab.setAttribute("aria-selected", String(isShown));
      tab.tabIndex = isShown ? 0 : -1;
      document.getElementById(panelOf(tab))!.hidden = !isShown;
    }
  }

  tabs.forEach((tab, index) => {
    tab.addEventListener("click", () => show(panelOf(tab)));
    tab.addEventListener("keydown", ({ key }) => {
      const step = STEPS[key];
      if (!step) return;
      const next = tabs.at((index + step) % tabs.length)!;
      next.focus();
      next.click();
    });
  });
  show(panelOf(tabs[0]!));
  return show;
}
