import { DEFAULT_VIEW, type Preview, type View } from '../../shared/api/views';
import type { Zoom } from './Plot.svelte';

/** The view settings and the zoom that all stimulus plots of one screen share. */
export class ViewState {
  view: View = $state.raw(DEFAULT_VIEW);

  get zoomed(): boolean {
    return this.view.timeMs !== null || this.view.frequencyHz !== null;
  }

  set(change: Partial<View>): void {
    this.view = { ...this.view, ...change };
  }

  /** Resets the zoom, and keeps the other settings. */
  readonly reset = (): void => this.set({ timeMs: null, frequencyHz: null });

  /** Zooms the time axis, and also the frequency axis if the zoom has a y range. Null resets both. */
  readonly zoomTime = (zoom: Zoom): void => {
    if (!zoom) return this.reset();
    this.set({ timeMs: zoom.x, frequencyHz: zoom.y ?? this.view.frequencyHz });
  };

  /** Zooms the frequency axis. Null resets both axes. */
  readonly zoomFrequency = (zoom: Zoom): void => {
    if (!zoom) return this.reset();
    this.set({ frequencyHz: zoom.x });
  };

  /** Multiplies the length of the time range by `factor`, about its middle. A factor below 1 zooms in. */
  scaleTimeRange({ timeMs: [fromMs, toMs] }: Preview, factor: number): void {
    const middleMs = (fromMs + toMs) / 2;
    const halfLengthMs = (factor * (toMs - fromMs)) / 2;
    this.set({ timeMs: [middleMs - halfLengthMs, middleMs + halfLengthMs] });
  }
}
