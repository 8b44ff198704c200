import { findNodeAtLocation, parseTree, printParseErrorCode, visit } from 'jsonc-parser/lib/esm/main.js';
import { z } from 'zod';
import { FORMAT_VERSION, type FileKind } from '../../shared/model/file-kinds';
import { Refusal } from '../../shared/util/refusal';
import { describeIssue, describePath, closestName, valueAt } from '../../shared/util/validation';
import { decodeText, garbledPart, GUESSED_ENCODING } from '../disk/text';

/** A kind of JSON document that users keep, and may edit by hand. */
export interface Format<T> extends FileKind {
  schema: z.ZodType<T>;
}

const MOST_ISSUES = 6;
const DEEPEST_NESTING = 32;
const SYNTAX: Record<string, string> = {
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

/** Finds what JSON.parse would report with no line, or pass in silence: a field given twice. */
function checkSyntax(text: string, name: string): void {
  const refuse = (line: number, column: number, cause: string): never => {
    throw new Refusal(
      `${name}, line ${line + 1}, column ${column + 1}: ${cause}${cause.endsWith('?') ? '' : '.'}`,
    );
  };
  const open: Set<string>[] = [];
  const begin = (_offset: number, _length: number, line: number, column: number): void => {
    if (open.push(new Set()) > DEEPEST_NESTING) refuse(line, column, 'the brackets are nested too deeply');
  };
  const end = (): void => void open.pop();
  visit(
    text,
    {
      onObjectBegin: begin,
      onArrayBegin: begin,
      onObjectEnd: end,
      onArrayEnd: end,
      onObjectProperty(field, _offset, _length, line, column) {
        const fields = open[open.length - 1];
        if (fields.has(field)) refuse(line, column, `"${field}" is given twice. Remove one`);
        fields.add(field);
      },
      onError: (code, _offset, _length, line, column) =>
        refuse(
          line,
          column,
          `syntax error: ${SYNTAX[printParseErrorCode(code)] ?? 'this is not valid JSON'}`,
        ),
    },
    { disallowComments: true },
  );
}

function fieldNames(schema: z.ZodType): Set<string> {
  const names = new Set<string>();
  JSON.stringify(z.toJSONSchema(schema, { io: 'input', unrepresentable: 'any' }), (key, value: unknown) => {
    if (key === 'properties') for (const name of Object.keys(value as object)) names.add(name);
    return value;
  });
  return names;
}

function explain(issues: z.core.$ZodIssue[], data: unknown, schema: z.ZodType, text: string): string[] {
  const tree = parseTree(text);
  const lineOf = (path: PropertyKey[]): number => {
    const node = tree && findNodeAtLocation(tree, path as (string | number)[]);
    return node || path.length === 0
      ? text.slice(0, node?.offset ?? 0).split('\n').length
      : lineOf(path.slice(0, -1));
  };
  const isUnknown = (issue: z.core.$ZodIssue): number => Number(issue.code === 'unrecognized_keys');
  const known = [...fieldNames(schema)];
  // A misspelt field comes first, since it is why the right one is missing.
  return issues
    .toSorted((a, b) => isUnknown(b) - isUnknown(a))
    .slice(0, MOST_ISSUES)
    .flatMap((issue) => {
      if (issue.code !== 'unrecognized_keys') {
        return `line ${lineOf(issue.path)}: ${describeIssue(issue, data)}.`;
      }
      return issue.keys.slice(0, MOST_ISSUES).map((key) => {
        const guess = closestName(
          key,
          known.filter((name) => name !== key),
        );
        const subject = describePath(data, issue.path) || 'the file';
        const remedy = guess ? `Did you mean "${guess}"?` : 'Remove it.';
        return `line ${lineOf([...issue.path, key])}: ${subject} has no field "${key}". ${remedy}`;
      });
    });
}

/** Refuses another kind of document, or a newer version of this kind. */
export function requireFormat(data: unknown, name: string, format: FileKind): void {
  const [id, version] = [valueAt(data, ['format']), valueAt(data, ['version'])];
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

export function parseDocument<T>(bytes: Uint8Array, name: string, format: Format<T>): T {
  const decoded = decodeText(bytes);
  const garbled = decoded.encoding === GUESSED_ENCODING && garbledPart(decoded.text);
  if (garbled) {
    throw new Refusal(
      `${name} is not in UTF-8, so "${garbled}" cannot be read. Save it as UTF-8, and open it again.`,
    );
  }
  const text = decoded.text.replace(/\r(?!\n)/g, '\n').trimEnd();
  if (text === '') throw new Refusal(`${name} is empty, so it holds no ${format.noun}.`);
  checkSyntax(text, name);
  const data: unknown = JSON.parse(text);
  requireFormat(data, name, format);
  const result = format.schema.safeParse(data);
  if (result.success) return result.data;
  const lines = explain(result.error.issues, data, format.schema, text);
  throw new Refusal(
    lines.length === 1 ? `${name}, ${lines[0]}` : [`${name} cannot be read:`, ...lines].join('\n  '),
  );
}
