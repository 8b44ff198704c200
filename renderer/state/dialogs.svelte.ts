import type { Component } from 'svelte';

export interface DialogProps<T> {
  /** Closes the dialog with a result. Null means that the user cancelled. */
  done(result: T | null): void;
}

interface OpenDialog {
  component: Component<object>;
  props: object;
}

class Dialogs {
  open: OpenDialog[] = $state.raw([]);
  /** How many of the system's own dialogs are open. */
  nativeCount = 0;
}

export const dialogs: Dialogs = new Dialogs();

/** Shows a modal dialog. Returns the result that it passes to `done`, or null if the user cancelled. */
export function showDialog<P extends object, T>(
  component: Component<P & DialogProps<T>>,
  props: NoInfer<Omit<P, 'done'>>,
): Promise<T | null> {
  return new Promise((resolve) => {
    const done = (result: T | null): void => {
      dialogs.open = dialogs.open.filter((other) => other !== entry);
      resolve(result);
    };
    const entry = { component: component as Component<object>, props: { ...props, done } };
    dialogs.open = [...dialogs.open, entry];
  });
}
