export interface Progress {
  step(text: string): void;
  stop(): void;
}

/** A spinner with the step's running time on a terminal, and a line for each step elsewhere. */
export async function createProgress(stream: NodeJS.WriteStream): Promise<Progress> {
  if (!stream.isTTY) return { step: (text) => void stream.write(`${text}…\n`), stop: () => {} };
  const { createSpinner } = await import('nanospinner');
  let finish: ((isDone: boolean) => void) | undefined;
  return {
    step(text) {
      finish?.(true);
      const started = Date.now();
      const label = (): string => `${text} (${Math.round((Date.now() - started) / 1000)} s)`;
      // Spun by hand: started, it would take over Ctrl-C and exit before the files are restored.
      const spinner = createSpinner(text, { stream });
      const timer = setInterval(() => spinner.update({ text: label() }).spin(), 100).unref();
      finish = (isDone) => {
        clearInterval(timer);
        if (isDone) spinner.success({ text: label() });
        else spinner.stop({ text: label(), mark: '·' });
      };
    },
    stop() {
      finish?.(false);
      finish = undefined;
    },
  };
}
