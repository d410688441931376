// Turns each panel of the page into a viewer. Pictures keep their 16-bit levels, and a window maps them to colours afresh.

const LEVELS = 65536, MOST_ZOOM = 64, MISSING = [112, 96, 140];
const NEGATIVE = [70, 160, 255], POSITIVE = [255, 140, 50];

const clamp = (value, least, most) => Math.min(Math.max(value, least), most);

function rounded(value, digits = 4) {
    const number = Number(value.toPrecision(digits)), size = Math.abs(number);
    return size > 0 && (size < 1e-3 || size >= 1e6) ? number.toExponential() : `${number}`;
}

function add(parent, tag, properties = {}) {
    return parent.appendChild(Object.assign(document.createElement(tag), properties));
}

/** The colour of a share of the window: grey, or for differences black in the middle and a hue to each side. */
function colour(share, signed) {
    if (!signed) return [255 * share, 255 * share, 255 * share];
    return (share < 0.5 ? NEGATIVE : POSITIVE).map(part => part * Math.abs(2 * share - 1));
}

/** A colour that lets the picture under it show through, however strong it is. */
const tinted = share => [...POSITIVE, 200 * clamp(share, 0, 1)];

/** One picture. PackedPicture.cs defines the packing. */
class Layer {
    static async unpack(element) {
        const text = atob(element.dataset.levels), bytes = new Uint8Array(text.length);
        for (let i = 0; i < bytes.length; i++) bytes[i] = text.charCodeAt(i);
        const inflated = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate"));
        const planes = new Uint8Array(await new Response(inflated).arrayBuffer()), levels = new Uint16Array(planes.length / 2);
        for (let i = 0, level = 0; i < levels.length; i++) {
            const folded = planes[i] << 8 | planes[levels.length + i];
            levels[i] = level = (level + (folded >> 1 ^ -(folded & 1))) & 0xffff;
        }
        return new Layer(element, levels);
    }

    constructor({ dataset, textContent }, levels) {
        Object.assign(this, { levels, name: textContent, least: +dataset.least, most: +dataset.most });
        Object.assign(this, { rows: +dataset.rows, columns: +dataset.columns, tint: +dataset.tint });
        this.canvas = Object.assign(document.createElement("canvas"), { width: this.columns, height: this.rows });
        this.image = new ImageData(this.columns, this.rows);
    }

    value(level) {
        return this.least + (level - 1) * (this.most - this.least) / (LEVELS - 2);
    }

    paint(low, high, signed) {
        const table = new Uint8ClampedArray(4 * LEVELS).fill(255);
        table.set(MISSING);
        for (let level = 1; level < LEVELS; level++) {
            const value = this.value(level);
            table.set(this.tint ? tinted(value / this.tint) : colour(clamp((value - low) / (high - low), 0, 1), signed), 4 * level);
        }
        const colours = new Uint32Array(table.buffer), pixels = new Uint32Array(this.image.data.buffer), { levels } = this;
        for (let i = 0; i < pixels.length; i++) pixels[i] = colours[levels[i]];
        this.canvas.getContext("2d").putImageData(this.image, 0, 0);
    }
}

/** Shows one layer, or two on either side of a slider. Its camera looks at (x, y), in shares of the picture. */
class Figure {
    constructor(element, layers, camera, redraw) {
        Object.assign(this, { layers, camera, redraw, aspect: +element.dataset.aspect });
        this.axes = element.dataset.axes.split(",");
        this.bin = element.dataset.bin.split(",").map(Number);
        this.frame = add(element, "div", { className: "frame" });
        this.frame.style.aspectRatio = 1 / clamp(this.aspect, 0.25, 1.5);
        const ariaLabel = layers.map(layer => layer.name).join(" against ");
        this.canvas = add(this.frame, "canvas", { tabIndex: 0, role: "img", ariaLabel });
        this.readout = add(this.frame, "output", { className: "readout", ariaLive: "off" });
        if (layers.length > 1)
            this.slider = add(this.frame, "input", { type: "range", step: 0.5, ariaLabel: "Divider", oninput: redraw });
        this.listen();
        new ResizeObserver(redraw).observe(this.frame);
    }

    listen() {
        const { canvas } = this, arrows = { ArrowLeft: [40, 0], ArrowRight: [-40, 0], ArrowUp: [0, 40], ArrowDown: [0, -40] };
        let held = null;
        canvas.onpointerdown = event => { held = event; canvas.setPointerCapture(event.pointerId); this.read(event); };
        canvas.onlostpointercapture = () => { held = null; };
        canvas.onpointerleave = () => { this.readout.value = ""; };
        canvas.onpointermove = event => {
            if (held) this.pan(event.clientX - held.clientX, event.clientY - held.clientY);
            held &&= event;
            this.read(event);
        };
        canvas.ondblclick = event => this.zoom(event.shiftKey ? 0.5 : 2, event);
        canvas.onkeydown = event => {
            if (!arrows[event.key] || this.camera.zoom === 1) return;
            event.preventDefault();
            this.pan(...arrows[event.key]);
        };

        // The plain wheel scrolls the page. A pinch on a touchpad arrives as the wheel with Ctrl.
        canvas.addEventListener("wheel", event => {
            if (!event.ctrlKey && !event.metaKey) return;
            event.preventDefault();
            this.zoom(Math.exp(-clamp(event.deltaY, -40, 40) / 100), event);
        }, { passive: false });
    }

    /** Where the whole picture lies in the frame, after moving the camera so that it stays in sight. */
    place() {
        const { camera } = this, { clientWidth, clientHeight } = this.frame;
        const width = camera.zoom * Math.min(clientWidth, clientHeight / this.aspect), height = width * this.aspect;
        const kept = (middle, seen) => seen >= 1 ? 0.5 : clamp(middle, seen / 2, 1 - seen / 2);
        Object.assign(camera, { x: kept(camera.x, clientWidth / width), y: kept(camera.y, clientHeight / height) });
        return { left: clientWidth / 2 - camera.x * width, top: clientHeight / 2 - camera.y * height, width, height };
    }

    under({ offsetX, offsetY }) {
        const { left, top, width, height } = this.place();
        return { x: (offsetX - left) / width, y: (offsetY - top) / height };
    }

    pan(right, down) {
        const { width, height } = this.place();
        this.camera.x -= right / width;
        this.camera.y -= down / height;
        this.redraw();
    }

    zoom(factor, pointer) {
        const { camera } = this, { x, y } = pointer ? this.under(pointer) : camera;
        const zoom = clamp(camera.zoom * factor, 1, MOST_ZOOM), nearer = camera.zoom / zoom;
        Object.assign(camera, { zoom, x: x + (camera.x - x) * nearer, y: y + (camera.y - y) * nearer });
        this.redraw();
    }

    read(pointer) {
        const { x, y } = this.under(pointer), { rows, columns } = this.layers[0];
        const [row, column] = [Math.floor(y * rows), Math.floor(x * columns)];
        const values = this.layers.map(layer => {
            const level = layer.levels[row * columns + column];
            return level ? rounded(layer.value(level)) : "missing";
        });
        const where = this.axes[0] && `${this.axes[0]} ${row * this.bin[0]}, ${this.axes[1]} ${column * this.bin[1]}: `;
        this.readout.value = x >= 0 && x < 1 && y >= 0 && y < 1 ? where + values.join(" | ") : "";
    }

    draw() {
        const { canvas, frame } = this, { left, top, width, height } = this.place(), context = canvas.getContext("2d");
        canvas.width = Math.round(frame.clientWidth * devicePixelRatio);
        canvas.height = Math.round(frame.clientHeight * devicePixelRatio);
        frame.classList.toggle("zoomed", this.camera.zoom > 1);
        context.scale(devicePixelRatio, devicePixelRatio);

        // Strongly enlarged pixels stay square, since smoothing would pass for resolution.
        context.imageSmoothingEnabled = width < 4 * this.layers[0].columns && height < 4 * this.layers[0].rows;
        context.imageSmoothingQuality = "high";
        context.drawImage(this.layers[0].canvas, left, top, width, height);
        if (!this.slider) return;

        const divider = Math.round(frame.clientWidth * this.slider.value / 100);
        context.rect(divider, 0, frame.clientWidth, frame.clientHeight);
        context.clip();
        context.drawImage(this.layers[1].canvas, left, top, width, height);
        context.fillStyle = "#6cb0ff";
        context.fillRect(divider, 0, 1, frame.clientHeight);
    }
}

/** The two ends of a window, as numbers to type and as thumbs over a histogram. */
class WindowControl {
    constructor(parent, layer, start, signed, changed) {
        Object.assign(this, { signed, changed });

        // Half a window to each side, so that a few wild values do not crowd the thumbs together.
        const margin = (start[1] - start[0]) / 2;
        this.span = signed ? [start[0] - margin, start[1] + margin]
            : [clamp(layer.least, start[0] - margin, start[0]), clamp(layer.most, start[1], start[1] + margin)];
        const row = add(parent, "div", { className: "window" }), names = ["Lowest value shown", "Highest value shown"];
        const input = (holder, type, end, text) => add(holder, "input", {
            type, step: "any", ariaLabel: text, title: text, oninput: ({ target }) => this.move(end, target),
            ...type === "range" ? { min: 0, max: 1000, step: 1 } : { onchange: () => this.show() },
        });
        const lowest = input(row, "number", 0, names[0]), histogram = add(row, "div", { className: "histogram" });
        this.numbers = [lowest, input(row, "number", 1, names[1])];
        this.canvas = add(histogram, "canvas", { width: 512, height: 64 });
        this.thumbs = ["Low end", "High end"].map((name, end) => input(histogram, "range", end, name));
        this.counts = new Float64Array(128);
        for (const level of layer.levels)
            if (level) this.counts[Math.floor(this.share(layer.value(level)) * this.counts.length)]++;
        this.set(start);
    }

    share(value) {
        return (value - this.span[0]) / (this.span[1] - this.span[0]);
    }

    move(end, input) {
        const isThumb = input.type === "range", ends = [...this.ends], number = input.valueAsNumber;
        ends[end] = isThumb ? this.span[0] + number / 1000 * (this.span[1] - this.span[0]) : number;
        if (this.signed) ends[1 - end] = -ends[end];
        if (ends[0] < ends[1]) this.set(ends, isThumb ? null : input);
        else if (isThumb) this.show();
    }

    set(ends, beingTyped) {
        this.ends = ends;
        this.show(beingTyped);
        this.changed();
    }

    show(beingTyped) {
        const [low, high] = this.ends, digits = clamp(3 + Math.ceil(Math.log10(Math.max(-low, high) / (high - low))), 3, 9);
        this.ends.forEach((value, end) => {
            this.thumbs[end].value = 1000 * this.share(value);
            if (this.numbers[end] !== beingTyped) this.numbers[end].value = rounded(value, digits);
        });

        // The counts are on a logarithmic scale, or air would hide all else. Under them runs the colour of each value.
        const context = this.canvas.getContext("2d"), tallest = Math.log1p(Math.max(1, ...this.counts));
        context.clearRect(0, 0, 512, 64);
        this.counts.forEach((count, bar) => {
            const share = ((bar + 0.5) / this.counts.length - this.share(low)) / (this.share(high) - this.share(low));
            context.fillStyle = share >= 0 && share <= 1 ? "#8493a4" : "#8493a455";
            context.fillRect(4 * bar, 52, 4, -50 * Math.log1p(count) / tallest);
            context.fillStyle = `rgb(${colour(clamp(share, 0, 1), this.signed)})`;
            context.fillRect(4 * bar, 52, 4, 12);
        });
    }
}

async function startPanel(panel) {
    const elements = [...panel.querySelectorAll(".figure")], signed = panel.classList.contains("signed");
    const unpack = figure => Promise.all([...figure.querySelectorAll(".layer")].map(Layer.unpack));
    const pictures = await Promise.all(elements.map(unpack));
    const layers = pictures.flat(), start = [+panel.dataset.low, +panel.dataset.high];

    // However many events come, a frame is drawn once, and its colours are worked out only for a new window.
    let painted = null, request = 0;
    function draw() {
        if (painted !== control.ends) layers.forEach(layer => layer.paint(...control.ends, signed));
        painted = control.ends;
        figures.forEach(figure => figure.draw());
    }
    function redraw() {
        cancelAnimationFrame(request);
        request = requestAnimationFrame(draw);
    }

    const home = () => ({ zoom: 1, x: 0.5, y: 0.5 }), shared = panel.classList.contains("linked") ? home() : null;
    const figures = elements.map((element, index) => new Figure(element, pictures[index], shared ?? home(), redraw));
    const controls = add(panel, "div", { className: "controls" });
    panel.querySelector("figcaption").before(controls);
    const [main] = pictures[Math.max(0, elements.findIndex(element => element.classList.contains("marked")))];
    const control = new WindowControl(controls, main, start, signed, redraw);

    const buttons = add(controls, "div", { className: "buttons" });
    const button = (textContent, name, onclick) => add(buttons, "button", { textContent, title: name, ariaLabel: name, onclick });
    const zoom = factor => (shared ? figures.slice(0, 1) : figures).forEach(figure => figure.zoom(factor));
    button("−", "Zoom out", () => zoom(0.5));
    button("+", "Zoom in", () => zoom(2));
    button("Reset", "Reset the zoom and the window", () => { zoom(0); control.set(start); });
    draw();
}

for (const panel of document.querySelectorAll(".panel")) await startPanel(panel);
document.querySelector("main").ariaBusy = false;
