export {
  type KnexResultOptions,
  type KnexRow,
  type KnexTreeResultOptions,
  toDataSourceResult,
  toTreeDataSourceResult,
} from './to-data-source-result.js';
