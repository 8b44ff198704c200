// Formulas are data. They are parsed by jsep and evaluated here, and are never run as code.
import jsep from 'jsep';
import { Refusal } from '../../util/refusal';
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
  /** What stands in if that track had no response. */
  fallback?: number;
}

export interface FormulaScope {
  valueOf(name: string): number;
  draw: DrawSource;
  thresholdOf(reference: ThresholdReference): number;
  /** Returns the participant's answer to a field of a form. */
  answerTo(field: string): number;
  /** Returns the trial's number in its track, from 1. */
  trialNumber(): number;
}

type Evaluate = (scope: FormulaScope) => number;

export interface Formula {
  /** Returns the value, which may be NaN or infinite. It makes the same draws, in the same order, on every call. */
  evaluate: Evaluate;
  /** The variables that it uses. */
  names: { name: string; position: number }[];
  thresholds: ThresholdReference[];
  usesForm: boolean;
  hasDraws: boolean;
  hasJumps: boolean;
  usesTrialNumber: boolean;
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

type Compare = (a: number, b: number) => boolean;
const COMPARISONS: Record<string, Compare | undefined> = {
  '<': (a, b) => a < b,
  '<=': (a, b) => a <= b,
  '>': (a, b) => a > b,
  '>=': (a, b) => a >= b,
  '==': (a, b) => a === b,
  '!=': (a, b) => a !== b,
};
/** The typographic signs, and MATLAB's. */
const OTHER_SPELLINGS: Record<string, string | undefined> = { '≤': '<=', '≥': '>=', '≠': '!=', '~=': '!=' };
const COMPARISON_PRECEDENCE = 7;
// A single = is parsed too, so that the message about it can say what to write.
for (const sign of [...Object.keys(OTHER_SPELLINGS), '=']) jsep.addBinaryOp(sign, COMPARISON_PRECEDENCE);

function comparisonOf(operator: string): Compare | undefined {
  return COMPARISONS[OTHER_SPELLINGS[operator] ?? operator];
}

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

function plainNumberOf(node: Node | undefined): number | undefined {
  if (node?.type === 'Literal') return typeof node.value === 'number' ? node.value : undefined;
  const isNegated = node?.type === 'UnaryExpression' && node.operator === '-';
  const size = isNegated ? plainNumberOf(node.argument as Node) : undefined;
  return size === undefined ? undefined : -size;
}

function compileThreshold(args: Node[], position: number, uses: Uses): Evaluate {
  const fallback = plainNumberOf(args.at(-1));
  const nameArgs = fallback === undefined ? args : args.slice(0, -1);
  const names = nameArgs.map((arg) => (arg.type === 'Literal' ? arg.value : undefined));
  const [experiment, condition = null] = names;
  const areNames = names.length <= 2 && names.every((name) => typeof name === 'string');
  if (!areNames || typeof experiment !== 'string') {
    throw new FormulaError(
      'Write threshold("experiment") or threshold("experiment", "condition"). A number may follow, for a track with no response.',
      position,
    );
  }
  const reference = {
    experiment,
    condition: condition as string | null,
    ...(fallback !== undefined && { fallback }),
  };
  uses.thresholds.push(reference);
  return (scope) => scope.thresholdOf(reference);
}

function compileParticipant(args: Node[], position: number, uses: Uses): Evaluate {
  const field = args.length === 1 && args[0].type === 'Literal' ? args[0].value : null;
  if (typeof field !== 'string' || !/^[\p{L}\d_]+$/u.test(field)) {
    throw new FormulaError(
      'Write participant("field"), with the name of a field in one of the study’s forms.',
      position,
    );
  }
  uses.usesForm = true;
  return (scope) => scope.answerTo(field);
}

function compileTrialNumber(args: Node[], position: number, uses: Uses): Evaluate {
  if (args.length > 0) throw new FormulaError('Write trial(), with nothing in the brackets.', position);
  uses.usesTrialNumber = true;
  return (scope) => scope.trialNumber();
}

/** The result is 1 if the comparison holds, 0 if it does not, and NaN if one side is NaN. */
function compileCondition(node: Node, position: number, uses: Uses): Evaluate {
  const compare = node.type === 'BinaryExpression' && comparisonOf(node.operator);
  if (!compare) {
    throw new FormulaError('Write if(a < b, x, y), with one of < <= > >= == and !=.', position);
  }
  const left = compile(node.left as Node, position, uses);
  const right = compile(node.right as Node, position, uses);
  return (scope) => {
    const a = left(scope);
    const b = right(scope);
    return Number.isNaN(a) || Number.isNaN(b) ? NaN : Number(compare(a, b));
  };
}

function compileCall(node: jsep.CallExpression, position: number, uses: Uses): Evaluate {
  const callee = node.callee as Node;
  const name = callee.type === 'Identifier' ? callee.name : '';
  if (name === 'threshold') return compileThreshold(node.arguments as Node[], position, uses);
  if (name === 'participant') return compileParticipant(node.arguments as Node[], position, uses);
  if (name === 'trial') return compileTrialNumber(node.arguments as Node[], position, uses);
  if (!Object.hasOwn(FUNCTIONS, name)) {
    const message = name
      ? `There is no function "${name}". There are: ${Object.keys(FUNCTIONS).join(', ')}, trial, participant and threshold.`
      : 'An operator, such as *, is missing before a bracket.';
    throw new FormulaError(message, position);
  }
  const { usage, argumentCounts, isRandom, hasJumps, apply } = FUNCTIONS[name];
  const count = node.arguments.length;
  if (count < argumentCounts[0] || count > argumentCounts[1]) {
    throw new FormulaError(`Write ${usage}.`, position);
  }
  if (isRandom) uses.hasDraws = true;
  if (hasJumps) uses.hasJumps = true;
  const args = node.arguments.map((arg, i) => {
    const isCondition = name === 'if' && i === 0;
    return (isCondition ? compileCondition : compile)(arg as Node, position, uses);
  });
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
    const message = comparisonOf(node.operator)
      ? 'A comparison can stand only at the start of if(a < b, x, y), and alone.'
      : `There is no operator ${node.operator}. There are + - * / and ^.`;
    throw new FormulaError(message, leftNode.position ?? position);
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
  const uses: Uses = {
    names: [],
    thresholds: [],
    usesForm: false,
    hasDraws: false,
    hasJumps: false,
    usesTrialNumber: false,
  };
  const evaluate = compile(tree, 0, uses);
  return { ...uses, evaluate };
}

/** Returns a sentence to follow the message that this formula gives no finite number, or an empty text. */
export function lookupHint(text: string): string {
  return /\blookup\s*\(/.test(text)
    ? ' In lookup(i, …), i must be a whole number from 1 to the number of values.'
    : '';
}
