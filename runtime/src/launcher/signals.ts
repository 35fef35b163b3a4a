const SIGNALS: NodeJS.Signals[] = ['SIGINT', 'SIGTERM', 'SIGHUP'];

/** Holds off a signal to stop. The function that is returned then lets it end this process, if one came. */
export function onStopSignal(listener: (signal: NodeJS.Signals) => void): () => void {
  let received: NodeJS.Signals | undefined;
  const receive = (signal: NodeJS.Signals): void => listener((received = signal));
  for (const signal of SIGNALS) process.on(signal, receive);
  return () => {
    for (const signal of SIGNALS) process.off(signal, receive);
    if (!received) return;
    process.kill(process.pid, received);
    // Reached only if a global setup or a wrapper such as nyc listens too.
    process.exit(1);
  };
}
