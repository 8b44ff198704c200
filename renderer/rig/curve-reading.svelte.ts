import type { FileSource } from '../../shared/api/contract';
import type { Curve, CurveFile, CurveOptions } from '../../shared/api/curve-file';
import { lastPart } from '../../shared/util/file-names';
import { latestResponse, type LatestResponse } from '../state/latest.svelte';
import type { Calibration } from './calibration.svelte';

/** A response file on its way in, with the chosen curve shown as the calibration's candidate. */
export class CurveReading {
  options: CurveOptions = $state.raw({});
  /** By label, since the file is read again whenever an option changes. */
  chosenLabel: string | undefined = $state();
  /** The models that the file has asked to choose from. */
  models: string[] = $state.raw([]);
  readonly result: LatestResponse<CurveFile>;
  private source: FileSource | undefined = $state.raw();

  /** Must be made while a component starts. */
  constructor(private readonly calibration: () => Calibration) {
    this.result = latestResponse(
      'calibration.readCurves',
      () => this.source && { source: this.source, options: this.options },
    );
    $effect(() => {
      const { problem } = this.result;
      if (problem?.field === 'model') this.models = problem.choices ?? [];
    });
    $effect(() => {
      const owner = calibration();
      if (!this.curve) return;
      owner.candidate = this.curve.points;
      return () => (owner.candidate = null);
    });
  }

  get name(): string {
    return this.source && 'path' in this.source ? lastPart(this.source.path) : '';
  }

  get file(): CurveFile | null {
    return this.result.value;
  }

  get curve(): Curve | undefined {
    const curves = this.file?.curves ?? [];
    return (
      curves.find(({ label }) => label === this.chosenLabel) ??
      curves.find(({ ear }) => ear === this.calibration().ear) ??
      curves[0]
    );
  }

  /** True once there is a curve, and no question about it is open. */
  get isSettled(): boolean {
    return this.curve !== undefined && !this.curve.signInDoubt && !this.result.pending;
  }

  read(source: FileSource | undefined): void {
    this.source = source;
    if (source && 'bytes' in source) return;
    [this.options, this.models, this.chosenLabel] = [{}, [], undefined];
  }
}
