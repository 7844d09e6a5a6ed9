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

# The clock is the browser's. It stops in the task after the frame in which Bokeh has painted the new curve.
PAINTED = """
const drawsHand = (renderer) => renderer.data_source?.name === "hand vp";
const [plot] = Bokeh.index.query((view) => view.model.renderers?.some?.(drawsHand) && view.repainted);
const hand = plot.model.renderers.find(drawsHand).data_source;
const next = (signal) => new Promise((resolve) => {
    const once = () => { signal.disconnect(once); resolve(); };
    signal.connect(once);
});
const painted = async () => {
    await next(hand.properties.data.change);
    await next(plot.repainted);
    await new Promise((resolve) => setTimeout(resolve));
};
const press = (key) => handle.dispatchEvent(new KeyboardEvent("keydown", { key }));
const pause = (ms) => new Promise((resolve) => setTimeout(resolve, ms));
"""
SINGLE_STEPS = f"""async (handle, steps) => {{
    {PAINTED}
    const times = [];
    for (let step = 0; step < steps; step++) {{
        const [done, start] = [painted(), performance.now()];
        press(step % 20 < 10 ? "ArrowLeft" : "ArrowRight");
        await done;
        times.push(performance.now() - start);
        await pause(100);
    }}
    return times;
}}"""
LAG_AFTER_DRAG = f"""async (handle, [steps, frame]) => {{
    {PAINTED}
    let lastPainted = 0;
    (async () => {{ for (;;) {{ await painted(); lastPainted = performance.now(); }} }})();
    let lastPressed = 0;
    for (let step = 0; step < steps; step++) {{
        press(step < steps / 2 ? "ArrowLeft" : "ArrowRight");
        lastPressed = performance.now();
        await pause(frame);
    }}
    await pause(3000);
    return lastPainted - lastPressed;
}}"""


def measure(page, name, parameter, *, while_fitting=False):
    page.get_by_label("Data").select_option(label=name)
    page.wait_for_timeout(1500)
    handle = page.get_by_role("group", name=parameter).get_by_role("slider")
    if while_fitting:
        page.get_by_label("Intervals").select_option("posterior")
        page.get_by_role("button", name="Fit every model").click()
        name += ", while every model is fitted"
    times = handle.evaluate(SINGLE_STEPS, STEPS)
    lag = handle.evaluate(LAG_AFTER_DRAG, [DRAG_STEPS, FRAME])
    print(f"| {name} | {np.median(times):.0f} ms | {np.quantile(times, 0.95):.0f} ms | {lag:.0f} ms |", flush=True)


if __name__ == "__main__":
    print("| Sample | One step, median | 95th percentile | Behind at the end of a drag |\n| --- | --- | --- | --- |")
    with serving() as server, sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=find_browser())
        page = open_page(browser.new_context(), server.address)
        for name, parameter in CASES.items():
            measure(page, name, parameter)
        measure(page, "Boise sandstone", CASES["Boise sandstone"], while_fitting=True)
