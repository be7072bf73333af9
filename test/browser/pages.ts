// What the tests of pages share: the browsers, the sizes of screens, and fingers.

import { beforeAll, describe } from "vitest";
import { launchChromium } from "./chromium.ts";
import { launchFirefox } from "./firefox.ts";

/** Options of `openPage`. */
export const PHONE = { viewport: { width: 390, height: 664 }, hasTouch: true };
export const PHONE_ON_ITS_SIDE = { viewport: { width: 750, height: 342 }, hasTouch: true };

/** Defines the same tests for each browser. They reach it through `browser()`. */
export function inEachBrowser(defineTests) {
  describe.each([
    ["Chromium", launchChromium],
    ["Firefox", launchFirefox],
  ])("in %s", (_, launch) => {
    let browser;
    beforeAll(async () => {
      browser = await launch();
      return () => browser.close();
    });
    defineTests(() => browser);
  });
}

/** The selectors of those elements that reach beyond the sides of the screen or its bottom. */
export function offScreen(page, ...selectors) {
  return page.evaluate(
    (all) =>
      all.filter((selector) => {
        const { left, right, top, bottom } = document
          .querySelector(selector)
          .getBoundingClientRect();
        return left < 0 || top < 0 || right > innerWidth + 1 || bottom > innerHeight + 1;
      }),
    selectors,
  );
}

/** Playwright can only tap, and in Firefox not even that, so touches go by each browser's own protocol. */
async function touchesOfChromium(page) {
  const session = await page.context().newCDPSession(page);
  const send = (type, points) =>
    session.send("Input.dispatchTouchEvent", {
      type,
      touchPoints: points.map((point, id) => ({ ...point, id })),
    });
  return {
    down: (points) => send("touchStart", points),
    move: (points) => send("touchMove", points),
    up: () => send("touchEnd", []),
  };
}

function touchesOfFirefox(page) {
  // oxlint-disable-next-line no-underscore-dangle -- Playwright has no public way to its session.
  const session = page._connection.toImpl(page).delegate._session;
  const context = session.sessionId;
  const send = (points, ...after) =>
    session.send("input.performActions", {
      context,
      actions: points.map(({ x, y }, id) => ({
        type: "pointer",
        id: `finger ${id}`,
        parameters: { pointerType: "touch" },
        actions: [{ type: "pointerMove", x: Math.round(x), y: Math.round(y) }, ...after],
      })),
    });
  return {
    down: (points) => send(points, { type: "pointerDown", button: 0 }),
    move: (points) => send(points),
    up: () => session.send("input.releaseActions", { context }),
  };
}

/** Fingers on a page. `down` and `move` take a point for each, and `up` lifts them all. */
export async function fingersOn(page) {
  const isChromium = page.context().browser().browserType().name() === "chromium";
  const fingers = await (isChromium ? touchesOfChromium : touchesOfFirefox)(page);
  const tap = async (locator) => {
    await locator.scrollIntoViewIfNeeded();
    const { x, y, width, height } = await locator.boundingBox();
    await fingers.down([{ x: x + width / 2, y: y + height / 2 }]);
    await fingers.up();
  };
  return { ...fingers, tap };
}
