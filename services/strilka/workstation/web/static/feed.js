// The station's state, pushed by the server at least once a second.

const SILENT_MS = 2500;
const GIVE_UP_MS = 6000;
const RETRY_MS = 1000;

// Calls `onView` with each state, and with null when what was last heard can no longer be trusted.
export function watch({ onGreeting, onView }) {
  const socket = new WebSocket(new URL("/page/state", location.href.replace(/^http/, "ws")));
  let greeted = false;
  let timers = [];

  function expect() {
    timers.forEach(clearTimeout);
    timers = [setTimeout(onView, SILENT_MS, null), setTimeout(startAgain, GIVE_UP_MS)];
  }

  function startAgain() {
    timers.forEach(clearTimeout);
    socket.onclose = socket.onmessage = null;
    socket.close();
    setTimeout(watch, RETRY_MS, { onGreeting, onView });
    onView(null);
  }

  socket.onclose = startAgain;
  socket.onmessage = (event) => {
    // If a state cannot be shown, this throws before the timers are put off, and the page goes stale.
    (greeted ? onView : onGreeting)(JSON.parse(event.data));
    greeted = true;
    expect();
  };
  expect();
}
