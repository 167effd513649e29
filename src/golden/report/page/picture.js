// Decodes the report's own PNG files: 8 or 16 bits, RGB or RGBA, not interlaced. A canvas would round away
// the low bits, and the colour of what is nearly transparent, and those are the values that people ask for.
"use strict";

class Picture {
    // `image` is an element whose source is a data URL.
    static async decode(image) {
        const file = Uint8Array.from(atob(image.src.split(",")[1]), character => character.charCodeAt(0));
        const view = new DataView(file.buffer);
        const pieces = [];
        for (let at = 8; at < file.length; at += 12 + view.getUint32(at)) {
            if (String.fromCharCode(...file.subarray(at + 4, at + 8)) === "IDAT") {
                pieces.push(file.subarray(at + 8, at + 8 + view.getUint32(at)));
            }
        }
        const stream = new Blob(pieces).stream().pipeThrough(new DecompressionStream("deflate"));
        const rows = new Uint8Array(await new Response(stream).arrayBuffer());
        const hasAlpha = (file[25] & 4) !== 0;
        return new Picture(view.getUint32(16), view.getUint32(20), hasAlpha ? 4 : 3, file[24] / 8, rows);
    }

    // Each of `rows` starts with the number of its filter.
    constructor(width, height, channels, sampleSize, rows) {
        Object.assign(this, {width, height, channels, sampleSize, rows});
        this.pixelSize = channels * sampleSize;
        this.rowSize = 1 + width * this.pixelSize;
        this.white = 256 ** sampleSize - 1;
        for (let y = 0; y < height; y++) {
            this.unfilterRow(y);
        }
        this.canvas = this.paint();
    }

    static predict(filter, left, above, corner) {
        if (filter < 4) {
            return filter === 0 ? 0 : filter === 1 ? left : filter === 2 ? above : (left + above) >> 1;
        }
        const fromLeft = Math.abs(above - corner);
        const fromAbove = Math.abs(left - corner);
        const fromCorner = Math.abs(left + above - 2 * corner);
        return fromLeft <= fromAbove && fromLeft <= fromCorner
            ? left
            : fromAbove <= fromCorner
              ? above
              : corner;
    }

    unfilterRow(y) {
        const {rows, rowSize, pixelSize} = this;
        const start = y * rowSize;
        for (let at = start + 1; at < start + rowSize; at++) {
            const hasLeft = at - start > pixelSize;
            const left = hasLeft ? rows[at - pixelSize] : 0;
            const above = y > 0 ? rows[at - rowSize] : 0;
            const corner = hasLeft && y > 0 ? rows[at - rowSize - pixelSize] : 0;
            rows[at] += Picture.predict(rows[start], left, above, corner);
        }
    }

    paint() {
        const pixels = new ImageData(this.width, this.height);
        let next = 0;
        for (let y = 0; y < this.height; y++) {
            for (let x = 0; x < this.width; x++) {
                const at = this.offsetOf(x, y);
                for (let channel = 0; channel < 4; channel++) {
                    pixels.data[next++] =
                        channel < this.channels ? this.rows[at + channel * this.sampleSize] : 255;
                }
            }
        }
        const canvas = Object.assign(document.createElement("canvas"), {
            width: this.width,
            height: this.height,
        });
        canvas.getContext("2d").putImageData(pixels, 0, 0);
        return canvas;
    }

    offsetOf(x, y) {
        return y * this.rowSize + 1 + x * this.pixelSize;
    }

    // The stored whole numbers, or null outside the picture.
    valuesAt(x, y) {
        if (x < 0 || y < 0 || x >= this.width || y >= this.height) {
            return null;
        }
        return Array.from({length: this.channels}, (_, channel) => {
            const at = this.offsetOf(x, y) + channel * this.sampleSize;
            return this.sampleSize === 2 ? this.rows[at] * 256 + this.rows[at + 1] : this.rows[at];
        });
    }

    // This picture's values less the other's, in this one's steps; null where either has no pixel.
    changeAt(other, x, y) {
        const [own, others] = [this.valuesAt(x, y), other.valuesAt(x, y)];
        if (!own || !others) {
            return null;
        }
        return Array.from(
            {length: Math.max(own.length, others.length)},
            (_, channel) =>
                (own[channel] ?? this.white) -
                Math.round(((others[channel] ?? other.white) * this.white) / other.white),
        );
    }
}
