import type { FileSource } from '../../shared/api/contract';
import type { Curve, CurveFile, CurveOptions } from '../../shared/api/curve-file';
import { baseName } from '../../shared/util/file-names';
import { latestResponse, type LatestResponse } from '../state/latest.svelte';
import type { Calibration } from './calibration.svelte';

/** Reads a file or table of levels by frequency. If there is a calibration, the chosen curve becomes its candidate. */
export class CurveReading {
  options: CurveOptions = $state.raw({});
  /** The curve is remembered by its label, because the file is read again whenever an option changes. */
  chosenLabel: string | undefined = $state();
  /** The models to choose from, if the file holds more than one. */
  models: string[] = $state.raw([]);
  readonly result: LatestResponse<CurveFile>;
  private source: FileSource | undefined = $state.raw();

  /** Must be called while a component initialises, because it creates effects. */
  constructor(
    private readonly calibration: () => Calibration | undefined,
    fixedOptions: CurveOptions = {},
  ) {
    this.result = latestResponse(
      'calibration.readCurves',
      () => this.source && { source: this.source, options: { ...this.options, ...fixedOptions } },
    );
    $effect(() => {
      const { problem } = this.result;
      if (problem?.field === 'model') this.models = problem.choices ?? [];
    });
    $effect(() => {
      const owner = calibration();
      if (!owner || !this.curve) return;
      owner.candidate = this.curve.points;
      return () => (owner.candidate = null);
    });
  }

  /** The file's name. It is empty for a typed table. */
  get name(): string {
    return this.source && 'path' in this.source ? baseName(this.source.path) : '';
  }

  get file(): CurveFile | null {
    return this.result.value;
  }

  /** The curve that the user chose, or else the one for the ear being calibrated, or else the first. */
  get curve(): Curve | undefined {
    const curves = this.file?.curves ?? [];
    return (
      curves.find(({ label }) => label === this.chosenLabel) ??
      curves.find(({ ear }) => ear === this.calibration()?.ear) ??
      curves[0]
    );
  }

  /** True if there is a curve and the user has answered every question about it. */
  get isReady(): boolean {
    return this.curve !== undefined && !this.curve.signInDoubt && !this.result.pending;
  }

  /**
   * Starts to read a source, or clears the result if it is undefined. The user's answers are reset, except
   * for a typed table, which is read again on each keystroke.
   */
  read(source: FileSource | undefined): void {
    this.source = source;
    if (source && 'bytes' in source) return;
    this.options = {};
    this.models = [];
    this.chosenLabel = undefined;
  }
}
