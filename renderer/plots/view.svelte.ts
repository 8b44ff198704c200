import { DEFAULT_VIEW, type Preview, type Range, type View } from '../../shared/api/views';
import type { Zoom } from './Plot.svelte';

/** How a screen's stimulus plots are set, and zoomed together. */
export class ViewState {
  view: View = $state.raw(DEFAULT_VIEW);

  get zoomed(): boolean {
    return this.view.timeMs !== null || this.view.frequencyHz !== null;
  }

  set(change: Partial<View>): void {
    this.view = { ...this.view, ...change };
  }

  readonly reset = (): void => this.set({ timeMs: null, frequencyHz: null });

  readonly zoomTime = (zoom: Zoom): void =>
    zoom ? this.set({ timeMs: zoom.x, frequencyHz: zoom.y ?? this.view.frequencyHz }) : this.reset();

  readonly zoomFrequency = (zoom: Zoom): void => (zoom ? this.set({ frequencyHz: zoom.x }) : this.reset());

  /** Zooms the time axis about its middle, for those who use no mouse. */
  stretch({ timeMs: [from, to] }: Preview, factor: number): void {
    const timeMs = [-1, 1].map((side) => (from + to) / 2 + (side * factor * (to - from)) / 2);
    this.set({ timeMs: timeMs as Range });
  }
}
