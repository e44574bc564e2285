"""Time how fast the Fishing tab follows a slider: python -m tests.benchmarks.explorer"""

import statistics

from tests.explorer.driving import as_a_process, chromium, settle
from tests.support import CORPUS

# From moving the handle to the frame after the new charts are in the page.
MOVE = """([handle, value]) => new Promise((resolve) => {
    const start = performance.now(), done = () => resolve(performance.now() - start);
    const watcher = new MutationObserver(() => {
        watcher.disconnect();
        requestAnimationFrame(() => setTimeout(done));
    });
    watcher.observe(document.querySelector("#outcome"), { childList: true });
    handle.value = value;
    handle.dispatchEvent(new Event("input", { bubbles: true }));
})"""


def main():
    with chromium() as browser:
        for path in (CORPUS / "rpath/eastern_bering_sea/model", CORPUS / "ecobase/north-sea"):
            with as_a_process(path) as url:
                page = browser.new_page()
                page.goto(f"{url}#tab-fishing")
                handle = page.wait_for_selector(".slider [type=range]:visible", timeout=60_000)
                settle(page)
                times = [page.evaluate(MOVE, [handle, step / 5]) for step in range(20)]
                size = page.inner_text("#model")
                print(f"{size}: median {statistics.median(times):.0f} ms, slowest {max(times):.0f}")
                page.close()


if __name__ == "__main__":
    main()
