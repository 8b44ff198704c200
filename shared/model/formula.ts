// Formulas are data. They are parsed by jsep and evaluated here, and are never run as code.
import jsep from 'jsep';
import { Refusal } from '../util/refusal';
import { FUNCTIONS, type DrawSource } from './formula-functions';

/** A mistake in a formula. `position` is the index of the character at which it lies. */
export class FormulaError extends Refusal {
  constructor(
    message: string,
    readonly position: number,
  ) {
    super(message);
  }
}

/** Names an earlier result of the same participant. */
export interface ThresholdReference {
  experiment: string;
  condition: string | null;
}

export interface FormulaScope {
  valueOf(name: string): number;
  draw: DrawSource;
  thresholdOf(reference: ThresholdReference): number;
}

type Evaluate = (scope: FormulaScope) => number;

export interface Formula {
  /** Returns the value, which may be NaN or infinite. It makes the same draws, in the same order, on every call. */
  evaluate: Evaluate;
  /** The variables that it uses. */
  names: { name: string; position: number }[];
  thresholds: ThresholdReference[];
  hasDraws: boolean;
}

type Node = jsep.CoreExpression & { position?: number };
type Uses = Omit<Formula, 'evaluate'>;

const OPERATORS: Record<string, ((a: number, b: number) => number) | undefined> = {
  '+': (a, b) => a + b,
  '-': (a, b) => a - b,
  '*': (a, b) => a * b,
  '/': (a, b) => a / b,
  '^': (a, b) => a ** b,
};

// jsep binds a minus sign tighter than any binary operator, which would make −2^2 equal 4. So a power is read
// together with its base, as one token. This also notes where each token starts.
let isReadingBase = false;
jsep.hooks.add('gobble-token', function readPower(this: jsep.HookScope, env: { node?: jsep.Expression }) {
  const isInnerCall = isReadingBase;
  isReadingBase = false;
  if (isInnerCall || this.char === '-' || this.char === '+') return;
  const position = this.index;
  isReadingBase = true;
  const base = this.gobbleToken();
  if (!base) return;
  env.node = { position, ...base };
  this.gobbleSpaces();
  if (this.char !== '^') return;
  this.index++;
  const exponent = this.gobbleToken();
  if (!exponent) this.throwError('Expected a number after ^');
  env.node = { type: 'BinaryExpression', operator: '^', left: env.node, right: exponent, position };
});

function compileThreshold(args: Node[], position: number, uses: Uses): Evaluate {
  const names = args.map((arg) => (arg.type === 'Literal' ? arg.value : undefined));
  const [experiment, condition = null] = names;
  const areNames = names.length <= 2 && names.every((name) => typeof name === 'string');
  if (!areNames || typeof experiment !== 'string') {
    throw new FormulaError(
      'Write threshold("experiment") or threshold("experiment", "condition").',
      position,
    );
  }
  const reference = { experiment, condition: condition as string | null };
  uses.thresholds.push(reference);
  return (scope) => scope.thresholdOf(reference);
}

function compileCall(node: jsep.CallExpression, position: number, uses: Uses): Evaluate {
  const callee = node.callee as Node;
  const name = callee.type === 'Identifier' ? callee.name : '';
  if (name === 'threshold') return compileThreshold(node.arguments as Node[], position, uses);
  if (!Object.hasOwn(FUNCTIONS, name)) {
    const message = name
      ? `There is no function "${name}". There are: ${Object.keys(FUNCTIONS).join(', ')} and threshold.`
      : 'An operator, such as *, is missing before a bracket.';
    throw new FormulaError(message, position);
  }
  const { usage, argumentCounts, isRandom, apply } = FUNCTIONS[name];
  const count = node.arguments.length;
  if (count < argumentCounts[0] || count > argumentCounts[1]) {
    throw new FormulaError(`Write ${usage}.`, position);
  }
  if (isRandom) uses.hasDraws = true;
  const args = node.arguments.map((arg) => compile(arg as Node, position, uses));
  return (scope) =>
    apply(
      args.map((arg) => arg(scope)),
      scope.draw,
    );
}

function compileBinary(node: jsep.BinaryExpression, position: number, uses: Uses): Evaluate {
  const operator = OPERATORS[node.operator];
  const leftNode = node.left as Node;
  if (!operator) {
    throw new FormulaError(
      `There is no operator ${node.operator}. There are + - * / and ^.`,
      leftNode.position ?? position,
    );
  }
  const left = compile(leftNode, position, uses);
  const right = compile(node.right as Node, position, uses);
  return (scope) => operator(left(scope), right(scope));
}

function compile(node: Node, outerPosition: number, uses: Uses): Evaluate {
  const position = node.position ?? outerPosition;
  if (node.type === 'Literal' && typeof node.value === 'number') return () => node.value as number;
  if (node.type === 'Identifier') {
    if (node.name === 'pi') return () => Math.PI;
    uses.names.push({ name: node.name, position });
    return (scope) => scope.valueOf(node.name);
  }
  if (node.type === 'UnaryExpression' && (node.operator === '-' || node.operator === '+')) {
    const argument = compile(node.argument as Node, position, uses);
    return node.operator === '-' ? (scope) => -argument(scope) : argument;
  }
  if (node.type === 'BinaryExpression') return compileBinary(node, position, uses);
  if (node.type === 'CallExpression') return compileCall(node, position, uses);
  if (node.type === 'Compound') {
    const second = node.body[1] as Node | undefined;
    if (!second) throw new FormulaError('The formula is empty.', 0);
    throw new FormulaError(
      'An operator is missing here. A decimal is written with a point.',
      second.position ?? position,
    );
  }
  throw new FormulaError(
    'A formula holds only numbers, variables, functions, brackets and + - * / ^.',
    position,
  );
}

/** Pasted text often has typographic signs. Each is replaced by one character, so that positions stay. */
function withAsciiSigns(text: string): string {
  const parts = text.replace(/[“”]/g, '"').split(/("[^"]*"|'[^']*')/);
  return parts.map((part, i) => (i % 2 ? part : part.replace(/[−–]/g, '-').replace(/[×·]/g, '*'))).join('');
}

/** Parses a formula. Throws a FormulaError for a mistake in it. Whether its variables exist is not checked. */
export function parseFormula(text: string): Formula {
  let tree: Node;
  try {
    tree = jsep(withAsciiSigns(text)) as Node;
  } catch (error) {
    isReadingBase = false;
    const { description, index } = error as { description: string; index: number };
    throw new FormulaError(`${description.trim()}.`, Math.min(index, text.length));
  }
  const uses: Uses = { names: [], thresholds: [], hasDraws: false };
  const evaluate = compile(tree, 0, uses);
  return { ...uses, evaluate };
}
