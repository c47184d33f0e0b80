export {
  toDataSourceResult,
  toTreeDataSourceResult,
  type TypeOrmResultOptions,
  type TypeOrmSource,
  type TypeOrmTreeResultOptions,
} from './to-data-source-result.js';
