// The cells of a trial's row about the items and the stretches that it drew.
import type { Trial } from '../../shared/model/run';
import {
  EXPECTED_COLUMN,
  ITEM_PREFIX,
  SCORE_COLUMNS,
  STRETCH_PREFIX,
  type Cell,
  type Row,
} from './result-columns';

export function cellOfList(value: string | number | null | (string | number | null)[]): Cell {
  return Array.isArray(value) ? value.join(' | ') : value;
}

export function itemCells(trial: Trial): Row {
  const cells: Row = {};
  if (trial.type === 'trial' && trial.expected) {
    cells[EXPECTED_COLUMN] = cellOfList(trial.expected);
    cells[SCORE_COLUMNS.right] = trial.score?.right ?? null;
    cells[SCORE_COLUMNS.of] = trial.score?.of ?? null;
  }
  for (const [name, drawn] of Object.entries(trial.items ?? {})) {
    cells[ITEM_PREFIX + name] = cellOfList(drawn);
  }
  for (const [name, startsMs] of Object.entries(trial.stretchStartsMs ?? {})) {
    cells[STRETCH_PREFIX + name] = cellOfList(startsMs);
  }
  return cells;
}
