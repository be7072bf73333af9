import { firefox } from "playwright-core";
import { findProgram } from "../support/programs-on-path.ts";

/** Playwright's own profile has updates and telemetry off. This is what else would reach for the network. */
const OFFLINE = {
  "app.normandy.enabled": false,
  "browser.region.network.url": "",
  "browser.region.update.enabled": false,
  "browser.safebrowsing.provider.mozilla.updateURL": "",
  "browser.topsites.contile.enabled": false,
  "dom.push.connection.enabled": false,
  "extensions.blocklist.enabled": false,
  "extensions.systemAddon.update.enabled": false,
  "network.captive-portal-service.enabled": false,
  "network.trr.mode": 5,
  "services.settings.server": "data:,#remote-settings-dummy/v1",
  "toolkit.telemetry.enabled": false,
  // No name is looked up, so pages are served at 127.0.0.1.
  "network.dns.disabled": true,
};

/** An ordinary Firefox, driven over WebDriver BiDi. It is used like `launchChromium`'s, with `openPage`. */
export function launchFirefox() {
  return firefox.launch({
    channel: "moz-firefox",
    executablePath: findProgram("FIREFOX_BIN", "firefox-esr", "firefox"),
    firefoxUserPrefs: OFFLINE,
    // Without this, a release build keeps its own address for remote settings.
    env: { ...process.env, MOZ_REMOTE_SETTINGS_DEVTOOLS: "1" },
  });
}
