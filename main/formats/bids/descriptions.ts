// The files at the top of a BIDS data set: its description, its README, and the participants with their answers.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { isFields } from '../../../shared/model/file-kinds';
import { formatJson } from '../../disk/format-json';
import type { StudyData } from '../analysis-tables/write-tables';
import { formColumns, privateColumnNames, type FormColumn } from '../form-columns';
import { escapeFormula } from '../tables/csv-out';
import { readJsonObject, type DataSet } from './data-set';
import { ID_COLUMN } from './participants';

const BIDS_VERSION = '1.10.0';
const README_NAMES = ['README', 'README.md', 'README.rst', 'README.txt'];
/** It ends the description of each column that Sweepbench fills, and may therefore bring up to date. */
const OWN_MARK = 'From a form in Sweepbench.';

function readme({ title, study }: StudyData): string {
  const visits = study?.visits.map(({ name }) => `"${name}"`).join(', ');
  const lines = [
    title,
    '',
    'These are the behavioural data of a hearing study, as exported by Sweepbench.',
    'Each run has a table with one row for each trial, and a JSON file that describes its columns.',
    'Under the key "Sweepbench", that file also holds the design of the run, its results, and whether it is excluded.',
    ...(visits
      ? [
          `The sessions are the visits of the study: ${visits}.`,
          'participants.tsv has the answers to its forms, apart from private ones.',
        ]
      : []),
  ];
  return `${lines.join('\n')}\n`;
}

function describeColumn({ meaning, field }: FormColumn): object {
  const levels = field.options.map((option) => [escapeFormula(option), option]);
  return {
    Description: `${meaning} ${OWN_MARK}`,
    ...(field.type === 'choice' && { Levels: Object.fromEntries(levels) }),
  };
}

/** A column of the lab's own keeps its name and its cells, and ours then gets another name. */
function headingOf(name: string, descriptions: Record<string, unknown>, { participants }: DataSet): string {
  const isFree = (heading: string): boolean => {
    const description = Object.hasOwn(descriptions, heading) ? descriptions[heading] : undefined;
    if (description === undefined) return !participants.hasColumn(heading);
    return isFields(description) && String(description.Description).endsWith(OWN_MARK);
  };
  let heading = name.replace(/[^\p{L}\d_]+/gu, '_');
  while (!isFree(heading)) heading = `sweepbench_${heading}`;
  return heading;
}

/** Returns the content of each such file that is to be written, by its path. `subjects` has each participant's label. */
export async function planDescriptions(
  folder: string,
  data: StudyData,
  dataSet: DataSet,
  subjects: ReadonlyMap<string, string>,
): Promise<Map<string, string | Buffer>> {
  const writes = new Map<string, string | Buffer>();
  const descriptionPath = join(folder, 'dataset_description.json');
  if (!existsSync(descriptionPath)) {
    writes.set(
      descriptionPath,
      formatJson({ Name: data.title, BIDSVersion: BIDS_VERSION, DatasetType: 'raw' }),
    );
  }
  if (!README_NAMES.some((name) => existsSync(join(folder, name)))) {
    writes.set(join(folder, 'README'), readme(data));
  }

  const columnsPath = join(folder, 'participants.json');
  const old = await readJsonObject(columnsPath);
  const descriptions: Record<string, unknown> = { ...old };
  descriptions[ID_COLUMN] ??= { Description: 'The participant as typed in Sweepbench.' };
  for (const column of formColumns(data.study)) {
    const heading = headingOf(column.name, descriptions, dataSet);
    descriptions[heading] = { ...(old[heading] as object), ...describeColumn(column) };
    for (const participant of data.participants) {
      const answer = column.answerOf(participant);
      const text = typeof answer === 'string' ? escapeFormula(answer) : String(answer ?? '');
      const label = subjects.get(participant.id);
      if (label !== undefined) dataSet.participants.set(label, heading, text);
    }
  }
  for (const name of privateColumnNames(data.study)) {
    const heading = headingOf(name, descriptions, dataSet);
    if (!dataSet.participants.hasColumn(heading)) continue;
    for (const label of subjects.values()) dataSet.participants.set(label, heading, '');
  }
  if (JSON.stringify(descriptions) !== JSON.stringify(old)) writes.set(columnsPath, formatJson(descriptions));
  writes.set(join(folder, 'participants.tsv'), dataSet.participants.toBytes());
  return writes;
}
