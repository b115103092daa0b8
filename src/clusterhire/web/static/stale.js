// The mark on whatever shows a plan that was made under other tables or terms than those on screen.

export const isReplanning = ({ running }) => ["best", "fewest"].includes(running?.task) && !running.is_stale;

// Empty for a plan that is current.
export function staleWords(state) {
  if (!state.plan?.is_stale) return "";
  const next = isReplanning(state) ? " A new one is on its way." : state.error ? " No new one was found." : "";
  return `The tables or terms have changed since this plan was made.${next}`;
}
