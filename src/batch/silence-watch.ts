/**
 * Calls `onSilence` once `isAlive` has said no for so many seconds on end, and returns a function that stops it.
 * It counts its own ticks and not the clock, so that time asleep or suspended is not taken for silence.
 */
export function watch(seconds: number, isAlive: () => boolean, onSilence: () => void): () => void {
  const tick = Math.min(seconds / 4, 1);
  let silence = 0;
  const timer = setInterval(() => {
    silence = isAlive() ? 0 : silence + tick;
    if (silence < seconds) return;
    clearInterval(timer);
    onSilence();
  }, 1000 * tick);
  return () => clearInterval(timer);
}
