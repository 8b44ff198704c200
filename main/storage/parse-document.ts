import { findNodeAtLocation, parseTree, printParseErrorCode, visit } from 'jsonc-parser/lib/esm/main.js';
import { z } from 'zod';
import { FORMAT_VERSION, type FileKind } from '../../shared/model/file-kinds';
import { lazy } from '../../shared/util/lazy';
import { Refusal } from '../../shared/util/refusal';
import { describeIssue, describePath, valueAt } from '../../shared/util/validation';
import { decodeText, garbledPart, GUESSED_ENCODING } from '../disk/text';
import { fieldsAt, similarFields } from './similar-fields';

/** A kind of JSON document that users keep, and may edit by hand. */
export interface Format<T> extends FileKind {
  schema: z.ZodType<T>;
  /** Returns a sentence for each value in a valid file that the schema reads as another. */
  warningsOf?(data: unknown): string[];
}

interface OpenBracket {
  /** The field whose value it is. It is empty for an entry of a list. */
  field: string;
  entryCount: number;
  /** The names of the fields inside it so far. */
  fields: Set<string>;
  latestField?: string;
}

const MAX_LISTED_ISSUES = 6;
const MAX_NESTING_DEPTH = 32;
/** A list this short takes little memory, and is left to the schema. Finding the limits would slow every start. */
const SHORT_LIST_ENTRIES = 1000;
const SYNTAX_MESSAGES: Record<string, string> = {
  CommaExpected: 'a comma is missing before this',
  ColonExpected: 'a colon is missing',
  PropertyNameExpected: 'a field name in double quotes should stand here; is there a comma too many?',
  ValueExpected: 'a value should stand here; is there a comma too many?',
  CloseBraceExpected: 'a closing } is missing; is the file cut short?',
  CloseBracketExpected: 'a closing ] is missing; is the file cut short?',
  UnexpectedEndOfString: 'a closing quote is missing',
  InvalidCommentToken: 'JSON has no comments; use the "notes" field',
  InvalidEscapeCharacter: 'a backslash must be doubled, or written as /',
  InvalidSymbol: 'this is not JSON; text needs straight double quotes, and a number a decimal point',
  EndOfFileExpected: 'there is more after the end',
};

/**
 * Returns the name of each field in a schema, at any depth, with the most entries that a field of that name may
 * have. That is Infinity unless it is a list with a limit.
 */
function listLimits(schema: z.ZodType): Map<string, number> {
  const limits = new Map<string, number>();
  const jsonSchema = z.toJSONSchema(schema, { io: 'input', unrepresentable: 'any' });
  // JSON.stringify is used only to visit every nested key.
  JSON.stringify(jsonSchema, (key, value: unknown) => {
    const fields = key === 'properties' ? Object.entries(value as Record<string, { maxItems?: number }>) : [];
    for (const [name, { maxItems = Infinity }] of fields) {
      limits.set(name, Math.max(maxItems, limits.get(name) ?? 0));
    }
    return value;
  });
  return limits;
}

/**
 * Throws a Refusal with the line and column of a syntax error, which JSON.parse does not report. Also refuses
 * a field that is given twice, which JSON.parse accepts, and a list that is too long, before it takes any memory.
 */
function checkSyntax(text: string, name: string, format: Format<unknown>): void {
  const refuse = (line: number, column: number, cause: string): never => {
    const sentence = cause.endsWith('?') ? cause : `${cause}.`;
    throw new Refusal(`${name}, line ${line + 1}, column ${column + 1}: ${sentence}`);
  };
  const limits = lazy(() => listLimits(format.schema));
  const limitOf = (field: string): number => limits().get(field) ?? Infinity;
  const openBrackets: OpenBracket[] = [];
  const begin = (_offset: number, _length: number, line: number, column: number): void => {
    const field = openBrackets.at(-1)?.latestField ?? '';
    openBrackets.push({ field, entryCount: 1, fields: new Set() });
    if (openBrackets.length > MAX_NESTING_DEPTH) refuse(line, column, 'the brackets are nested too deeply');
  };
  const end = (): void => {
    openBrackets.pop();
  };
  visit(
    text,
    {
      onObjectBegin: begin,
      onArrayBegin: begin,
      onSeparator(character, _offset, _length, line, column) {
        if (character !== ',') return;
        const bracket = openBrackets[openBrackets.length - 1];
        bracket.entryCount += 1;
        const limit = bracket.entryCount > SHORT_LIST_ENTRIES ? limitOf(bracket.field) : Infinity;
        if (bracket.entryCount > limit) {
          refuse(line, column, `"${bracket.field}" has more than the limit of ${limit} entries. Use fewer`);
        }
      },
      onObjectEnd: end,
      onArrayEnd: end,
      onObjectProperty(field, _offset, _length, line, column) {
        const bracket = openBrackets[openBrackets.length - 1];
        if (bracket.fields.has(field)) refuse(line, column, `"${field}" is given twice. Remove one`);
        bracket.fields.add(field);
        bracket.latestField = field;
      },
      onError(code, _offset, _length, line, column) {
        const cause = SYNTAX_MESSAGES[printParseErrorCode(code)] ?? 'this is not valid JSON';
        refuse(line, column, `syntax error: ${cause}`);
      },
    },
    { disallowComments: true },
  );
}

/** Returns one line of text for each of the first few problems. */
function describeIssues(
  issues: z.core.$ZodIssue[],
  data: unknown,
  schema: z.ZodType,
  text: string,
): string[] {
  const tree = parseTree(text);
  const lineOf = (path: PropertyKey[]): number => {
    const node = tree && findNodeAtLocation(tree, path as (string | number)[]);
    // A missing field is reported at the object that should hold it.
    if (!node && path.length > 0) return lineOf(path.slice(0, -1));
    const textBefore = text.slice(0, node?.offset ?? 0);
    return textBefore.split('\n').length;
  };
  const jsonSchema = z.toJSONSchema(schema, { io: 'input', unrepresentable: 'any' });
  const describeUnknownField = (path: PropertyKey[], key: string): string => {
    const guesses = similarFields(key, fieldsAt(jsonSchema, data, path));
    const subject = describePath(data, path) || 'the file';
    const remedy = guesses.length > 0 ? `Did you mean "${guesses.join('" or "')}"?` : 'Remove it.';
    return `line ${lineOf([...path, key])}: ${subject} has no field "${key}". ${remedy}`;
  };

  // A misspelt field comes first, since it is why the right one is missing.
  const unknownFieldIssues = issues.filter(({ code }) => code === 'unrecognized_keys');
  const otherIssues = issues.filter(({ code }) => code !== 'unrecognized_keys');
  const listed = [...unknownFieldIssues, ...otherIssues].slice(0, MAX_LISTED_ISSUES);
  return listed.flatMap((issue) => {
    if (issue.code !== 'unrecognized_keys') {
      return `line ${lineOf(issue.path)}: ${describeIssue(issue, data)}.`;
    }
    return issue.keys.slice(0, MAX_LISTED_ISSUES).map((key) => describeUnknownField(issue.path, key));
  });
}

/** Throws a Refusal if the data is another kind of document, or a newer version of this kind. */
export function requireFormat(data: unknown, name: string, format: FileKind): void {
  const id = valueAt(data, ['format']);
  const version = valueAt(data, ['version']);
  if (id !== format.id) {
    const found = typeof id === 'string' ? `is "${id.slice(0, 40)}"` : 'is missing';
    throw new Refusal(
      `${name} is not a Sweepbench ${format.noun}: its "format" ${found}, and should be "${format.id}".`,
    );
  }
  if (typeof version === 'number' && version > FORMAT_VERSION) {
    throw new Refusal(
      `${name} is from a newer Sweepbench (format version ${version}; this one reads up to ${FORMAT_VERSION}). ` +
        'Update Sweepbench to open it. The file is untouched.',
    );
  }
}

/**
 * Decodes, parses and validates a JSON document. Throws a Refusal that lists the problems with their line
 * numbers. `name` is what the messages call the file. The format's warnings are added to `warnings`.
 */
export function parseDocument<T>(
  bytes: Uint8Array,
  name: string,
  format: Format<T>,
  warnings: string[] = [],
): T {
  const decoded = decodeText(bytes);
  const garbled = decoded.encoding === GUESSED_ENCODING && garbledPart(decoded.text);
  if (garbled) {
    throw new Refusal(
      `${name} is not in UTF-8, so "${garbled}" cannot be read. Save it as UTF-8, and open it again.`,
    );
  }
  const text = decoded.text.replace(/\r(?!\n)/g, '\n').trimEnd();
  if (text === '') throw new Refusal(`${name} is empty, so it holds no ${format.noun}.`);
  checkSyntax(text, name, format);
  const data: unknown = JSON.parse(text);
  requireFormat(data, name, format);
  const result = format.schema.safeParse(data);
  if (result.success) {
    warnings.push(...(format.warningsOf?.(data) ?? []));
    return result.data;
  }
  const lines = describeIssues(result.error.issues, data, format.schema, text);
  throw new Refusal(
    lines.length === 1 ? `${name}, ${lines[0]}` : [`${name} cannot be read:`, ...lines].join('\n  '),
  );
}
