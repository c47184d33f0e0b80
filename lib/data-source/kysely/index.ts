export {
  type KyselyResultOptions,
  type KyselyTreeResultOptions,
  toDataSourceResult,
  toTreeDataSourceResult,
} from './to-data-source-result.js';
