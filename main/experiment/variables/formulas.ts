import type { FormulaReport } from '../../../shared/api/experiment-views';
import type { Experiment } from '../../../shared/model/experiments/experiment';
import {
  FormulaError,
  parseFormula,
  type Formula,
  type ThresholdReference,
} from '../../../shared/model/formulas/formula';
import { describeAddress, type Variable } from '../../../shared/model/experiments/variables';
import { cached } from '../../../shared/util/lazy';
import { closestName } from '../../../shared/util/validation';

/** The formula of a variable, or of an entry of the experiment's `set`. */
export interface ParsedFormula {
  /** Names it in a message. */
  label: string;
  text: string;
  /** Null if it has a mistake, or if the procedure's value replaces it. */
  formula: Formula | null;
  problem: FormulaReport['problem'];
  /** The variables that it uses, directly or through others. */
  inputs: Set<string>;
  /** Whether it or one of its inputs makes a draw, or uses the trial's number. */
  changesByTrial: boolean;
}

const parsed = new WeakMap<Experiment, Formulas>();

/** The parsed formulas of an experiment, with their mistakes and what each depends on. */
export class Formulas {
  /** One for each of the experiment's `variables`, in order. */
  readonly variables: ParsedFormula[] = [];
  /** One for each entry of the experiment's `set`. */
  readonly set: ParsedFormula[];
  /** The name of the variable that the procedure moves, if it moves one. */
  readonly variedName: string | null;

  private constructor(private readonly experiment: Experiment) {
    const { vary, variables, set } = experiment;
    this.variedName = vary && 'variable' in vary ? vary.variable : null;
    for (const variable of variables) this.variables.push(this.parseVariable(variable));
    this.set = set.map((entry) =>
      this.parse(`The formula for ${describeAddress(entry)}`, entry.formula, 'interval'),
    );
    this.markUnusedVariables();
  }

  static of(experiment: Experiment): Formulas {
    return cached(parsed, experiment, () => new Formulas(experiment));
  }

  /** The earlier results that the formulas need. */
  get thresholds(): ThresholdReference[] {
    const all = [...this.variables, ...this.set].flatMap(({ formula }) => formula?.thresholds ?? []);
    return [...new Map(all.map((reference) => [JSON.stringify(reference), reference])).values()];
  }

  /** True if any of the formulas has this property. */
  any(property: 'hasJumps' | 'usesTrialNumber'): boolean {
    return [...this.variables, ...this.set].some(({ formula }) => formula?.[property]);
  }

  /** Returns the earlier results that a formula uses, directly or through variables. */
  thresholdsIn({ formula, inputs }: ParsedFormula): ThresholdReference[] {
    const used = this.variables.filter((_, i) => inputs.has(this.experiment.variables[i].name));
    return [formula, ...used.map((variable) => variable.formula)].flatMap((each) => each?.thresholds ?? []);
  }

  /** True if a formula uses an earlier threshold or the answer to a form, directly or through variables. */
  dependsOnParticipant(parsedFormula: ParsedFormula): boolean {
    const used = this.variables.filter((_, i) => parsedFormula.inputs.has(this.experiment.variables[i].name));
    const usesForm = [parsedFormula, ...used].some(({ formula }) => formula?.usesForm);
    return usesForm || this.thresholdsIn(parsedFormula).length > 0;
  }

  /** Returns a sentence for each mistake, with its place. */
  faults(): string[] {
    return [...this.variables, ...this.set].flatMap(({ label, text, problem }) => {
      if (!problem) return [];
      const place = problem.position === null ? '' : `, at character ${problem.position + 1} of "${text}"`;
      return `${label}${place}: ${problem.message}`;
    });
  }

  /** True if the formula's value follows the procedure's. */
  followsProcedure({ inputs }: ParsedFormula): boolean {
    return this.variedName !== null && inputs.has(this.variedName);
  }

  private parseVariable({ name, formula: text, per }: Variable): ParsedFormula {
    const label = `The variable ${name}`;
    const isVaried = name === this.variedName;
    const result = this.parse(label, isVaried && text.trim() === '' ? '0' : text, per);
    const firstIndex = this.experiment.variables.findIndex((other) => other.name === name);
    if (firstIndex < this.variables.length) {
      result.problem = { message: 'Another variable has the same name. Rename one.', position: null };
    }
    return isVaried ? { ...result, formula: null, inputs: new Set(), changesByTrial: false } : result;
  }

  private parse(label: string, text: string, per: Variable['per']): ParsedFormula {
    const result: ParsedFormula = {
      label,
      text,
      formula: null,
      problem: null,
      inputs: new Set(),
      changesByTrial: false,
    };
    try {
      const formula = parseFormula(text);
      result.changesByTrial = formula.hasDraws || formula.usesTrialNumber;
      for (const { name, position } of formula.names) {
        const input = this.requireInput(name, position, per);
        for (const each of [name, ...input.inputs]) result.inputs.add(each);
        result.changesByTrial ||= input.changesByTrial;
      }
      result.formula = formula;
    } catch (error) {
      if (!(error instanceof FormulaError)) throw error;
      result.problem = { message: error.message, position: error.position };
    }
    return result;
  }

  /** Returns the variable of this name, which must be among those that are parsed already. */
  private requireInput(name: string, position: number, per: Variable['per']): ParsedFormula {
    const names = this.experiment.variables.map((variable) => variable.name);
    const index = names.indexOf(name);
    if (index < 0) {
      const guess = closestName(name, names);
      throw new FormulaError(
        `There is no variable "${name}".${guess ? ` Did you mean "${guess}"?` : ''}`,
        position,
      );
    }
    if (index >= this.variables.length) {
      throw new FormulaError(`"${name}" has no value yet. A variable can use only those above it.`, position);
    }
    if (per === 'trial' && this.experiment.variables[index].per === 'interval') {
      throw new FormulaError(
        `"${name}" is computed for each interval, so this variable must be too.`,
        position,
      );
    }
    return this.variables[index];
  }

  private markUnusedVariables(): void {
    // A formula with a mistake may be the one that was meant to use a variable.
    if ([...this.variables, ...this.set].some(({ problem }) => problem)) return;
    for (const [index, { name }] of this.experiment.variables.entries()) {
      if (this.set.some(({ inputs }) => inputs.has(name))) continue;
      const message = 'No stimulus uses it. Use it in a field’s formula, or remove it.';
      this.variables[index].problem = { message, position: null };
    }
  }
}
