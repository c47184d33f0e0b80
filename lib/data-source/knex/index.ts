export {
  type KnexResultOptions,
  type KnexTreeResultOptions,
  toDataSourceResult,
  toTreeDataSourceResult,
} from './to-data-source-result.js';
