"""How long `labfit explore` takes from a step of a slider to the redrawn curve, in a real browser.

It needs the `test` extra, and Chromium or Chrome on PATH or in LABFIT_BROWSER.
"""

import sys
from pathlib import Path

import numpy as np
from playwright.sync_api import sync_playwright

sys.path.insert(0, str(Path(__file__).parents[1] / "tests" / "explore"))
from in_browser import find_browser, open_page, serving

STEPS = 60
DRAG_STEPS = 120
FRAME = 1000 / 60  # ms between two moves of a mouse
CASES = {
    "Boise sandstone": "Mass coupling κ",
    "Spirit River sandstone": "Zone onset",
    "Made-up sandstone at 5 kHz": "Connected fraction",
}

# The clock is the browser's. It stops in the task after the frame in which Bokeh has painted a source's new data.
PRELUDE = """
const pause = (ms) => new Promise((resolve) => setTimeout(resolve, ms));
const press = (key) => handle.dispatchEvent(new KeyboardEvent("keydown", { key }));
const next = (signal) => new Promise((resolve, reject) => {
    const once = () => { signal.disconnect(once); resolve(); };
    signal.connect(once);
    setTimeout(() => reject(new Error("nothing was redrawn")), 10000);
});
const painted = async (name) => {
    const draws = (renderer) => renderer.data_source?.name === name;
    const [plot] = Bokeh.index.query((view) => view.repainted && view.model.renderers.some(draws));
    await next(plot.model.renderers.find(draws).data_source.properties.data.change);
    await next(plot.repainted);
    await pause(0);
    return performance.now();
};
"""
SINGLE_STEPS = f"""async (handle, steps) => {{
    {PRELUDE}
    const times = [];
    for (let step = 0; step < steps; step++) {{
        const [start, ends] = [performance.now(), Promise.all([painted("hand vp"), painted("hand_residuals vp")])];
        press(step % 20 < 10 ? "ArrowLeft" : "ArrowRight");
        times.push((await ends).map((end) => end - start));
        await pause(100);
    }}
    return times;
}}"""
LAG_AFTER_DRAG = f"""async (handle, [steps, frame]) => {{
    {PRELUDE}
    let lastPainted, lastPressed;
    (async () => {{ for (;;) lastPainted = await painted("hand vp"); }})().catch(() => {{}});
    for (let step = 0; step < steps; step++) {{
        press(step % 40 < 20 ? "ArrowLeft" : "ArrowRight");
        lastPressed = performance.now();
        await pause(frame);
    }}
    await pause(3000);
    return lastPainted - lastPressed;
}}"""


def measure(page, name, parameter, *, while_fitting=False):
    page.get_by_label("Data", exact=True).select_option(label=name)
    page.locator("#findings").get_by_text(f"{name}:").wait_for()
    page.wait_for_timeout(2000)
    handle = page.get_by_role("group", name=parameter).get_by_role("slider")
    if while_fitting:
        page.get_by_label("Intervals").select_option("posterior")
        page.get_by_role("button", name="Fit every model").click()
        name += ", while every model is fitted"
    curve, residuals = np.transpose(handle.evaluate(SINGLE_STEPS, STEPS))
    lag = handle.evaluate(LAG_AFTER_DRAG, [DRAG_STEPS, FRAME])
    times = (np.median(curve), np.quantile(curve, 0.95), np.median(residuals), lag)
    print(f"| {name} | {' | '.join(f'{time:.0f} ms' for time in times)} |", flush=True)


if __name__ == "__main__":
    print("| Sample | Curve | Its 95th percentile | Residuals and RMS | Curve, at the end of a drag |")
    print("| --- | --- | --- | --- | --- |")
    with serving() as server, sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=find_browser())
        page = open_page(browser.new_context(), server.address)
        for name, parameter in CASES.items():
            measure(page, name, parameter)
        measure(page, "Boise sandstone", CASES["Boise sandstone"], while_fitting=True)
