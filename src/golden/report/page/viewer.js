// Draws a frame's pictures on one canvas, in panes that share their zoom, their pan and a marked pixel.
"use strict";

const PANE_GAP = 6;
const PANE_MARGIN = 14;
const MOST_ZOOM = 160;
const VALUE_ZOOM = 48; // from here on, each pixel shows its values
const WIPE_GRIP = 14;
const FLICKER_MILLISECONDS = 450;
const SHOWN = ["expected", "actual", "difference"];

const clamp = (value, low, high) => Math.min(Math.max(value, low), high);
const signed = value => (value > 0 ? "+" : "") + value;

class Viewer {
    // `onDraw` is called after each drawing.
    constructor(canvas, onDraw) {
        Object.assign(this, {canvas, onDraw, context: canvas.getContext("2d")});
        this.pictures = {};
        this.size = {width: 0, height: 0};
        this.wantedMode = "side";
        this.wipe = 0.5;
        this.flickerSide = 0;
        this.zoom = null; // null fits the picture to its pane
        this.centre = {x: 0, y: 0};
        this.marked = null;
        this.listen();
    }

    // Keeps the zoom from frame to frame while the size stays the same.
    show(pictures) {
        const all = Object.values(pictures);
        const size = {
            width: Math.max(0, ...all.map(picture => picture.width)),
            height: Math.max(0, ...all.map(picture => picture.height)),
        };
        if (size.width !== this.size.width || size.height !== this.size.height) {
            this.zoom = this.marked = null;
        }
        this.change({pictures, size});
    }

    change(values) {
        Object.assign(this, values);
        if (this.zoom === null) {
            this.centre = {x: this.size.width / 2, y: this.size.height / 2};
        }
        this.centre = {
            x: clamp(this.centre.x, 0, this.size.width),
            y: clamp(this.centre.y, 0, this.size.height),
        };
        this.draw();
    }

    allows(mode) {
        const needs = {side: [], wipe: ["expected", "actual"], flicker: ["expected", "actual"]}[mode] ?? [
            mode,
        ];
        return this.size.width > 0 && needs.every(shown => this.pictures[shown]);
    }

    get mode() {
        return this.allows(this.wantedMode) ? this.wantedMode : "side";
    }

    // Side by side takes the grid in which the pictures come out largest.
    get panes() {
        const single = {wipe: "expected", flicker: SHOWN[this.flickerSide]}[this.mode] ?? this.mode;
        const names = this.mode === "side" ? SHOWN.filter(shown => this.pictures[shown]) : [single];
        const grids = names.map((_, index) => {
            const columns = names.length - index;
            const rows = Math.ceil(names.length / columns);
            const width = (this.canvas.clientWidth + PANE_GAP) / columns - PANE_GAP;
            const height = (this.canvas.clientHeight + PANE_GAP) / rows - PANE_GAP;
            const fit = Math.min(
                (width - PANE_MARGIN) / this.size.width,
                (height - PANE_MARGIN) / this.size.height,
            );
            return {columns, width, height, fit: clamp(fit, 0.001, MOST_ZOOM)};
        });
        const {columns, ...grid} =
            grids.reduce((best, next) => (next.fit > best.fit ? next : best), grids[0]) ?? {};
        return names.map((shown, index) => {
            const row = Math.floor(index / columns);
            const gaps = columns - Math.min(columns, names.length - row * columns);
            return {
                ...grid,
                shown,
                left: ((index % columns) + gaps / 2) * (grid.width + PANE_GAP),
                top: row * (grid.height + PANE_GAP),
            };
        });
    }

    get scale() {
        return this.zoom ?? this.panes[0]?.fit ?? 1;
    }

    // Where the picture's top left corner is on the canvas.
    originIn(pane) {
        return {
            x: Math.round(pane.left + pane.width / 2 - this.centre.x * this.scale),
            y: Math.round(pane.top + pane.height / 2 - this.centre.y * this.scale),
        };
    }

    pointAt(event) {
        const panes = this.panes;
        const pane =
            panes.findLast(next => event.offsetX >= next.left && event.offsetY >= next.top) ?? panes[0];
        const origin = pane ? this.originIn(pane) : {x: 0, y: 0};
        return {x: (event.offsetX - origin.x) / this.scale, y: (event.offsetY - origin.y) / this.scale};
    }

    // `anchor` is the point of the picture that stays where it is.
    zoomBy(factor, anchor = this.marked ? {x: this.marked.x + 0.5, y: this.marked.y + 0.5} : this.centre) {
        const zoom = Math.min(this.scale * factor, MOST_ZOOM);
        const share = this.scale / zoom;
        const centre = {
            x: anchor.x + (this.centre.x - anchor.x) * share,
            y: anchor.y + (this.centre.y - anchor.y) * share,
        };
        this.change({zoom: zoom > Math.min(1, this.panes[0]?.fit ?? 1) * 0.99 ? zoom : null, centre});
    }

    goTo(x, y, zoom = this.zoom) {
        const marked = {x: clamp(x, 0, this.size.width - 1), y: clamp(y, 0, this.size.height - 1)};
        this.change({zoom, marked, centre: {x: marked.x + 0.5, y: marked.y + 0.5}});
    }

    step(right, down) {
        const from = this.marked ?? {x: Math.floor(this.centre.x), y: Math.floor(this.centre.y)};
        this.goTo(from.x + right, from.y + down);
    }

    listen() {
        const canvas = this.canvas;
        const isOnWipe = event =>
            this.mode === "wipe" && Math.abs(event.offsetX - this.wipe * canvas.clientWidth) < WIPE_GRIP;
        let drag = null;
        canvas.addEventListener("pointerdown", event => {
            drag = {isWipe: isOnWipe(event), x: event.offsetX, y: event.offsetY, centre: this.centre};
            canvas.setPointerCapture(event.pointerId);
        });
        canvas.addEventListener("lostpointercapture", () => (drag = null));
        canvas.addEventListener("pointermove", event => {
            canvas.style.cursor = isOnWipe(event) ? "ew-resize" : drag ? "grabbing" : "crosshair";
            if (drag?.isWipe) {
                this.change({wipe: clamp(event.offsetX / canvas.clientWidth, 0, 1)});
            } else if (drag) {
                this.change({
                    centre: {
                        x: drag.centre.x - (event.offsetX - drag.x) / this.scale,
                        y: drag.centre.y - (event.offsetY - drag.y) / this.scale,
                    },
                });
            } else {
                const {x, y} = this.pointAt(event);
                const isInside = x >= 0 && y >= 0 && x < this.size.width && y < this.size.height;
                this.change({marked: isInside ? {x: Math.floor(x), y: Math.floor(y)} : null});
            }
        });
        canvas.addEventListener(
            "wheel",
            event => {
                event.preventDefault();
                this.zoomBy(2 ** (-clamp(event.deltaY, -120, 120) / 240), this.pointAt(event));
            },
            {passive: false},
        );
        canvas.addEventListener("dblclick", () => this.change({zoom: null}));
        new ResizeObserver(() => this.draw()).observe(canvas);
        setInterval(
            () => this.mode === "flicker" && this.change({flickerSide: 1 - this.flickerSide}),
            FLICKER_MILLISECONDS,
        );
    }

    draw() {
        const {canvas, context} = this;
        canvas.width = Math.round(canvas.clientWidth * devicePixelRatio);
        canvas.height = Math.round(canvas.clientHeight * devicePixelRatio);
        context.scale(devicePixelRatio, devicePixelRatio);
        for (const pane of this.panes) {
            if (this.mode === "wipe") {
                this.drawWipe(pane);
            } else {
                this.drawPart(pane, pane.shown, pane.left, pane.width);
            }
        }
        this.onDraw();
    }

    drawWipe(pane) {
        const context = this.context;
        const split = Math.round(this.wipe * pane.width);
        this.drawPart(pane, "expected", 0, split);
        this.drawPart(pane, "actual", split, pane.width - split);
        context.fillStyle = "#fff";
        context.fillRect(split - 1, 0, 2, pane.height);
        context.beginPath();
        context.arc(split, pane.height / 2, WIPE_GRIP - 3, 0, 2 * Math.PI);
        context.fill();
        Object.assign(context, {
            fillStyle: "#000",
            font: "14px system-ui",
            textAlign: "center",
            textBaseline: "middle",
        });
        context.fillText("‹ ›", split, pane.height / 2);
    }

    // One picture, in the strip of a pane that starts at `left`.
    drawPart(pane, shown, left, width) {
        const {context, scale} = this;
        const picture = this.pictures[shown];
        const origin = this.originIn(pane);
        const box = [
            origin.x,
            origin.y,
            Math.round(picture.width * scale),
            Math.round(picture.height * scale),
        ];
        context.save();
        context.beginPath();
        context.rect(left, pane.top, width, pane.height);
        context.clip();
        context.fillStyle = Viewer.checkers(context);
        context.fillRect(...box);
        context.imageSmoothingEnabled = scale * devicePixelRatio < 1;
        context.drawImage(picture.canvas, ...box);
        if (scale >= VALUE_ZOOM) {
            this.drawValues(pane, shown, origin);
        }
        if (this.marked) {
            const side = Math.max(scale, 6);
            const corner = axis => origin[axis] + (this.marked[axis] + 0.5) * scale - side / 2;
            for (const [strokeStyle, lineWidth] of [
                ["#000", 4],
                ["#fff", 2],
            ]) {
                Object.assign(context, {strokeStyle, lineWidth}).strokeRect(
                    corner("x"),
                    corner("y"),
                    side,
                    side,
                );
            }
        }
        this.drawLabel(shown, Math.max(left, origin.x) + 6, Math.max(pane.top, origin.y) + 6);
        context.restore();
    }

    drawLabel(shown, x, y) {
        const context = this.context;
        const text = shown[0].toUpperCase() + shown.slice(1);
        Object.assign(context, {
            font: "600 12px system-ui",
            textAlign: "left",
            textBaseline: "middle",
            fillStyle: "#000c",
        });
        context.beginPath();
        context.roundRect(x, y, context.measureText(text).width + 14, 21, 5);
        context.fill();
        context.fillStyle = "#fff";
        context.fillText(text, x + 7, y + 11);
    }

    valuesOf(shown, x, y) {
        const {expected, actual} = this.pictures;
        return shown === "difference"
            ? actual.changeAt(expected, x, y)?.map(signed)
            : this.pictures[shown].valuesAt(x, y);
    }

    drawValues(pane, shown, origin) {
        const {context, scale} = this;
        const picture = this.pictures[shown];
        const lineHeight = Math.min(scale / 4.6, 16);
        Object.assign(context, {
            font: `${lineHeight * 0.9}px monospace`,
            textAlign: "center",
            textBaseline: "middle",
        });
        for (
            let y = Math.floor((pane.top - origin.y) / scale);
            origin.y + y * scale < pane.top + pane.height;
            y++
        ) {
            for (
                let x = Math.floor((pane.left - origin.x) / scale);
                origin.x + x * scale < pane.left + pane.width;
                x++
            ) {
                const color = picture.valuesAt(x, y);
                if (!color) {
                    continue;
                }
                const brightness = (0.3 * color[0] + 0.6 * color[1] + 0.1 * color[2]) / picture.white;
                context.fillStyle = brightness > 0.5 ? "#000" : "#fff";
                this.valuesOf(shown, x, y).forEach((value, line, all) =>
                    context.fillText(
                        value,
                        origin.x + (x + 0.5) * scale,
                        origin.y + (y + 0.5) * scale + (line - (all.length - 1) / 2) * lineHeight,
                    ),
                );
            }
        }
    }

    // What shows through a transparent picture.
    static checkers(context) {
        const tile = Object.assign(document.createElement("canvas"), {width: 16, height: 16}).getContext(
            "2d",
        );
        Object.assign(tile, {fillStyle: "#555"}).fillRect(0, 0, 16, 16);
        Object.assign(tile, {fillStyle: "#777"}).fillRect(0, 0, 8, 8);
        tile.fillRect(8, 8, 8, 8);
        return context.createPattern(tile.canvas, "repeat");
    }
}
