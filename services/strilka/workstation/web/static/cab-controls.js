// The levers, handles and switch of one cab, by mouse and by keyboard.

import { words } from "./cab-words.js";
import { byId, setText } from "./dom.js";
import { line, post } from "./journal.js";

const NOTCH = 25;

export class Controls {
  constructor(id, onOutcome) {
    this.id = id;
    this.onOutcome = onOutcome;
    // Power above zero, and brake below.
    this.lever = 0;
    this.isMoving = false;
    this.handwork = Promise.resolve();
    this.isSwitchedOn = false;
    this.unanswered = 0;

    const press = (handle) => this.byHand(line`press ${id} ${handle}`);
    const actions = {
      coast: ["KeyC", () => this.move(0)],
      "full-brake": ["KeyB", () => this.move(-100)],
      lower: ["Space", () => press("lower")],
      upper: ["KeyU", () => press("upper")],
      both: ["KeyX", () => press("both")],
      "without-als": ["KeyA", () => this.flip()],
    };
    for (const [name, [, act]] of Object.entries(actions)) byId(name).addEventListener("click", act);
    byId("power").addEventListener("input", ({ target }) => this.move(target.valueAsNumber));
    byId("brake").addEventListener("input", ({ target }) => this.move(-target.valueAsNumber));

    addEventListener("keydown", (event) => {
      if (event.ctrlKey || event.metaKey || event.altKey) return;
      const notches = { ArrowUp: 1, ArrowDown: -1 }[event.code];
      const name = Object.keys(actions).find((each) => actions[each][0] === event.code);
      if (notches || name || (event.repeat && event.key === "Enter")) event.preventDefault();
      if (notches && !byId("controls").disabled) this.move(this.lever + notches * NOTCH);
      // A key that is held down repeats, and that must not answer a vigilance check.
      if (name && !event.repeat && !byId(name).matches(":disabled")) actions[name][1]();
    });
    // Or else it would also press whichever button has the focus.
    addEventListener("keyup", (event) => event.code === "Space" && event.preventDefault());
  }

  // One line at a time, so that an earlier setting cannot overtake a later one.
  async move(lever) {
    this.lever = Math.max(-100, Math.min(100, lever));
    this.draw();
    if (this.isMoving) return;
    this.isMoving = true;
    for (let sent = null; sent !== this.lever; ) {
      sent = this.lever;
      this.onOutcome(await post(line`drive ${this.id} ${sent < 0 ? "brake" : "power"} ${Math.abs(sent)}`));
    }
    this.isMoving = false;
  }

  flip() {
    this.isSwitchedOn = !this.isSwitchedOn;
    this.draw();
    this.byHand(line`without-als ${this.id} ${this.isSwitchedOn ? "on" : "off"}`);
  }

  // In order, and never so many that an old press could answer a later check.
  byHand(text) {
    if (this.unanswered > 2) return;
    this.unanswered += 1;
    this.handwork = this.handwork.then(async () => {
      this.onOutcome(await post(text));
      this.unanswered -= 1;
    });
  }

  show(train, mayDrive) {
    byId("controls").disabled = !train || !mayDrive;
    for (const each of document.querySelectorAll(".handles button")) each.disabled = !train?.fitted;
    if (train && !this.isMoving) this.lever = -train.brake_percent || train.power_percent;
    if (train && !this.unanswered) this.isSwitchedOn = train.without_als;
    this.draw();
  }

  draw() {
    for (const [name, share] of [["power", Math.max(0, this.lever)], ["brake", Math.max(0, -this.lever)]]) {
      byId(name).value = share;
      setText(byId(`${name}-set`), words.percent(share));
    }
    byId("without-als").ariaPressed = this.isSwitchedOn;
    setText(byId("switch"), words.withoutAls(this.isSwitchedOn));
  }
}
