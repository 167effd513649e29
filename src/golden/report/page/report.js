// Lists the results, and connects the controls and the keyboard to the viewer. Names come from other people's
// files, so they only ever become text nodes.
"use strict";

const FAILING = ["broken", "different", "missing", "extra"];
const VERDICTS = [...FAILING, "updated", "leftover", "pruned", "skipped", "passed"];
const MOST_SPACED_TICKS = 100;

const byId = id => document.getElementById(id);
const fails = result => FAILING.includes(result.verdict);

function make(tag, className, ...children) {
    const element = Object.assign(document.createElement(tag), {className});
    element.append(...children);
    return element;
}

function setBadge(element, verdict) {
    Object.assign(element, {className: `badge ${verdict}`, textContent: verdict});
}

const results = JSON.parse(byId("results").textContent);
const cases = results.cases
    .map((result, index) => ({...result, index}))
    .sort((first, second) => VERDICTS.indexOf(first.verdict) - VERDICTS.indexOf(second.verdict));
const viewer = new Viewer(byId("canvas"), showViewerState);
let current = null;
let frameIndex = 0;

function showViewerState() {
    for (const button of byId("modes").children) {
        button.disabled = !viewer.allows(button.dataset.mode);
        button.setAttribute("aria-pressed", button.dataset.mode === viewer.mode);
    }
    byId("wipe").hidden = viewer.mode !== "wipe";
    byId("wipe").value = viewer.wipe * 100;
    byId("zoom-fit").textContent = `${Math.round(viewer.scale * 100)}%`;
    byId("legend").hidden = !viewer.panes.some(pane => pane.shown === "difference");
    const {x, y} = viewer.marked ?? {};
    const values = SHOWN.filter(shown => viewer.marked && viewer.pictures[shown]).map(
        shown => `${shown} ${viewer.valuesOf(shown, x, y)?.join(" ") ?? "none"}`,
    );
    byId("pixel").textContent = viewer.marked
        ? [`(${x}, ${y})`, ...values].join("   ")
        : "Point at a pixel for its values.";
}

function figuresOf(frame) {
    const brief = (value, digits) => String(Number(value.toPrecision(digits)));
    const figures =
        frame.width === undefined
            ? []
            : [
                  ["Differing pixels", `${frame.differing_pixels} of ${frame.compared_pixels}`],
                  ["Largest", brief(frame.largest, 3)],
                  ["RMS", brief(frame.rms ?? Infinity, 3)],
                  ["PSNR", frame.psnr === null ? "∞" : `${frame.psnr.toFixed(1)} dB`],
                  ["SSIM", frame.ssim.toFixed(5)],
                  ["FLIP", frame.flip.toFixed(5)],
                  ["Sigmas", frame.sigmas > 0 ? frame.sigmas.toFixed(1) : ""],
                  [
                      "Under the differing pixels",
                      frame.objects?.map(object => `${object.name} ${object.pixels}`).join(", "),
                  ],
              ];
    return figures
        .filter(([, value]) => value)
        .map(([name, value]) =>
            make("div", "", make("dt", "", name), Object.assign(make("dd", "", value), {title: value})),
        );
}

async function showPictures(frame) {
    const [shownCase, shownIndex] = [current, frameIndex];
    const images = SHOWN.map(shown => [shown, byId(`${shown}-${current.index}-${frameIndex}`)]).filter(
        ([, image]) => image,
    );
    const actual = Object.fromEntries(images).actual;
    Object.assign(byId("save"), {
        hidden: !actual,
        href: actual?.src ?? "",
        download: frame?.name.replace(/\.[^.]*$/, ".png"),
    });
    byId("stage").ariaBusy = true;
    const pictures = await Promise.all(
        images.map(async ([shown, image]) => [shown, await Picture.decode(image)]),
    );
    if (shownCase === current && shownIndex === frameIndex) {
        const isLeftOut = frame && !["broken", "leftover", "pruned"].includes(frame.verdict);
        byId("empty").textContent = images.length
            ? ""
            : isLeftOut
              ? "The report has no room for this picture."
              : "No picture";
        viewer.show(Object.fromEntries(pictures));
        byId("stage").ariaBusy = false;
    }
}

function selectFrame(index) {
    frameIndex = clamp(index, 0, Math.max(current.frames.length - 1, 0));
    const frame = current.frames[frameIndex];
    byId("timeline").hidden = byId("frame").hidden = !frame;
    byId("zoom-worst").disabled = !(frame?.largest > 0);
    if (frame) {
        byId("frame-name").textContent = frame.name;
        byId("frame-place").textContent = `${frameIndex + 1} / ${current.frames.length}`;
        byId("frame-reason").textContent = frame.reason;
        setBadge(byId("frame-verdict"), frame.verdict);
        byId("figures").replaceChildren(...figuresOf(frame));
        byId("scrubber").value = frameIndex;
        byId("scrubber").ariaValueText = `${frame.name}, ${frame.verdict}`;
        byId("ticks").querySelector(".current")?.classList.remove("current");
        byId("ticks").children[frameIndex].classList.add("current");
    }
    showPictures(frame);
}

function makeCause(cause) {
    const link = make("button", "", `from frame ${cause.first_frame}`);
    link.addEventListener("click", () =>
        selectFrame(current.frames.findIndex(frame => frame.frame === cause.first_frame)),
    );
    return make("li", "", cause.text, link);
}

function selectCase(result, index = result.frames.findIndex(frame => frame.verdict === result.verdict)) {
    const hadFocus = byId("cases").contains(document.activeElement);
    current?.button.removeAttribute("aria-current");
    current = result;
    result.button.setAttribute("aria-current", "true");
    result.button.scrollIntoView({block: "nearest"});
    if (hadFocus) {
        result.button.focus();
    }
    byId("case-name").textContent = result.name;
    byId("case-reason").textContent = result.reason;
    setBadge(byId("case-verdict"), result.verdict);
    byId("causes").replaceChildren(...result.causes.map(makeCause));
    byId("ticks").replaceChildren();
    result.frames.forEach(frame => byId("ticks").append(make("i", frame.verdict)));
    byId("ticks").classList.toggle("spaced", result.frames.length <= MOST_SPACED_TICKS);
    byId("scrubber").max = result.frames.length - 1;
    viewer.change({zoom: null, marked: null});
    selectFrame(index);
}

const listedCases = () => cases.filter(result => !result.button.hidden);

function stepCase(step) {
    const listed = listedCases();
    const next = listed[clamp(listed.indexOf(current) + step, 0, listed.length - 1)];
    if (next && next !== current) {
        selectCase(next);
    }
}

function selectNextFailure() {
    const failures = listedCases().flatMap(result =>
        result.frames.flatMap((frame, index) => (fails(frame) ? [{result, index}] : [])),
    );
    const next =
        failures.find(({result, index}) =>
            result === current ? index > frameIndex : cases.indexOf(result) > cases.indexOf(current),
        ) ?? failures[0];
    if (next?.result === current) {
        selectFrame(next.index);
    } else if (next) {
        selectCase(next.result, next.index);
    }
}

function zoomToLargest() {
    const frame = current.frames[frameIndex];
    if (frame?.largest > 0) {
        viewer.goTo(...frame.largest_at, Math.max(viewer.scale, VALUE_ZOOM * 1.25));
    }
}

const moveWipe = step => viewer.change({wantedMode: "wipe", wipe: clamp(viewer.wipe + step, 0, 1)});

const KEYS = {
    "ArrowUp": () => stepCase(-1),
    "ArrowDown": () => stepCase(1),
    "k": () => stepCase(-1),
    "j": () => stepCase(1),
    "ArrowLeft": () => selectFrame(frameIndex - 1),
    "ArrowRight": () => selectFrame(frameIndex + 1),
    "Shift ArrowUp": () => viewer.step(0, -1),
    "Shift ArrowDown": () => viewer.step(0, 1),
    "Shift ArrowLeft": () => viewer.step(-1, 0),
    "Shift ArrowRight": () => viewer.step(1, 0),
    "n": selectNextFailure,
    "l": zoomToLargest,
    "[": () => moveWipe(-0.05),
    "]": () => moveWipe(0.05),
    "+": () => viewer.zoomBy(2),
    "=": () => viewer.zoomBy(2),
    "-": () => viewer.zoomBy(0.5),
    "0": () => viewer.change({zoom: null}),
    "/": () => byId("filter").select(),
    "?": () => byId("help").showModal(),
};

function onKey(event) {
    const isArrow = event.key.startsWith("Arrow");
    if (event.target === byId("filter") && ["Enter", "Escape", "ArrowDown"].includes(event.key)) {
        event.target.blur();
        stepCase(0);
    }
    const isTaken =
        event.target === byId("filter") || (event.target === byId("wipe") && isArrow) || byId("help").open;
    const action = KEYS[isArrow ? (event.shiftKey ? "Shift " : "") + event.key : event.key.toLowerCase()];
    const isShortcut =
        (event.ctrlKey || event.metaKey || event.altKey) && !event.getModifierState("AltGraph");
    if (action && !isTaken && !isShortcut) {
        event.preventDefault();
        action();
    }
}

// The slider lies unseen over the ticks and takes the keyboard. The pointer picks the tick that it is over.
function scrub(event) {
    if (event.buttons === 1) {
        event.preventDefault();
        event.target.setPointerCapture(event.pointerId);
        selectFrame(Math.floor((event.offsetX / event.target.clientWidth) * current.frames.length));
    }
}

function connectControls() {
    [...byId("modes").children].forEach((button, index) => {
        KEYS[index + 1] = () => viewer.change({wantedMode: button.dataset.mode});
        button.addEventListener("click", KEYS[index + 1]);
    });
    for (const [id, key] of [
        ["zoom-in", "+"],
        ["zoom-out", "-"],
        ["zoom-fit", "0"],
        ["zoom-worst", "l"],
        ["help-button", "?"],
    ]) {
        byId(id).addEventListener("click", KEYS[key]);
    }
    byId("wipe").addEventListener("input", event => viewer.change({wipe: event.target.value / 100}));
    byId("scrubber").addEventListener("input", event => selectFrame(Number(event.target.value)));
    byId("track").addEventListener("pointerdown", scrub);
    byId("track").addEventListener("pointermove", scrub);
    byId("filter").addEventListener("input", event => {
        cases.forEach(
            result =>
                (result.button.hidden = !result.name
                    .toLowerCase()
                    .includes(event.target.value.toLowerCase())),
        );
    });
    document.addEventListener("keydown", onKey);
}

function listCases() {
    for (const result of cases) {
        const failed = result.frames.filter(fails);
        const count =
            result.verdict === "different" ? `${failed.length} of ${result.frames.length}` : result.verdict;
        const why = result.causes[0]?.text ?? (result.reason || failed[0]?.reason);
        result.button = make(
            "button",
            result.verdict,
            make("span", "name", result.name),
            make("span", "count", count),
            ...(why ? [make("span", "why", why)] : []),
        );
        result.button.title = result.name;
        result.button.addEventListener("click", () => selectCase(result));
        byId("cases").append(make("li", "", result.button));
    }
    const counted = results.kind === "golden" ? cases : cases.flatMap(result => result.frames);
    for (const verdict of VERDICTS) {
        const count = counted.filter(result => result.verdict === verdict).length;
        byId("totals").append(...(count ? [make("span", `badge ${verdict}`, `${count} ${verdict}`)] : []));
    }
}

document.title = `${results.passed ? "Passed" : "Failed"}: ${results.title}`;
byId("title").textContent = results.title;
if (cases.length > 0) {
    byId("plain").hidden = true;
    byId("app").hidden = false;
    listCases();
    connectControls();
    selectCase(cases[0]);
} else {
    byId("plain").append(make("h2", "", "No scene ran."));
}
