export {
  type DrizzleQuery,
  type DrizzleResultOptions,
  type DrizzleTreeResultOptions,
  toDataSourceResult,
  toTreeDataSourceResult,
} from './to-data-source-result.js';
