// Asks the server for the next update of a run, but only once the last one is on screen.
// Streamlit's `run_every` asks at a fixed rate, which on a busy machine is faster than the
// browser can draw: the answers pile up, and the page stops responding, even to Stop.

const MIN_PAUSE_MS = 350;
const RETRY_MS = 5000;

const pause = (milliseconds) => new Promise((resolve) => setTimeout(resolve, milliseconds));

export default function ({ data, parentElement, setTriggerValue }) {
  const turn = (parentElement.turn = {});
  const isCurrent = () => parentElement.turn === turn;

  async function ask() {
    const began = performance.now();
    do await new Promise(requestAnimationFrame);
    while (isCurrent() && document.querySelector(".mpdptw-chart[aria-busy=true]"));
    // Pausing for at least as long as the drawing took leaves the browser time to handle input.
    const rest = Math.max(MIN_PAUSE_MS, MIN_PAUSE_MS * data.position, performance.now() - began);
    await pause(Math.min(rest, RETRY_MS));
    while (isCurrent()) {
      setTriggerValue("due", true);
      await pause(RETRY_MS);
    }
  }

  // This lets a test or a benchmark tell when the page has stopped updating.
  (parentElement.host ?? parentElement).dataset.active = data.active;
  if (data.active) ask();
  return () => {
    if (isCurrent()) parentElement.turn = undefined;
  };
}
