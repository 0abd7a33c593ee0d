// Pan and zoom, by the drawing's viewBox.

const MOST_SCALE = 4;
const MOST_FITTED_SCALE = 1.7;
const DRAG_PX = 5;

export class Viewport {
  constructor(frame, drawing) {
    this.frame = frame;
    this.drawing = drawing;
    const { width, height } = drawing.viewBox.baseVal;
    this.size = { width, height };
    this.fit();
    new ResizeObserver(() => (this.fitted ? this.fit() : this.show())).observe(frame);
    frame.addEventListener("wheel", (event) => this.wheel(event), { passive: false });
    frame.addEventListener("pointerdown", (event) => this.drag(event));
    frame.addEventListener("click", (event) => this.dragged && event.stopPropagation(), true);
  }

  get fittingScale() {
    const { clientWidth, clientHeight } = this.frame;
    const scales = [clientWidth / this.size.width, clientHeight / this.size.height];
    return Math.max(Math.min(...scales, MOST_FITTED_SCALE), 0.001);
  }

  fit() {
    this.scale = this.fittingScale;
    this.x = this.size.width / 2;
    this.y = this.size.height / 2;
    this.show();
    this.fitted = true;
  }

  // Brings a part of the drawing to the middle, as large as it may be.
  goTo({ x, y, width, height }) {
    const scales = [this.frame.clientWidth / width, this.frame.clientHeight / height];
    this.scale = Math.max(Math.min(...scales, MOST_FITTED_SCALE), this.fittingScale);
    this.x = x + width / 2;
    this.y = y + height / 2;
    this.show();
  }

  // The spot `dx`, `dy` pixels from the frame's middle stays where it is.
  zoom(factor, dx = 0, dy = 0) {
    const scale = Math.min(Math.max(this.scale * factor, this.fittingScale), MOST_SCALE);
    this.x += dx / this.scale - dx / scale;
    this.y += dy / this.scale - dy / scale;
    this.scale = scale;
    this.show();
  }

  wheel(event) {
    event.preventDefault();
    const box = this.frame.getBoundingClientRect();
    const step = event.deltaY * (event.deltaMode ? 0.05 : 0.0015);
    const [dx, dy] = [event.clientX - box.x - box.width / 2, event.clientY - box.y - box.height / 2];
    this.zoom(Math.exp(-step), dx, dy);
  }

  drag(start) {
    if (start.button !== 0 || !start.isPrimary) return;
    const { x, y } = this;
    const done = new AbortController();
    const listen = (type, act) => addEventListener(type, act, { signal: done.signal });
    this.dragged = false;
    listen("pointermove", (event) => {
      const [dx, dy] = [event.clientX - start.clientX, event.clientY - start.clientY];
      this.dragged ||= Math.hypot(dx, dy) > DRAG_PX;
      if (!this.dragged) return;
      this.x = x - dx / this.scale;
      this.y = y - dy / this.scale;
      this.show();
    });
    listen("pointerup", () => done.abort());
    listen("pointercancel", () => done.abort());
  }

  show() {
    this.fitted = false;
    this.x = Math.min(Math.max(this.x, 0), this.size.width);
    this.y = Math.min(Math.max(this.y, 0), this.size.height);
    const width = this.frame.clientWidth / this.scale;
    const height = this.frame.clientHeight / this.scale;
    const box = [this.x - width / 2, this.y - height / 2, width, height];
    this.drawing.setAttribute("viewBox", box.join(" "));
  }
}
